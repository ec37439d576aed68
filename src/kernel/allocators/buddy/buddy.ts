/**
 * The buddy system. Every block's size is a power of two, and its offset in the region a multiple of that size.
 * Halving a block makes two buddies, and only those two can merge again.
 *
 *   |               64              |
 *   |       32      |       32      |
 *   |   16  |   16  |                   the second 16 and the second 32 touch, but are no buddies
 */
import { t } from '../../../base/messages';
import type { AllocatorState, Hole } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import { BaseAllocator, type Host } from '../../core/base-allocator';
import { Refusal } from '../../core/context';
import { noRoomForBytes } from '../../core/out-of-memory';
import { requireExactAddresses, requirePositive } from '../../core/sizes';
import { FreeList } from './free-list';
import * as story from './story';

export class Buddy extends BaseAllocator {
  /** A list for each size, from `smallest` up. */
  private readonly lists: FreeList[] = [];

  /** buddyInit. Unless `inRam`, the addresses are only numbers. */
  constructor(
    host: Host,
    base: Address,
    size: number,
    private readonly smallest: number,
    inRam = false,
  ) {
    requireBuddySizes(size, smallest);
    requireExactAddresses(base, size);
    super(host, 'buddy', base, size, inRam);
    this.allocators.add(this);
    for (let each = smallest; each <= size; each *= 2) this.lists.push(new FreeList(each));
    let address = base;
    for (const list of this.lists.toReversed()) {
      if (address + list.size > this.end) continue;
      list.add(address);
      this.context.observer?.(story.root(this, address, list.size));
      address += list.size;
    }
  }

  /** Returns the address of the new block, or 0 if no free block is large enough. */
  allocate(size: number): Address {
    requirePositive(size);
    const { context } = this;
    const needed = powerOfTwoFor(size, this.smallest);
    context.observer?.(story.need(size, needed));
    let list = this.smallestWithRoom(needed);
    const block = list?.lowest();
    if (!list || block === undefined) {
      context.observer?.(story.none(needed));
      return this.outOfMemory(noRoomForBytes(this.holes(), size, needed));
    }
    context.observer?.(story.found(this, block, list.size, needed));
    while (list.size > needed) {
      const halves = this.listOf(list.size / 2);
      list.remove(block);
      halves.add(block + halves.size);
      halves.add(block);
      context.observer?.(story.split(this, block, halves.size, needed));
      list = halves;
    }
    list.remove(block);
    this.handOut(block, size, block, block + needed);
    context.observer?.(story.taken(this, block, size, needed));
    return block;
  }

  /** Returns 1. */
  free(address: Address): 1 {
    const { context } = this;
    const freed = this.liveBlock(address);
    let block = address;
    let list = this.listOf(freed.end - freed.start);
    this.takeBack(freed);
    list.add(block);
    context.observer?.(story.listed(this, block, list.size));
    for (;;) {
      const buddy = this.buddyOf(block, list.size);
      this.usage.visited++;
      if (!list.has(buddy)) {
        context.observer?.(story.stays(this, block, list.size, buddy));
        return 1;
      }
      list.remove(block);
      list.remove(buddy);
      block = Math.min(block, buddy);
      list = this.listOf(2 * list.size);
      list.add(block);
      context.observer?.(story.merged(this, block, list.size, buddy));
    }
  }

  holes(): Hole[] {
    const holes = this.lists.flatMap(({ addresses, size }) => addresses.map((start) => ({ start, size })));
    return holes.sort((one, other) => one.start - other.start);
  }

  describe(): AllocatorState {
    return { ...this.stateWith(this.holes()), smallest: this.smallest };
  }

  /** A tail that is smaller than the smallest block is never used. */
  protected override overhead(): number {
    return this.size % this.smallest;
  }

  private smallestWithRoom(needed: number): FreeList | undefined {
    for (const list of this.lists) {
      if (list.size < needed) continue;
      this.usage.visited++;
      if (list.lowest() !== undefined) return list;
      this.context.observer?.(story.empty(list.size, needed));
    }
    return undefined;
  }

  /** The other half: `offset ^ size`, but exact beyond 32 bits. */
  private buddyOf(block: Address, size: number): Address {
    return (block - this.start) % (2 * size) === 0 ? block + size : block - size;
  }

  private listOf(size: number): FreeList {
    const list = this.lists[Math.round(Math.log2(size / this.smallest))];
    if (!list) throw new Error(`a buddy system has no blocks of ${size} bytes`);
    return list;
  }
}

export function requireBuddySizes(size: number, smallest: number): void {
  if (powerOfTwoFor(smallest, 1) !== smallest) {
    throw new Refusal('invalid-argument', t('min must be a power of two, but is {0}', smallest));
  }
  if (size < smallest) {
    throw new Refusal('invalid-argument', t('size must be at least min, {0}, but is {1}', smallest, size));
  }
}

function powerOfTwoFor(size: number, smallest: number): number {
  let power = smallest;
  while (power < size) power *= 2;
  return power;
}
