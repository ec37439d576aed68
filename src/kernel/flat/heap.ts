import type { Address } from '../../machine/memory';
import type { ShadowBlock } from '../core/block-map';
import { DPartition } from '../allocators/partitions/d-partition';
import { EMB_BYTES } from '../allocators/partitions/emb-chain';
import * as story from './heap-story';

/** The dPartition behind malloc and free. It is the only allocator that can resize a block. */
export class Heap extends DPartition {
  /** C's realloc: stays in place if the block, with the hole after it, is large enough, and moves otherwise. */
  reallocate(address: Address, size: number): Address {
    if (address === 0) return this.allocate(size);
    const { chain, context } = this;
    const needed = this.blockSize(size);
    const block = this.intactBlock(address);
    const before = this.holeBefore(block);
    const had = block.end - block.start;
    if (needed <= had) {
      const kept = had - needed > EMB_BYTES ? needed : had;
      this.resize(block, kept, size);
      context.observer?.(story.shrunk(this, block, needed, kept));
      if (kept < had) this.release(before, block.start + kept, had - kept);
      return address;
    }
    if (chain.next(before) === block.end && had + chain.size(block.end) >= needed) {
      const taken = this.shareOf(before, block.end, needed - had);
      chain.cut(before, block.end, taken);
      this.resize(block, had + taken, size);
      context.observer?.(story.grown(this, block, needed, taken));
      return address;
    }
    context.observer?.(story.mustMove(this, block, needed));
    const { peakLive } = this.usage;
    const moved = this.allocate(size);
    if (moved === 0) return 0;
    this.memory.copy(moved, address, block.size);
    context.observer?.(story.copied(this, block, moved));
    this.free(address);
    // The lab never has both blocks at once, so their sum must not count as a peak.
    this.usage.peakLive = Math.max(peakLive, this.blocks.used);
    return moved;
  }

  private resize(block: ShadowBlock, length: number, size: number): void {
    this.blocks.free(block, this.context.site);
    this.allocators.released(this, block.address + size, block.end);
    this.stamp(block.start, length, size);
  }
}
