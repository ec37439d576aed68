import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Hole } from '../../model/allocator-state';
import { Refusal } from '../../kernel/core/context';
import { sortedHoles } from '../../kernel/allocators/coremap/checks';
import { Coremap } from '../../kernel/allocators/coremap/coremap';
import { freeTableLines } from '../../kernel/allocators/coremap/print-free';
import { requirePositive } from '../../kernel/core/sizes';
import type { coremapBuiltins } from '../../language/catalogue/coremap';
import type { EmulatorState } from './emulator-state';
import type { Value } from '../values/value';
import { allocatorOf, wrongHandle } from './handle-lookup';
import type { Implementations } from './implementation';
import { setUpRegion } from './region-handle';

export const coremapImplementations: Implementations<typeof coremapBuiltins> = {
  coremapInit(machine, [size, base, chosenFit, rover, overlap, pairs, split, merge, order, align, minBlock]) {
    const { kernel, overrides } = machine;
    const fit = overrides.fit ?? chosenFit;
    requirePositive(size);
    requirePositive(align, 'align');
    requirePositive(minBlock, 'minBlock');
    // Checked before the region is malloc'ed. Without a base, the holes count from the region's start.
    const given = pairs && sortedHoles(pairs.map(hole), base ?? 0, size);
    return setUpRegion(machine, size, base, (start, inRam) => {
      const holes = inRam ? given?.map((each) => ({ ...each, start: start + each.start })) : given;
      return new Coremap(kernel, start, size, {
        fit,
        rover,
        overlap,
        holes,
        split,
        merge,
        order,
        align,
        minBlock,
        inRam,
      });
    });
  },
  lmalloc: (machine, [size, fit]) => newest(machine).allocate(size, fit && (machine.overrides.fit ?? fit)),
  lfree: (machine, [size, address]) => newest(machine).free(size, address),
  compact(machine, [handle]) {
    const { kernel } = machine;
    const map = handle === undefined ? newest(machine) : allocatorOf(kernel, handle);
    if (!(map instanceof Coremap)) throw wrongHandle(map, 'coremapInit');
    return map.compact(kernel.ram).map(({ from, to, size }) => [from, to, size]);
  },
  printFree(machine) {
    for (const line of freeTableLines(newest(machine))) machine.context.print(line);
    return 1;
  },
};

function newest({ kernel }: EmulatorState): Coremap {
  const coremap = kernel.allocators.all.findLast((allocator) => allocator instanceof Coremap);
  if (coremap) return coremap;
  throw new Refusal(
    'invalid-argument',
    t('there is no coremap: coremapInit has not been called, or its region has been freed'),
  );
}

export function hole(pair: Value): Hole {
  const [start, size, extra] = Array.isArray(pair) ? pair : [];
  if (typeof start === 'number' && typeof size === 'number' && extra === undefined) return { start, size };
  throw new InputError(t('holes must be a list of [start, size] pairs, such as [[0, 100], [300, 50]]'));
}
