import { t } from '../../base/messages';
import { readSparseTables } from '../../decode/sparse-tables';
import type { Address } from '../../machine/memory';
import type { PagingCounts } from '../../model/paging-state';
import type { Snapshot } from '../../model/snapshot';
import { totalTime, type LastAccess } from '../../model/textbook-state';
import { Mmu, type Access, type MmuObserver } from '../../translation/mmu';
import { ACCESSED, DIRTY, addressLimit, bytesUnder, pageCount, pageOf, type Scheme } from '../../translation/scheme';
import { PHYSICAL_LIMIT, writerFor } from '../../translation/textbook-scheme';
import { walkTables, type PageWalk } from '../../translation/walk';
import { Refusal, type CallContext } from '../core/context';
import { NONE } from '../replacement/constants';
import { newTlb, type TlbOptions } from '../replacement/new-tlb';
import { invalid, requireNotNegative, requireWithin } from './checks';
import { FramePool, type GivenPage, type PoolOptions } from './frame-pool';
import { MmuStory } from './mmu-story';
import { ProblemPager, type ProblemParts } from './problem-pager';
import { ProblemTables } from './problem-tables';
import { Stopwatch, type Times } from './stopwatch';

export interface MmuOptions {
  readonly root?: Address;
  readonly tlb: TlbOptions;
  /** Whether the walk begins together with the TLB's look-up, so that a miss costs no time. */
  readonly parallel: boolean;
  readonly times: Times;
  /** Without it, a page that is not mapped is an error. */
  readonly replacement?: PoolOptions;
}

export interface PageRow extends GivenPage {
  readonly writable: boolean;
  /** Whether the TLB has it from the start. */
  readonly cached: boolean;
}

export interface Translated {
  readonly physical: Address;
  /** The walk through the tables as they are now, even if a TLB hit made it unnecessary. */
  readonly walk: PageWalk;
  readonly tlb: 'hit' | 'miss' | 'none';
  readonly fault: boolean;
  /** The page that was evicted, or NONE. */
  readonly victim: number;
  /** How often memory was read or written: for the tables, and for the data. */
  readonly accesses: number;
  readonly time: number;
}

/** The machine of a textbook's problem: tables that the lab fills in, a TLB, frames under a policy, and a stopwatch. */
export class TextbookMmu implements ProblemParts {
  readonly tables: ProblemTables;
  readonly mmu: Mmu;
  readonly stopwatch: Stopwatch;
  readonly story: MmuStory;
  readonly pager: ProblemPager | undefined;
  private readonly id: number;
  private readonly write: (value: number) => string;
  private last: LastAccess | undefined = undefined;

  constructor(
    readonly context: CallContext,
    readonly scheme: Scheme,
    private readonly options: MmuOptions,
  ) {
    const { root = 0, replacement } = options;
    this.id = context.call;
    this.write = writerFor(scheme);
    requireWithin('root', root, 0, PHYSICAL_LIMIT - 1, this.write);
    this.tables = new ProblemTables(scheme, root);
    this.mmu = new Mmu(this.tables, newTlb(options.tlb));
    this.stopwatch = new Stopwatch(options.times);
    this.story = new MmuStory(this.mmu, options.root !== undefined, replacement !== undefined);
    if (typeof replacement?.frames === 'object')
      for (const frame of replacement.frames) this.tables.requireFrame(frame);
    const pool = replacement && new FramePool(context, { ...replacement, pageName: this.write }, this.write);
    this.pager = pool && new ProblemPager(this, pool);
  }

  mapPage(row: PageRow): void {
    const { context, scheme, tables, mmu } = this;
    const { page, frame, writable, used, dirty, cached, loaded, referenced, count, counter = 0 } = row;
    requireWithin('page', page, 0, pageCount(scheme) - 1, this.write);
    tables.requireFrame(frame);
    requireNotNegative({ loaded, referenced, count });
    requireWithin('counter', counter, 0, 0xff);
    if (cached && !this.hasTlb) throw invalid(t('there is no TLB to hold the page: give mmuInit a tlb'));
    tables.requireRoom();
    this.pager?.pool.add(row);
    if (writable) tables.readOnly.delete(page);
    else tables.readOnly.add(page);
    tables.enterPage(page, frame, (used ? ACCESSED : 0) | (dirty ? DIRTY : 0));
    mmu.tlb.drop(page);
    const address = page * scheme.pageSize;
    this.last = { address };
    context.observer?.(this.story.mapped(page, frame));
    if (cached) mmu.preload(address, context.observer && this.story.narrator(context.observer));
  }

  /** Says in which frame the table lies that these indexes lead to. */
  mapTable(indexes: readonly number[], frame: number): void {
    const { level, key } = this.tables.placeTable(indexes, frame);
    this.last = { address: key * bytesUnder(this.scheme, level) };
    this.context.observer?.(this.story.placed(level, key, frame));
  }

  translate(address: Address, access: Access): Translated {
    const { context, scheme, mmu, pager, stopwatch, story } = this;
    requireWithin('address', address, 0, addressLimit(scheme) - 1, this.write);
    pager?.begin();
    const page = pageOf(scheme, address);
    const tell = context.observer && story.narrator(context.observer);
    this.last = { address };
    context.observer?.(story.split(address, access));
    this.refuseLastingFault(address, access, tell);

    const tlb = !this.hasTlb ? undefined : mmu.tlb.find(page) ? 'hit' : 'miss';
    this.last = { address, tlb };
    this.timeLookUp(address);
    let physical = mmu.translate(address, access, tell);
    const fault = typeof physical === 'string';
    if (fault && pager) {
      pager.pageIn(page, access === 'write');
      this.last = { address, tlb, fault: pager.victim === NONE ? {} : { victim: pager.victim } };
      mmu.preload(address, tell);
      this.timeLookUp(address);
      physical = mmu.retry(address, access, tell);
    }
    if (typeof physical === 'string') throw new Error('a fault that the pager cannot mend is refused beforehand');
    pager?.referenced(page, access === 'write', fault);

    stopwatch.add('data');
    const parts = stopwatch.stop();
    if (stopwatch.timed) {
      this.last = { ...this.last, time: parts };
      context.observer?.(story.timed(address, parts, stopwatch.reading));
    }
    return {
      physical,
      walk: walkTables(this.tables, address),
      tlb: tlb ?? 'none',
      fault,
      victim: pager?.victim ?? NONE,
      accesses: parts.reduce((sum, { kind, count }) => sum + (kind === 'table' || kind === 'data' ? count : 0), 0),
      time: totalTime(parts),
    };
  }

  counts(): PagingCounts {
    const { faults = 0, writes = 0 } = this.pager ?? {};
    const { hits, misses } = this.mmu.tlb;
    return { references: hits + misses, faults, writes, tlbHits: hits, tlbMisses: this.hasTlb ? misses : 0 };
  }

  describe(): Pick<Snapshot, 'mmu' | 'pager'> {
    const { id, scheme, tables, mmu, stopwatch, last } = this;
    const placed = this.options.root !== undefined;
    const tlb = mmu.tlb.entries().map(({ page, frame }) => {
      return { page, frame: pageOf(scheme, frame), entry: pageOf(scheme, frame), stale: false };
    });
    return {
      mmu: { id, scheme, cr3: tables.root, placed, size: tables.size, directory: readSparseTables(tables), last },
      pager: {
        ...(this.pager?.pool.describe() ?? { capacity: 0, frames: [] }),
        tlb,
        tlbShape: this.hasTlb ? mmu.tlb.shape : undefined,
        swap: [],
        counts: this.counts(),
        time: stopwatch.timed ? stopwatch.reading : undefined,
      },
    };
  }

  private get hasTlb(): boolean {
    return this.mmu.tlb.shape.entries > 0;
  }

  /** A refused access changes no bit and is not counted. Step Into still shows its walk. */
  private refuseLastingFault(address: Address, access: Access, tell: MmuObserver | undefined): void {
    const { mmu, story } = this;
    const readOnly = access === 'write' && this.tables.readOnly.has(pageOf(this.scheme, address));
    if (!readOnly && (this.pager || typeof mmu.probe(address, access) !== 'string')) return;
    if (readOnly) this.last = { address, readOnly };
    if (tell) mmu.probe(address, access, tell);
    throw new Refusal('page-fault', readOnly ? story.whyReadOnly(address) : story.whyAbsent(address));
  }

  /** What finding the page's frame takes now: the TLB, and after a miss each entry that the walk reads. */
  private timeLookUp(address: Address): void {
    const hit = this.mmu.tlb.find(pageOf(this.scheme, address)) !== undefined;
    if (this.hasTlb && (hit || !this.options.parallel)) this.stopwatch.add('tlb');
    if (!hit) this.stopwatch.add('table', walkTables(this.tables, address).path.length);
  }
}
