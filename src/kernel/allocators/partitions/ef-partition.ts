/**
 * The equal-sized partition. A free block begins with its EEB; an allocated one is all payload.
 * The chain is sorted by address and ends in 0.
 *
 *   handle | totalN | perSize | firstFree |
 *   free   | next_start | ...
 *   used   | payload ...
 */
import { decodeEebChain } from '../../../decode/eeb-chain';
import type { Decoded } from '../../../decode/records';
import type { Address, ReadonlyMemory } from '../../../machine/memory';
import type { Kernel } from '../../core/kernel';
import * as story from './ef-partition-story';
import { EqualBlocks } from './equal-blocks';

export class EFPartition extends EqualBlocks {
  /** The address of the handle's `firstFree`. It is a link like an EEB's, so the first EEB needs no special case. */
  private readonly head = this.start + 8;

  /** eFPartitionInit. */
  constructor(kernel: Kernel, start: Address, perSize: number, count: number) {
    super(kernel, 'chain', start, perSize, count);
    const { memory, region } = this;
    memory.write32(start, count);
    memory.write32(start + 4, this.perSize);
    let before = this.head;
    for (let block = region.first; block < region.end; before = block, block += region.stride) {
      memory.write32(before, block);
    }
    memory.write32(before, 0);
    this.context.observer?.(story.chained(this, region.first));
  }

  allocate(): Address {
    const { context } = this;
    this.checkHandle();
    const block = this.next(this.head);
    if (block === 0) {
      context.observer?.(story.empty(this));
      return this.noneLeft();
    }
    this.usage.visited++;
    this.requireUnused(block, block + this.perSize);
    const next = this.next(block);
    context.observer?.(story.head(this, block, next));
    this.memory.write32(this.head, next);
    this.handOutBlock(block);
    context.observer?.(story.unlinked(this, block, next));
    return block;
  }

  free(address: Address): 1 {
    const { context, memory } = this;
    const block = this.liveBlock(address);
    this.checkHandle();
    let before = this.head;
    let after = this.next(before);
    for (; after !== 0 && after < address; before = after, after = this.next(after)) {
      this.usage.visited++;
      context.observer?.(story.pass(this, after, address));
    }
    if (after === address) this.refuse();
    this.requireWritable(before, address, address);
    memory.write32(address, after);
    memory.write32(before, address);
    this.takeBack(block);
    context.observer?.(story.linked(this, address, before === this.head ? 0 : before, after));
    return 1;
  }

  /** Reads the link at `link`. It must be 0 or a block at a higher address, so a walk always ends. */
  private next(link: Address): Address {
    const next = this.memory.read32(link);
    if (next !== 0 && (next <= link || !this.isBlock(next))) this.refuse();
    return next;
  }

  protected decode(memory: ReadonlyMemory): Decoded {
    return decodeEebChain(memory, this.region);
  }
}
