/** The SJTU lab on a student's source: a lab's coremapInit, lmalloc and lfree go to their program. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { sortedHoles } from '../../../kernel/allocators/coremap/checks';
import { Coremap, type CoremapOptions } from '../../../kernel/allocators/coremap/coremap';
import { CallContext } from '../../../kernel/core/context';
import { Registry } from '../../../kernel/core/registry';
import { requirePositive } from '../../../kernel/core/sizes';
import type { Builtin } from '../../../language/catalogue/declaration';
import type { Address } from '../../../machine/memory';
import { hole } from '../../../runtime/builtins/coremap';
import { argumentsByName } from '../../../runtime/interpreter/call';
import type { Arguments } from '../../../runtime/targets/target';
import { LabRecord, type Value } from '../../../runtime/values/value';
import { askForAdapter, Unclear } from '../../../student-code/coremap/adapter';
import { BoundCoremap, prepareSetUp } from '../../../student-code/coremap/bound-coremap';
import { bindCoremap, type CoremapBinding } from '../../../student-code/coremap/learn-habits';
import { isCoremapLab } from '../../../student-code/coremap/signatures';
import { WatchedCoremap } from '../../../student-code/coremap/watched-coremap';
import { knownStatistics } from '../../../student-code/lab/lookups';
import { requireOptions } from '../../../student-code/lab/options';
import { requireSame } from '../../../student-code/lab/partition-twins';
import { DATA_START } from '../layout';
import type { WasmMachine } from '../wasm-machine';
import { CoremapAllocator } from './coremap-allocator';
import type { Served, SourceLab, Surroundings } from './source-lab';

const USUAL_SIZE = 1000;

export function openCoremapLab(machine: WasmMachine): SourceLab | undefined {
  const { file, ram, monitor } = machine;
  if (!isCoremapLab(file)) return undefined;
  const binding = bindCoremap(machine);
  if (binding instanceof Unclear) {
    const perform = (): never => {
      throw askForAdapter(file, binding.message);
    };
    return {
      names: new Set(['coremapInit']),
      ownsHeap: true,
      workload: () => workload(USUAL_SIZE, false),
      start: () => ({ perform }),
    };
  }
  const variables = ram.read(DATA_START, monitor.stack.bottom - DATA_START);
  const resetVariables = () => ram.write(DATA_START, variables);
  return {
    names: new Set(['coremapInit', 'lmalloc', 'lfree', 'printFree', 'compact', 'stats']),
    ownsHeap: true,
    coremapSize: binding.size,
    workload: () => workload(binding.size ?? USUAL_SIZE, binding.habits.hasTable),
    start: (surroundings) => new ServedCoremap(binding, resetVariables, surroundings),
  };
}

function workload(size: number, hasTable: boolean): string {
  const part = Math.max(1, Math.floor(size / 10));
  const print = hasTable ? 'printFree()\n' : '';
  return `let m = coremapInit(${size})
let got = []
for (let i = 0; i < 6; i++) {
  push(got, lmalloc(${part}))
}

lfree(${part}, got[1]) // ${t('It touches no hole.')}
lfree(${part}, got[2]) // ${t('It touches the hole before it.')}
lfree(${part}, got[5]) // ${t('It touches the hole after it.')}
${print}
lfree(${part}, got[3])
lfree(${part}, got[4]) // ${t('It touches a hole on both sides.')}
lfree(${part}, got[0])
${print}${hasTable ? `expect holes(m) == [[m.base, ${size}]]\n` : ''}`;
}

class ServedCoremap implements Served {
  private map: CoremapAllocator | undefined = undefined;
  /** The emulator's coremap that is given the same calls. */
  private twin: Coremap | undefined = undefined;

  constructor(
    private readonly binding: CoremapBinding,
    private readonly resetVariables: () => void,
    private readonly surroundings: Surroundings,
  ) {}

  perform(builtin: Builtin, args: Arguments): Value | undefined {
    const { map, twin } = this;
    const { name } = builtin;
    const [size = 0, address = 0] = args as readonly number[];
    if (name === 'coremapInit') return this.init(builtin, args);
    if (!map) return undefined;
    if (name === 'stats')
      return args[0] instanceof LabRecord && args[0].allocator === map.id ? knownStatistics(map) : undefined;
    if (name === 'compact') throw new InputError(t('compact works only on the emulator'));
    requireOptions(builtin, args, {});
    if (name === 'printFree') for (const line of map.tableLines()) this.surroundings.caller.context.print(line);
    if (name === 'lfree') {
      map.free(size, address);
      twin?.free(size, address);
    }
    if (name !== 'lmalloc') return 1;
    const result = map.allocate(size);
    // Its table has been judged already, so only the choice of the hole can differ.
    if (twin) requireSame(builtin, args, [String(result ?? 'NULL'), String(this.twinsChoice(twin, size) ?? 'NULL')]);
    return result ?? 0;
  }

  notes(): string[] {
    return this.map && !this.map.hasTable ? [this.map.note()] : [];
  }

  private twinsChoice(twin: Coremap, size: number): Address | undefined {
    const { failed } = twin.usage;
    const address = twin.allocate(size);
    return twin.usage.failed === failed ? address : undefined;
  }

  /** `fit` and `rover` can only tell the emulator what to compare the code with. */
  private init(builtin: Builtin, args: Arguments): LabRecord {
    const { kernel, againstEmulator } = this.surroundings;
    const { size, base, fit, rover, holes } = argumentsByName({ builtin, args });
    requireOptions(builtin, args, { base, holes, ...(againstEmulator && { fit, rover }) });
    const [wanted, from] = [Number(size), base === undefined ? undefined : Number(base)];
    requirePositive(wanted);
    const given = Array.isArray(holes) ? sortedHoles(holes.map(hole), from ?? 0, wanted) : undefined;
    if (this.map) kernel.allocators.remove(this.map);
    this.map = this.twin = undefined;
    const map = (this.map = new CoremapAllocator(this.surroundings, this.setUp(wanted), from));
    const placed = given?.map((each) => ({ ...each, start: each.start - (from ?? 0) + map.start }));
    if (placed) map.allocate(wanted);
    for (const { start, size: bytes } of placed ?? []) map.free(bytes, start);
    if (againstEmulator) {
      const options = { fit, rover, overlap: 'error', holes: placed } as CoremapOptions;
      this.twin = new Coremap({ context: new CallContext(), allocators: new Registry() }, map.start, map.size, options);
    }
    return new LabRecord({ base: map.start, size: map.size }, map.id);
  }

  private setUp(size: number): WatchedCoremap {
    const { signatures, habits, setsUp, size: own = size } = this.binding;
    const { caller } = this.surroundings;
    const { machine } = caller;
    if (size > own)
      throw new InputError(
        t(
          '{0} sets up a region of {1} {1|byte|bytes}, so the size of the coremap cannot be {2}',
          machine.file.path,
          own,
          size,
        ),
      );
    this.resetVariables();
    const setUp = prepareSetUp(machine, signatures, size);
    if (setUp.region?.start === 0) throw new InputError(t('there is no room for a region of {0} {0|byte|bytes}', size));
    const call = { name: signatures.init.function.name, address: setUp.address, args: setUp.args, ignoresResult: true };
    if (!setsUp) caller.call(call);
    try {
      const coremap = new BoundCoremap(machine, signatures, habits, setUp, caller.attempt(call));
      if (size < own) coremap.shrinkTo(size);
      return new WatchedCoremap(coremap);
    } catch (error) {
      throw error instanceof Unclear ? askForAdapter(machine.file, error.message) : error;
    }
  }
}
