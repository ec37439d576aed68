import type { Fit, Hole, Site, Statistics } from '../../model/allocator-state';
import { readRuns } from '../../decode/bitmap';
import type { PageRun, PoolState } from '../../model/paging-state';
import { statisticsOf } from '../../model/statistics';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import type { Allocator } from '../core/allocator';
import { BlockMap } from '../core/block-map';
import { BOOT_SITE, type CallContext } from '../core/context';
import type { Verdict } from '../allocators/fit';
import { Usage } from '../core/usage';
import { Bitmap } from './bitmap';
import { bitmapBytes, type PoolName, type PoolPlan } from './layout';
import { search } from './search';
import type { WatchedRam } from './watched-ram';

/** Called for each hole that a search looks at. */
type HoleVisitor = (verdict: Verdict, start: Address, pages: number) => void;

/** A range of frames or of virtual pages. Its bitmap says which are used; `blocks` says which the lab asked for. */
export class Pool implements Allocator {
  readonly id: PoolName;
  readonly site: Site;
  readonly start: Address;
  readonly size: number;
  /** True for a pool of virtual pages. */
  readonly addressable: boolean;
  readonly bitmap: Bitmap;
  readonly blocks = new BlockMap();
  readonly usage = new Usage();
  /** The page just past the last one taken. */
  rover = 0;

  constructor(
    private readonly ram: WatchedRam,
    { id, start, pages, bitmap }: PoolPlan,
    readonly fit: Fit,
  ) {
    this.id = id;
    this.site = Object.freeze({ ...BOOT_SITE, name: id });
    this.start = start;
    this.size = pages * PAGE_SIZE;
    this.addressable = id.endsWith('Virtual');
    this.bitmap = new Bitmap(ram, bitmap, pages);
  }

  holds(address: Address): boolean {
    return this.start <= address && address < this.start + this.size;
  }

  pageOf(address: Address): number {
    return Math.floor((address - this.start) / PAGE_SIZE);
  }

  addressOf(page: number): Address {
    return this.start + page * PAGE_SIZE;
  }

  /** The address at which the fit would place `n` pages. It takes nothing. */
  find(n: number, visit?: HoleVisitor): Address | undefined {
    const first = search(this.bitmap, this.fit, this.rover, n, (verdict, page, pages) => {
      this.usage.visited++;
      visit?.(verdict, this.addressOf(page), pages);
    });
    return first === undefined ? undefined : this.addressOf(first);
  }

  take(address: Address, n: number): void {
    this.bitmap.set(this.pageOf(address), n, true);
    this.rover = this.pageOf(address) + n;
  }

  /** Finds and takes a single page. */
  takeOne(): Address | undefined {
    const address = this.find(1);
    if (address !== undefined) this.take(address, 1);
    return address;
  }

  giveBack(address: Address, n: number): void {
    this.bitmap.set(this.pageOf(address), n, false);
  }

  /** Notes that the running call returns these pages to the lab. */
  recordAllocation(start: Address, n: number, { site, call }: CallContext): void {
    const size = n * PAGE_SIZE;
    this.blocks.add({ address: start, size, start, end: start + size, site, call });
    this.usage.allocated(this.blocks.used, start + size - this.start);
  }

  /** Notes that the lab no longer has the pages from `start` to `end`. */
  recordRelease(start: Address, end: Address, site: Site): void {
    for (const block of this.blocks.within(start, end)) {
      if (!block.freedAt) this.blocks.free(block, site, Math.max(start, block.start), Math.min(end, block.end));
    }
  }

  holes(runs = this.runs()): Hole[] {
    return runs.flatMap(({ first, count, used }) =>
      used ? [] : [{ start: this.addressOf(first), size: count * PAGE_SIZE }],
    );
  }

  /** `used` follows the bitmap, so it includes the frames of mapped pages and of page tables. */
  statistics(runs = this.runs()): Statistics {
    const counted = statisticsOf(this.holes(runs), this.blocks, bitmapBytes(this.bitmap.pages), this.usage.visited);
    return { ...counted, used: this.size - counted.free };
  }

  state(): PoolState {
    const { id, start, fit, addressable: virtual } = this;
    const { pages, address: bitmap } = this.bitmap;
    const runs = this.runs();
    return {
      id,
      virtual,
      start,
      pages,
      bitmap,
      fit,
      runs,
      blocks: this.blocks.live(),
      statistics: this.statistics(runs),
    };
  }

  private runs(): PageRun[] {
    return readRuns(this.ram, { bitmap: this.bitmap.address, pages: this.bitmap.pages });
  }
}

export type Pools = Readonly<Record<PoolName, Pool>>;
