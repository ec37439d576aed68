import type { Address } from '../../../machine/memory';
import type { Ram } from '../../../machine/ram';
import type { TraceHeap } from '../../../runtime/scripts/trace-heap';
import type { RealPartition } from '../../../student-code/records/partition';

/** A malloc trace on a student's dPartition or heap. Those have no realloc, so a block is moved. */
export class PartitionTraceHeap implements TraceHeap {
  constructor(
    private readonly partition: RealPartition,
    private readonly ram: Ram,
    private readonly perform: (builtin: string, ...args: number[]) => number,
    /** It is reached through malloc and free, and not through its handle. */
    private readonly isHeap: boolean,
  ) {}

  get usage(): TraceHeap['usage'] {
    const { highWater, peakLive } = this.partition.usage;
    return { highWater, peakLive };
  }

  reallocate(old: Address, size: number): Address {
    const { perform, partition } = this;
    const { peakLive } = partition.usage;
    const address = this.isHeap ? perform('malloc', size) : perform('dPartitionAlloc', partition.shape.handle, size);
    if (address === 0 || old === 0) return address;
    this.ram.copy(address, old, Math.min(size, partition.blocks.at(old)?.size ?? 0));
    this.free(old);
    // The program never asked for both blocks at once.
    partition.usage.peakLive = Math.max(peakLive, partition.blocks.used);
    return address;
  }

  free(address: Address): number {
    return this.isHeap
      ? this.perform('free', address)
      : this.perform('dPartitionFree', this.partition.shape.handle, address);
  }
}
