import type { Block } from '../../model/allocator-state';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import type { BlockMap, ShadowBlock } from '../core/block-map';
import { LinkedQueue } from '../replacement/linked-queue';

export type EvictionOrder = 'fifo' | 'lru';

/** What one call of allocatePages returned. Parts of it may have been released since. */
export interface Allocation {
  readonly call: number;
  readonly start: Address;
  readonly end: Address;
  readonly pagesLeft: number;
  /** Its number in the queue. */
  readonly ticket: number;
}

/** One owner's allocations, in the order in which they will be evicted. */
export class AllocationQueue {
  private readonly byCall = new Map<number, Allocation>();
  private readonly queue = new LinkedQueue();
  /** The call that holds each ticket, and the tickets that can be used again. */
  private readonly calls: number[] = [];
  private readonly spareTickets: number[] = [];

  constructor(
    readonly order: EvictionOrder,
    private readonly blocks: BlockMap,
  ) {}

  *[Symbol.iterator](): Iterator<Allocation> {
    for (const ticket of this.queue) {
      const allocation = this.byCall.get(this.calls[ticket] ?? 0);
      if (allocation) yield allocation;
    }
  }

  add(call: number, start: Address, pages: number): void {
    const ticket = this.spareTickets.pop() ?? this.calls.length;
    this.calls[ticket] = call;
    this.byCall.set(call, Object.freeze({ call, start, end: start + pages * PAGE_SIZE, pagesLeft: pages, ticket }));
    this.queue.append(ticket);
  }

  /** Under LRU, an access moves its allocation to the end of the queue. */
  touched(address: Address): void {
    const block = this.order === 'lru' ? this.blocks.at(address) : undefined;
    const allocation = block && this.holderOf(block);
    if (allocation) this.queue.moveToEnd(allocation.ticket);
  }

  /** Call it while the shadow records still have these pages as live. */
  releasing(start: Address, end: Address): void {
    for (const block of this.blocks.within(start, end)) {
      const allocation = this.holderOf(block);
      if (!allocation) continue;
      const pagesLeft = allocation.pagesLeft - (Math.min(end, block.end) - Math.max(start, block.start)) / PAGE_SIZE;
      if (pagesLeft > 0) this.byCall.set(block.call, Object.freeze({ ...allocation, pagesLeft }));
      else this.remove(allocation);
    }
  }

  /** The runs of an allocation that are still live. */
  partsOf({ call, start, end }: Allocation): Block[] {
    return this.blocks.within(start, end).filter((block) => block.call === call && !block.freedAt);
  }

  private holderOf(block: ShadowBlock): Allocation | undefined {
    return block.freedAt ? undefined : this.byCall.get(block.call);
  }

  private remove({ call, ticket }: Allocation): void {
    this.byCall.delete(call);
    this.queue.remove(ticket);
    this.spareTickets.push(ticket);
  }
}
