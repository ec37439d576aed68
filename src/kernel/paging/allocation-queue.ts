import type { Block } from '../../inspect/allocator-state';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import type { BlockMap } from '../block-map';

export type EvictionOrder = 'fifo' | 'lru';

/** What one call of allocatePages returned. Parts of it may have been released since. */
export interface Allocation {
  readonly call: number;
  readonly start: Address;
  readonly end: Address;
  readonly pagesLeft: number;
}

/** One owner's allocations, the next to be evicted first. */
export class AllocationQueue {
  private readonly byCall = new Map<number, Allocation>();
  private newest = -1;

  constructor(
    readonly order: EvictionOrder,
    private readonly blocks: BlockMap,
  ) {}

  [Symbol.iterator](): Iterator<Allocation> {
    return this.byCall.values();
  }

  add(call: number, start: Address, pages: number): void {
    this.byCall.set(call, Object.freeze({ call, start, end: start + pages * PAGE_SIZE, pagesLeft: pages }));
    this.newest = call;
  }

  /** Under LRU, an access sends its allocation to the end. */
  touched(address: Address): void {
    const block = this.order === 'lru' ? this.blocks.at(address) : undefined;
    if (!block || block.freedAt || block.call === this.newest) return;
    const allocation = this.byCall.get(block.call);
    if (!allocation) return;
    this.byCall.delete(block.call);
    this.byCall.set(block.call, allocation);
    this.newest = block.call;
  }

  /** Call it while the shadow records still have these pages as live. */
  releasing(start: Address, end: Address): void {
    for (const block of this.blocks.within(start, end)) {
      const allocation = block.freedAt ? undefined : this.byCall.get(block.call);
      if (!allocation) continue;
      const pagesLeft = allocation.pagesLeft - (Math.min(end, block.end) - Math.max(start, block.start)) / PAGE_SIZE;
      if (pagesLeft > 0) this.byCall.set(block.call, Object.freeze({ ...allocation, pagesLeft }));
      else this.byCall.delete(block.call);
    }
  }

  /** The runs of an allocation that are still live. */
  partsOf({ call, start, end }: Allocation): Block[] {
    return this.blocks.within(start, end).filter((block) => block.call === call && !block.freedAt);
  }
}
