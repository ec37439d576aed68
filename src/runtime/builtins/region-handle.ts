import type { Allocator } from '../../kernel/core/allocator';
import type { Address } from '../../machine/memory';
import type { EmulatorState } from './emulator-state';
import { LabRecord } from '../values/value';
import { flatKernel } from './boot';

/**
 * Sets up a coremap or a buddy system at `base`, or without one in a block of the heap.
 * Returns its handle, or 0 if the heap has no room.
 */
export function setUpRegion(
  machine: EmulatorState,
  size: number,
  base: Address | undefined,
  make: (start: Address, inRam: boolean) => Allocator,
): LabRecord | 0 {
  const inRam = base === undefined;
  const start = base ?? flatKernel(machine).heap.allocate(size);
  if (inRam && start === 0) return 0;
  return new LabRecord({ base: start, size }, make(start, inRam).id);
}
