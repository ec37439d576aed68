import { probe } from '../../kernel/flat/probe';
import type { heapBuiltins } from '../../language/catalogue/flat-kernel';
import { LabRecord } from '../values/value';
import { flatKernel } from './boot';
import type { Implementations } from './implementation';

export const heapImplementations: Implementations<typeof heapBuiltins> = {
  memTest(machine, [start, grain]) {
    const { ram, context } = flatKernel(machine);
    return new LabRecord({ start, size: probe(ram, start, grain, context.observer) });
  },
  heap: (machine) => flatKernel(machine).heap.start,
  malloc: (machine, [size]) => flatKernel(machine).heap.allocate(size),
  free(machine, [address]) {
    const { heap } = flatKernel(machine);
    return address === 0 ? 1 : heap.free(address);
  },
  realloc: (machine, [address, size]) => flatKernel(machine).heap.reallocate(address, size),
};
