import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Hole, Statistics } from '../../model/allocator-state';
import { readRuns } from '../../decode/bitmap';
import type { PageRun, PoolState } from '../../model/paging-state';
import { statisticsOf } from '../../model/statistics';
import type { Allocator } from '../../kernel/core/allocator';
import { BlockMap } from '../../kernel/core/block-map';
import { BOOT_SITE } from '../../kernel/core/context';
import type { Host } from '../../kernel/core/base-allocator';
import { Usage } from '../../kernel/core/usage';
import { type Address, PAGE_SIZE } from '../../machine/memory';
import type { MemoryView } from '../../student-code/machine';
import type { FoundPool } from '../../student-code/page-pools';

/** The pool that a page function works on. `type` is 0 for USER and 1 for KERNEL. */
export function poolName(functionName: string, type: number): string {
  return (type === 1 ? 'kernel' : 'user') + (functionName.includes('Physical') ? '' : 'Virtual');
}

/** A page pool of a real kernel: our shadow records, and what its bitmap said when it was last read. */
export class RealPool implements Allocator {
  readonly id: string;
  readonly site: Allocator['site'];
  readonly start: Address;
  readonly size: number;
  readonly addressable: boolean;
  readonly blocks = new BlockMap();
  readonly usage = new Usage();
  /** False when it has no bitmap, or one whose bits do not mean what we expect. Its free pages are then unknown. */
  isUnderstood: boolean;
  private runs: PageRun[] = [];
  /** The first block that was served, until the bitmap has been compared with it. */
  private witness: Hole | undefined;

  constructor(
    private readonly host: Host,
    readonly place: FoundPool,
  ) {
    this.id = place.id;
    this.isUnderstood = place.bitmap !== undefined;
    this.site = { ...BOOT_SITE, name: place.id };
    this.start = place.start;
    this.size = place.pages * PAGE_SIZE;
    this.addressable = place.id.endsWith('Virtual');
  }

  /** Throws for a pool that is not understood, so that nobody shows its numbers. */
  async read(memory: MemoryView): Promise<void> {
    if (!(await this.tryToRead(memory))) throw new InputError(this.whyUnknown());
  }

  async tryToRead(memory: MemoryView): Promise<boolean> {
    const { bitmap, pages } = this.place;
    if (bitmap === undefined || !this.isUnderstood) return false;
    this.runs = await memory.decode((bytes) => readRuns(bytes, { bitmap, pages }));
    // Enough bits are set, but they are not the block's bits, so we misread this bitmap.
    const { witness } = this;
    if (witness && this.freePartOf(witness) !== undefined && this.statistics().used >= witness.size)
      this.isUnderstood = false;
    this.witness = undefined;
    return this.isUnderstood;
  }

  whyUnknown(): string {
    return t('Memory Lab cannot read the records of the pool "{0}", so its free pages are not shown.', this.id);
  }

  /** The first address of a range that the bitmap has as free. */
  freePartOf({ start, size }: Hole): Address | undefined {
    const hole = this.holes().find((each) => each.start < start + size && start < each.start + each.size);
    return hole && Math.max(start, hole.start);
  }

  holes(): Hole[] {
    const free = this.runs.filter(({ used }) => !used);
    return free.map(({ first, count }) => ({ start: this.start + first * PAGE_SIZE, size: count * PAGE_SIZE }));
  }

  statistics(): Statistics {
    const counted = statisticsOf(this.holes(), this.blocks, Math.ceil(this.place.pages / 8), 0);
    return { ...counted, used: this.size - counted.free };
  }

  /** `bitmap` is the physical address of the bitmap. */
  state(bitmap: Address): PoolState {
    const { addressable: virtual, runs } = this;
    return { ...this.place, bitmap, virtual, runs, blocks: this.blocks.live(), statistics: this.statistics() };
  }

  served(start: Address, pages: number): void {
    const { site, call } = this.host.context;
    const end = start + pages * PAGE_SIZE;
    if (this.usage.highWater === 0) this.witness = { start, size: end - start };
    // If a live page is handed out again, either it was evicted or the overlap has been reported already.
    if (this.blocks.within(start, end).some(({ freedAt }) => !freedAt)) this.returned(start, pages);
    this.blocks.add({ address: start, size: end - start, start, end, site, call });
    this.usage.allocated(this.blocks.used, end - this.start);
  }

  returned(start: Address, pages: number): void {
    const end = start + pages * PAGE_SIZE;
    for (const block of this.blocks.within(start, end).filter(({ freedAt }) => !freedAt)) {
      this.blocks.free(block, this.host.context.site, Math.max(start, block.start), Math.min(end, block.end));
    }
    this.host.allocators.released(this, start, end);
    if (this.witness && this.witness.start < end && start < this.witness.start + this.witness.size)
      this.witness = undefined;
  }
}
