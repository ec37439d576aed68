import { Buddy, requireBuddySizes } from '../../kernel/allocators/buddy/buddy';
import type { buddyBuiltins } from '../../language/catalogue/buddy';
import type { EmulatorState } from './emulator-state';
import { allocatorOf, wrongHandle, type Handle } from './handle-lookup';
import type { Implementations } from './implementation';
import { setUpRegion } from './region-handle';

export const buddyImplementations: Implementations<typeof buddyBuiltins> = {
  buddyInit(machine, [size, smallest, base]) {
    const { kernel } = machine;
    requireBuddySizes(size, smallest);
    return setUpRegion(machine, size, base, (start, inRam) => new Buddy(kernel, start, size, smallest, inRam));
  },
  buddyAlloc: (machine, [handle, size]) => buddy(machine, handle).allocate(size),
  buddyFree: (machine, [handle, address]) => buddy(machine, handle).free(address),
};

function buddy({ kernel }: EmulatorState, handle: Handle): Buddy {
  const allocator = allocatorOf(kernel, handle);
  if (allocator instanceof Buddy) return allocator;
  throw wrongHandle(allocator, 'buddyInit');
}
