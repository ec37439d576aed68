import { type Address, PAGE_SIZE } from '../../machine/memory';
import { LARGE_PAGE_SIZE } from '../../translation/page-format';
import type { Observation } from './observation';
import type { Block, Level, Part } from './sequence';
import type { Pool, Subject } from './subject';

export interface FreeRun {
  readonly start: Address;
  readonly count: number;
}

/** A pool without a bitmap must serve a request this small, as long as little of it is in use. */
const SURELY_SERVED = { count: 8, inUse: 64, poolPages: 512 };

export const indexIn = (pool: Pool, address: Address): number => (address - pool.start) / PAGE_SIZE;

export const isIn = (pool: Pool, address: Address, count = 1): boolean =>
  address % PAGE_SIZE === 0 && address >= pool.start && indexIn(pool, address) + count <= pool.pages;

export const pagesOf = ({ address, count }: Block): Address[] =>
  Array.from({ length: count }, (_, index) => address + index * PAGE_SIZE);

/** Our own record of one attempt: who holds each page, and each frame that was taken directly. */
export class Books {
  readonly held: Record<Level, Map<Address, Block>> = { frames: new Map(), pages: new Map() };
  /** A kernel that evicts single pages may keep their addresses taken. */
  readonly evicted = new Set<Address>();
  /** The frames that are used after boot for something other than the pool's pages. */
  readonly reserved = new Set<Address>();
  /** The pages that are mapped after boot and are not the pool's, such as the first MiB. */
  readonly fixed = new Set<Address>();
  private readonly released = new Set<Address>();

  constructor(private readonly subject: Subject) {
    const { atBoot, pools } = subject;
    for (const pool of [pools.kernel, pools.user]) {
      atBoot.used[pool.id]?.forEach((used, index) => used && this.reserved.add(pool.start + index * PAGE_SIZE));
    }
    for (const [page, frame] of atBoot.frames) {
      if (this.isMarked(atBoot, page) && this.reserved.delete(frame)) this.adopt(page);
      else this.fixed.add(page);
    }
  }

  /** Notes a page that the kernel has allocated for itself. */
  adopt(address: Address): void {
    this.held.pages.set(address, { level: 'pages', ordinal: -1, count: 1, address });
  }

  add(block: Block): void {
    for (const address of pagesOf(block)) {
      this.held[block.level].set(address, block);
      this.released.delete(address);
    }
  }

  remove(block: Block): void {
    for (const address of pagesOf(block)) {
      this.held[block.level].delete(address);
      if (block.level === 'frames') this.released.add(address);
    }
  }

  evict({ block, address }: Part): void {
    block.isEvicted = true;
    this.held.pages.delete(address);
    this.evicted.add(address);
  }

  /** Whether a bitmap says that a frame or a page is used. Undefined if no bitmap covers it. */
  isMarked({ used }: Observation, address: Address): boolean | undefined {
    const pool = Object.values<Pool>({ ...this.subject.pools }).find((each) => used[each.id] && isIn(each, address));
    return pool && used[pool.id]?.[indexIn(pool, address)] === 1;
  }

  /** The runs that are known to be free. Without a bitmap, they are the frames that we have released. */
  freeRuns({ used }: Observation, pool: Pool): FreeRun[] {
    const runs: { start: Address; count: number }[] = [];
    const note = (address: Address) => {
      const last = runs.at(-1);
      if (last && last.start + last.count * PAGE_SIZE === address) last.count++;
      else runs.push({ start: address, count: 1 });
    };
    const bits = used[pool.id];
    if (bits) bits.forEach((isUsed, index) => isUsed || note(pool.start + index * PAGE_SIZE));
    else if (pool.id !== 'kernelVirtual' && this.held.pages.size === 0)
      [...this.released].sort((a, b) => a - b).forEach(note);
    return runs;
  }

  freeFrames(state: Observation): number {
    return this.freeRuns(state, this.subject.pools.kernel).reduce((sum, { count }) => sum + count, 0);
  }

  /** Whether a request can be served without a doubt, wherever the kernel's fit puts it. */
  surelyFits(state: Observation, level: Level, pool: Pool, count: number): boolean {
    const isSmall = ({ bitmap, pages }: Pool) =>
      bitmap === undefined &&
      count <= SURELY_SERVED.count &&
      pages >= SURELY_SERVED.poolPages &&
      this.held.frames.size + this.held.pages.size <= SURELY_SERVED.inUse;
    const runs = this.freeRuns(state, pool).filter((run) => run.count >= count);
    if (runs.length === 0 && !isSmall(pool)) return false;
    if (level === 'frames' || isSmall(this.subject.pools.kernel)) return true;
    const starts = runs.flatMap((run) => [run.start, run.start + (run.count - count) * PAGE_SIZE]);
    const tables = Math.max(runs.length > 0 ? 0 : 2, ...starts.map((start) => this.mostNewTables(start, count)));
    return this.freeFrames(state) >= count + tables;
  }

  /** The page tables that a run needs, except the one that the boot has made for the start of the pool. */
  private mostNewTables(start: Address, count: number): number {
    const tableOf = (address: Address) => Math.floor(address / LARGE_PAGE_SIZE);
    const [first, last] = [tableOf(start), tableOf(start + (count - 1) * PAGE_SIZE)];
    const hasFirst = [...this.fixed].some((page) => tableOf(page) === first);
    return last - first + (hasFirst ? 0 : 1);
  }
}
