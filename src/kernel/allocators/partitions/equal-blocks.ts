import { InputError } from '../../../base/input-error';
import { LIMITS } from '../../../base/limits';
import { t } from '../../../base/messages';
import type { BlockRegion } from '../../../decode/eeb-chain';
import { WORD } from '../../../decode/records';
import type { Address } from '../../../machine/memory';
import type { ShadowBlock } from '../../core/block-map';
import { Refusal } from '../../core/context';
import type { Kernel } from '../../core/kernel';
import { doubleFree } from '../../core/misuse/bad-free';
import { noBlockLeft } from '../../core/out-of-memory';
import { requirePositive, roundUp } from '../../core/sizes';
import { Partition } from './partition';

const LAYOUTS = {
  chain: { kind: 'eFPartition', handle: 12, header: 0 },
  flags: { kind: 'eFPartitionFlags', handle: 8, header: WORD },
} as const;

export type EqualLayout = keyof typeof LAYOUTS;

/** eFPartitionTotalSize. */
export function totalSize(perSize: number, count: number, layout: EqualLayout): number {
  requirePositive(perSize, 'perSize');
  requirePositive(count, 'n');
  const { handle, header } = LAYOUTS[layout];
  const total = handle + count * (header + roundUp(perSize, WORD));
  if (!Number.isSafeInteger(total)) {
    throw new Refusal(
      'invalid-argument',
      t('{0} {0|block|blocks} of {1} {1|byte|bytes} {0|needs|need} more memory than any machine has', count, perSize),
    );
  }
  return total;
}

/** What the two layouts of the eFPartition share: where the blocks lie. */
export abstract class EqualBlocks extends Partition {
  /** A payload's bytes, rounded up. */
  readonly perSize: number;
  protected readonly region: BlockRegion;
  private readonly header: number;

  constructor(
    kernel: Kernel,
    layout: EqualLayout,
    start: Address,
    private readonly asked: number,
    readonly count: number,
  ) {
    const { kind, handle, header } = LAYOUTS[layout];
    super(kernel, kind, start, totalSize(asked, count, layout));
    this.perSize = roundUp(asked, WORD);
    this.header = header;
    this.region = Object.freeze({ handle: start, first: start + handle, end: this.end, stride: header + this.perSize });
    this.register();
    if (count > LIMITS.liveBlocks) {
      this.allocators.remove(this);
      throw new InputError(t('an eFPartition may have at most {0} {0|block|blocks}', LIMITS.liveBlocks));
    }
  }

  /** Returns the address of the free block that lies lowest, or 0 if none is left. */
  abstract allocate(): Address;

  protected isBlock(start: Address): boolean {
    const { first, end, stride } = this.region;
    return start >= first && start < end && (start - first) % stride === 0;
  }

  protected handOutBlock(start: Address): Address {
    return this.handOut(start + this.header, this.asked, start, start + this.region.stride);
  }

  protected noneLeft(): 0 {
    return this.outOfMemory(noBlockLeft(this.blocks.count, this.count));
  }

  /** A block that was never handed out is free already, like one that was given back. */
  protected override liveBlock(address: Address): ShadowBlock {
    if (this.isBlock(address - this.header) && !this.blocks.at(address)) throw doubleFree(this, address, address + 1);
    return super.liveBlock(address);
  }

  protected checkHandle(): void {
    const { memory, start } = this;
    if (memory.read32(start) !== this.count || memory.read32(start + WORD) !== this.perSize) this.refuse();
  }

  protected handleWords(): number[] {
    return [this.count, this.perSize];
  }

  /** The handle, and the flags of the free blocks; those of the live ones count as their headers. */
  protected override overhead(): number {
    return this.region.first - this.start + this.header * (this.count - this.blocks.count);
  }
}
