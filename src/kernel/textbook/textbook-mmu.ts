import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { readSparseTables } from '../../decode/sparse-tables';
import type { Address } from '../../machine/memory';
import type { PagingCounts } from '../../model/paging-state';
import type { Snapshot } from '../../model/snapshot';
import { totalTime, type LastAccess } from '../../model/textbook-state';
import { Mmu, type Access, type MmuObserver } from '../../translation/mmu';
import {
  ACCESSED,
  DIRTY,
  WRITABLE,
  addressLimit,
  bytesUnder,
  entriesAt,
  lastLevel,
  pageCount,
  pageOf,
  withFlags,
  withoutFlags,
  type Scheme,
} from '../../translation/scheme';
import { SparseTables } from '../../translation/sparse-tables';
import { PHYSICAL_LIMIT, frameLimit, readsInHex, writerFor } from '../../translation/textbook-scheme';
import { walkTables, type PageWalk } from '../../translation/walk';
import { Refusal, type CallContext } from '../core/context';
import { NONE } from '../replacement/constants';
import type { Frames } from '../replacement/frames';
import { newTlb, type TlbOptions } from '../replacement/new-tlb';
import { invalid, requireNotNegative, requireWithin } from './checks';
import { FramePool, type GivenPage, type PoolOptions } from './frame-pool';
import { MmuStory } from './mmu-story';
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
  /** The way through the tables as they are now, also where the TLB made it needless. */
  readonly walk: PageWalk;
  readonly tlb: 'hit' | 'miss' | 'none';
  readonly fault: boolean;
  /** The page that was evicted, or NONE. */
  readonly victim: number;
  /** How often memory was read or written: for the tables, and for the data. */
  readonly accesses: number;
  readonly time: number;
}

/** The entries that the tables of one MMU may hold. */
const MOST_ENTRIES = 1_000_000;

/** The machine of a textbook's problem: tables that the lab fills in, a TLB, frames under a policy, and a stopwatch. */
export class TextbookMmu {
  readonly mmu: Mmu;
  readonly stopwatch: Stopwatch;
  private readonly id: number;
  private readonly tables: SparseTables;
  private readonly pool: FramePool | undefined;
  private readonly story: MmuStory;
  private readonly write: (value: number) => string;
  /** A page stays read-only while it has no entry. */
  private readonly readOnly = new Set<number>();
  /** The level and key of the entry that points at each table that the lab has placed, by its frame. */
  private readonly tableFrames = new Map<number, readonly [level: number, key: number]>();
  private faults = 0;
  private writes = 0;
  private victim = NONE;
  private last: LastAccess | undefined = undefined;

  constructor(
    private readonly context: CallContext,
    readonly scheme: Scheme,
    private readonly options: MmuOptions,
  ) {
    const { root = 0, replacement } = options;
    this.write = writerFor(scheme);
    requireWithin('root', root, 0, PHYSICAL_LIMIT - 1, this.write);
    if (typeof replacement?.frames === 'object') for (const frame of replacement.frames) this.requireFrame(frame);
    this.id = context.call;
    this.tables = new SparseTables(scheme, root);
    this.mmu = new Mmu(this.tables, newTlb(options.tlb));
    this.stopwatch = new Stopwatch(options.times);
    this.pool = replacement && new FramePool(context, { ...replacement, hexPages: readsInHex(scheme) }, this.write);
    this.story = new MmuStory(this.mmu, options.root !== undefined, this.pool !== undefined);
  }

  mapPage(row: PageRow): void {
    const { context, scheme, mmu } = this;
    const { page, frame, writable, used, dirty, cached, loaded, referenced, count, counter = 0 } = row;
    requireWithin('page', page, 0, pageCount(scheme) - 1, this.write);
    this.requireFrame(frame);
    requireNotNegative({ loaded, referenced, count });
    requireWithin('counter', counter, 0, 0xff);
    if (cached && !this.hasTlb) throw invalid(t('there is no TLB to hold the page: give mmuInit a tlb'));
    this.requireRoom();
    this.pool?.add(row);
    if (writable) this.readOnly.delete(page);
    else this.readOnly.add(page);
    this.enter(page, frame, (used ? ACCESSED : 0) | (dirty ? DIRTY : 0));
    const address = page * scheme.pageSize;
    this.last = Object.freeze({ address });
    context.observer?.(this.story.mapped(page, frame));
    if (cached) mmu.preload(address, context.observer && this.story.narrator(context.observer));
  }

  /** Says in which frame the table lies that these indexes lead to. */
  mapTable(indexes: readonly number[], frame: number): void {
    const { scheme, tables } = this;
    const level = indexes.length - 1;
    if (lastLevel(scheme) === 0) throw invalid(t('this scheme has only one table; root in mmuInit says where it lies'));
    if (level < 0 || level >= lastLevel(scheme))
      throw invalid(t('indexes must lead to a table, so it needs from 1 to {0} {0|item|items}', lastLevel(scheme)));
    const key = indexes.reduce((above, index, at) => {
      requireWithin(`indexes[${at}]`, index, 0, entriesAt(scheme, at) - 1);
      return above * entriesAt(scheme, at) + index;
    }, 0);
    this.requireFrame(frame);
    const [otherLevel, otherKey] = this.tableFrames.get(frame) ?? [level, key];
    const shared = (otherLevel !== level || otherKey !== key) && tables.frameOf(otherLevel, otherKey) === frame;
    if (shared) throw invalid(t('frame {0} holds another table already', this.write(frame)));
    this.requireRoom();
    this.tableFrames.set(frame, [level, key]);
    tables.map(level, key, frame, WRITABLE);
    this.last = Object.freeze({ address: key * bytesUnder(scheme, level) });
    this.context.observer?.(this.story.placed(level, key, frame));
  }

  translate(address: Address, access: Access): Translated {
    const { context, scheme, mmu, stopwatch, story } = this;
    requireWithin('address', address, 0, addressLimit(scheme) - 1, this.write);
    const page = pageOf(scheme, address);
    const slots = this.start();
    const tell = context.observer && story.narrator(context.observer);
    this.last = Object.freeze({ address });
    this.victim = NONE;
    context.observer?.(story.split(address, access));
    this.refuseLastingFault(address, access, tell);

    const tlb = !this.hasTlb ? 'none' : mmu.tlb.find(page) ? 'hit' : 'miss';
    if (tlb !== 'none') this.last = Object.freeze({ address, tlb });
    this.timeLookUp(address);
    let physical = mmu.translate(address, access, tell);
    const fault = typeof physical === 'string';
    if (fault && slots) {
      this.pageIn(slots, page, access === 'write');
      mmu.preload(address, tell);
      this.timeLookUp(address);
      physical = mmu.retry(address, access, tell);
    }
    if (typeof physical === 'string') throw new Error('a fault that the policy cannot mend is refused beforehand');
    if (slots) this.referenced(slots, page, access === 'write', fault);

    stopwatch.add('data');
    const parts = stopwatch.stop();
    if (stopwatch.timed) {
      this.last = Object.freeze({ ...this.last, time: parts });
      context.observer?.(story.timed(address, parts, stopwatch.total, this.counts().references));
    }
    const accesses = parts.reduce((sum, { kind, count }) => sum + (kind === 'table' || kind === 'data' ? count : 0), 0);
    const walk = walkTables(this.tables, address);
    return { physical, walk, tlb, fault, victim: this.victim, accesses, time: totalTime(parts) };
  }

  tick(): void {
    this.start()?.tick();
  }

  counts(): PagingCounts {
    const { faults, writes, hasTlb } = this;
    const { hits, misses } = this.mmu.tlb;
    return { references: hits + misses, faults, writes, tlbHits: hits, tlbMisses: hasTlb ? misses : 0 };
  }

  describe(): Pick<Snapshot, 'mmu' | 'pager'> {
    const { id, scheme, tables, mmu, stopwatch, last } = this;
    const placed = this.options.root !== undefined;
    const tlb = mmu.tlb.entries().map(({ page, frame }) => {
      return { page, frame: frame / scheme.pageSize, entry: frame / scheme.pageSize, stale: false };
    });
    return {
      mmu: { id, scheme, cr3: tables.root, placed, size: tables.size, directory: readSparseTables(tables), last },
      pager: {
        ...(this.pool?.describe() ?? { capacity: 0, frames: [] }),
        tlb,
        tlbShape: this.hasTlb ? mmu.tlb.shape : undefined,
        swap: [],
        counts: this.counts(),
        time: stopwatch.timed ? stopwatch.total : undefined,
      },
    };
  }

  private get hasTlb(): boolean {
    return this.mmu.tlb.shape.entries > 0;
  }

  private start(): Frames | undefined {
    return this.pool?.start((page) => this.setUseBit(page, false));
  }

  /** A refused access changes no bit and is not counted. Step Into still shows its walk. */
  private refuseLastingFault(address: Address, access: Access, tell: MmuObserver | undefined): void {
    const { mmu } = this;
    const readOnly = access === 'write' && this.readOnly.has(pageOf(this.scheme, address));
    if (!readOnly && (this.pool || typeof mmu.probe(address, access) !== 'string')) return;
    if (readOnly) this.last = Object.freeze({ address, readOnly });
    if (tell) mmu.probe(address, access, tell);
    throw new Refusal('page-fault', readOnly ? this.story.whyReadOnly(address) : this.story.whyAbsent(address));
  }

  /** What finding the page's frame takes now: the TLB, and after a miss each entry that the walk reads. */
  private timeLookUp(address: Address): void {
    const hit = this.mmu.tlb.find(pageOf(this.scheme, address)) !== undefined;
    if (this.hasTlb && (hit || !this.options.parallel)) this.stopwatch.add('tlb');
    if (!hit) this.stopwatch.add('table', walkTables(this.tables, address).path.length);
  }

  private pageIn(slots: Frames, page: number, write: boolean): void {
    const { context, story } = this;
    this.requireRoom();
    this.faults++;
    this.stopwatch.add('fault');
    context.announce('page-fault', story.sayFault(page));
    context.observer?.(story.fault(page));
    if (slots.full) this.evict(slots, slots.victim());
    const slot = slots.load(page, write);
    const frame = this.pool?.frameIn(slot) ?? 0;
    this.enter(page, frame, 0);
    context.observer?.(story.loaded(page, frame, slot));
  }

  private evict(slots: Frames, slot: number): void {
    const { context, story } = this;
    const page = (this.victim = slots.table.pageIn(slot));
    const dirty = slots.table.isDirty(slot);
    const frame = this.pool?.frameIn(slot) ?? 0;
    if (dirty) {
      this.writes++;
      this.stopwatch.add('write-back');
    }
    slots.remove(slot);
    this.tables.write({ level: lastLevel(this.scheme), key: page }, 0);
    this.mmu.tlb.drop(page);
    context.announce('evict', story.sayEvicted(page, frame, dirty));
    context.observer?.(story.evicted(page, frame, dirty, slot));
  }

  private referenced(slots: Frames, page: number, write: boolean, loaded: boolean): void {
    const slot = slots.table.find(page);
    if (!loaded) slots.hit(slot, write);
    this.setUseBit(page, slots.table.isUsed(slot));
    slots.referenced();
    for (let expired = slots.expired(); expired !== NONE; expired = slots.expired()) this.evict(slots, expired);
  }

  /** The entry shows the policy's use bit. The TLB keeps the page, since no book drops it for that. */
  private setUseBit(page: number, used: boolean): void {
    const level = lastLevel(this.scheme);
    const entry = this.tables.entry(level, page);
    this.tables.write({ level, key: page }, used ? withFlags(entry, ACCESSED) : withoutFlags(entry, ACCESSED));
  }

  private enter(page: number, frame: number, flags: number): void {
    this.tables.map(lastLevel(this.scheme), page, frame, flags | (this.readOnly.has(page) ? 0 : WRITABLE));
    this.mmu.tlb.drop(page);
  }

  private requireFrame(frame: number): void {
    requireWithin('frame', frame, 0, frameLimit(this.scheme) - 1, this.write);
  }

  private requireRoom(): void {
    if (this.tables.size < MOST_ENTRIES) return;
    throw new InputError(t('the tables of one MMU may hold at most {0} {0|entry|entries}', MOST_ENTRIES));
  }
}
