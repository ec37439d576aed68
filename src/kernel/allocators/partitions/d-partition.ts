/** The dynamic partition: blocks of any size, cut from a chain of EMBs. emb-chain.ts has the layout. */
import type { AllocatorState, Block, Fit } from '../../../model/allocator-state';
import { decodeEmbChain } from '../../../decode/emb-chain';
import { wordLayout, type Decoded } from '../../../decode/records';
import type { Address, ReadonlyMemory } from '../../../machine/memory';
import type { ShadowBlock } from '../../core/block-map';
import { judge } from '../fit';
import type { Kernel } from '../../core/kernel';
import { noRoomForBytes } from '../../core/out-of-memory';
import { requirePositive, roundUp } from '../../core/sizes';
import * as story from './d-partition-story';
import { EMB_BYTES, EmbChain } from './emb-chain';
import { Partition } from './partition';
import { requireDPartitionSize } from './region';

export interface DPartitionOptions {
  readonly fit: Fit;
  readonly align?: 4 | 8;
  readonly header?: 4 | 8;
}

const HEADERS = { 4: wordLayout('header', { size: 0 }), 8: { ...wordLayout('header', { size: 0 }), bytes: 8 } };

export class DPartition extends Partition {
  readonly fit: Fit;
  readonly align: number;
  readonly header: 4 | 8;
  protected readonly chain: EmbChain;

  /** dPartitionInit. */
  constructor(kernel: Kernel, start: Address, size: number, { fit, align = 8, header = 4 }: DPartitionOptions) {
    requireDPartitionSize(size);
    super(kernel, 'dPartition', start, size);
    this.fit = fit;
    this.align = align;
    this.header = header;
    this.chain = new EmbChain(this.memory, start, start + size, this);
    this.register();
    this.chain.format();
    this.context.observer?.(story.formatted(this));
  }

  /** Returns the address just past the new block's header, or 0 if no hole is large enough. */
  allocate(size: number, fit = this.fit): Address {
    const { chain, context } = this;
    const needed = this.blockSize(size);
    chain.checkHandle();
    context.observer?.(story.need(this, fit, size, needed));
    const before = fit === 'next' ? this.searchFromRover(needed) : this.search(fit, needed, chain.handle, this.end);
    if (before === 0) {
      context.observer?.(story.none(needed));
      return this.outOfMemory(noRoomForBytes(this.decode(this.kernel.view).holes, size, needed));
    }
    const hole = chain.next(before);
    const available = chain.size(hole);
    const taken = this.shareOf(before, hole, needed);
    chain.rover = hole;
    chain.cut(before, hole, taken);
    const address = this.stamp(hole, taken, size);
    context.observer?.(story.cut(this, hole, available, needed, taken));
    return address;
  }

  free(address: Address): 1 {
    const block = this.intactBlock(address);
    const before = this.holeBefore(block);
    this.takeBack(block);
    this.release(before, block.start, block.end - block.start);
    return 1;
  }

  protected blockSize(size: number): number {
    requirePositive(size);
    return roundUp(size, this.align) + this.header;
  }

  /** Looks at the holes after `from` and below `limit`. Returns the EMB before the chosen one, or 0. */
  private search(fit: Fit, needed: number, from: Address, limit: Address): Address {
    const { chain, usage } = this;
    const { observer } = this.context;
    const tooSmall = observer && story.tellTooSmall(observer, this, fit, needed);
    let beforeChosen = 0;
    let chosenSize = 0;
    for (let hole = from; ;) {
      const before = chain.pass(hole, limit, needed, tooSmall);
      usage.visited += chain.passed;
      hole = chain.next(before);
      if (hole === 0 || hole >= limit) return beforeChosen;
      const size = chain.size(hole);
      const verdict = judge(fit, size, needed, chosenSize);
      usage.visited++;
      observer?.(story.visit(this, verdict, fit, hole, size, needed));
      if (verdict === 'take') return before;
      if (verdict === 'candidate') {
        beforeChosen = before;
        chosenSize = size;
      }
    }
  }

  /** From the rover to the end, then from the start up to the rover. */
  private searchFromRover(needed: number): Address {
    const { chain } = this;
    return (
      this.search('next', needed, chain.before(chain.rover), this.end) ||
      this.search('next', needed, chain.handle, chain.rover)
    );
  }

  /** How many bytes of a hole the block gets. It gets the whole hole if no more than an EMB would be left. */
  protected shareOf(before: Address, hole: Address, needed: number): number {
    const { chain } = this;
    if (chain.endOf(before) > hole) this.refuse();
    const available = chain.checkHole(hole);
    const taken = available - needed > EMB_BYTES ? needed : available;
    this.requireUnused(hole, hole + Math.min(available, taken + EMB_BYTES));
    this.requireWritable(before, hole, taken < available ? hole + taken : hole);
    return taken;
  }

  /** The last EMB below a block. Both of the block's neighbours are checked, so its release cannot fail. */
  protected holeBefore(block: Block): Address {
    const { chain } = this;
    const { observer } = this.context;
    const before = chain.before(block.start, observer && story.tellPassed(observer, this, block.start));
    const after = chain.next(before);
    this.usage.visited += chain.passed;
    if (chain.endOf(before) > block.start || (after !== 0 && after < block.end)) this.refuse();
    if (after === block.end) chain.checkHole(after);
    this.requireWritable(before, block.start, block.start);
    return before;
  }

  /** Gives `size` bytes at `start` back to the chain, merged with whichever neighbours they touch. */
  protected release(before: Address, start: Address, size: number): void {
    const { chain, context } = this;
    const after = chain.next(before);
    chain.insert(before, start, size);
    context.observer?.(story.linked(this, start, size, before, after));
    if (chain.touches(start, after)) {
      const merged = chain.merge(start, after);
      context.observer?.(story.merged(this, 'merge-after', start, after, merged));
    }
    if (chain.touches(before, start)) {
      const merged = chain.merge(before, start);
      context.observer?.(story.merged(this, 'merge-before', before, start, merged));
    }
  }

  /** Writes the header of a block of `length` bytes, and returns the address of its payload. */
  protected stamp(start: Address, length: number, size: number): Address {
    this.memory.write32(start, length);
    return this.handOut(start + this.header, size, start, start + length);
  }

  /** The live block at `address`, whose header must still hold its size. */
  protected intactBlock(address: Address): ShadowBlock {
    const block = this.liveBlock(address);
    this.chain.checkHandle();
    if (this.memory.read32(block.start) !== block.end - block.start) this.refuseHeader(block);
    this.context.observer?.(story.header(this, block));
    return block;
  }

  override describe(): AllocatorState {
    const rover = this.fit === 'next' && this.chain.rover !== 0 ? this.chain.rover : undefined;
    return { ...super.describe(), fit: this.fit, rover, headerLayout: HEADERS[this.header] };
  }

  protected override overhead(): number {
    return EMB_BYTES;
  }

  protected override headerWord(block: Block): number {
    return block.end - block.start;
  }

  protected handleWords(): number[] {
    return [this.size];
  }

  protected decode(memory: ReadonlyMemory): Decoded {
    return decodeEmbChain(memory, { handle: this.start, first: this.start + EMB_BYTES, end: this.end });
  }
}
