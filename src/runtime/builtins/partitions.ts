import { DPartition } from '../../kernel/allocators/partitions/d-partition';
import { EFPartition } from '../../kernel/allocators/partitions/ef-partition';
import { EqualBlocks, totalSize } from '../../kernel/allocators/partitions/equal-blocks';
import { FlagPartition } from '../../kernel/allocators/partitions/flag-partition';
import type { Partition } from '../../kernel/allocators/partitions/partition';
import { TablePartition } from '../../kernel/allocators/partitions/table-partition';
import type { dPartitionBuiltins, eFPartitionBuiltins } from '../../language/catalogue/partitions';
import type { EmulatorState } from './emulator-state';
import { allocatorOf, wrongHandle, type Handle } from './handle-lookup';
import type { Implementations } from './implementation';

export const dPartitionImplementations: Implementations<typeof dPartitionBuiltins> = {
  dPartitionInit({ kernel, overrides }, [start, size, chosenFit, align, header, layout]) {
    const fit = overrides.fit ?? chosenFit;
    if (layout === 'table') return new TablePartition(kernel, start, size, fit).start;
    return new DPartition(kernel, start, size, { fit, align, header }).start;
  },
  dPartitionAlloc: (machine, [dp, size]) => dPartition(machine, dp).allocate(size),
  dPartitionFree: (machine, [dp, address]) => dPartition(machine, dp).free(address),
  dPartitionAllocFirstFit: (machine, [dp, size]) =>
    dPartition(machine, dp).allocate(size, machine.overrides.fit ?? 'first'),
  dPartitionFreeFirstFit: (machine, [dp, address]) => dPartition(machine, dp).free(address),
  dPartitionWalkByAddr: (machine, [dp]) => walk(dPartition(machine, dp)),
};

export const eFPartitionImplementations: Implementations<typeof eFPartitionBuiltins> = {
  eFPartitionTotalSize: (_, [perSize, count, layout]) => totalSize(perSize, count, layout),
  eFPartitionInit: ({ kernel }, [start, perSize, count, layout]) =>
    new (layout === 'flags' ? FlagPartition : EFPartition)(kernel, start, perSize, count).start,
  eFPartitionAlloc: (machine, [handle]) => eFPartition(machine, handle).allocate(),
  eFPartitionFree: (machine, [handle, address]) => eFPartition(machine, handle).free(address),
  eFPartitionWalkByAddr: (machine, [handle]) => walk(eFPartition(machine, handle)),
};

function dPartition(machine: EmulatorState, handle: Handle): DPartition | TablePartition {
  const allocator = allocatorOf(machine.kernel, handle);
  if (allocator instanceof DPartition || allocator instanceof TablePartition) return allocator;
  throw wrongHandle(allocator, 'dPartitionInit');
}

function eFPartition(machine: EmulatorState, handle: Handle): EqualBlocks {
  const allocator = allocatorOf(machine.kernel, handle);
  if (allocator instanceof EqualBlocks) return allocator;
  throw wrongHandle(allocator, 'eFPartitionInit');
}

function walk(partition: Partition): 1 {
  partition.walk();
  return 1;
}
