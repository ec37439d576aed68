import type { PolicyName } from '../../base/policies';
import type { PagerState, PagingCounts } from '../../model/paging-state';
import type { Tlb } from '../../translation/tlb';
import type { CallContext } from '../core/context';
import type { FrameTable } from './frame-table';
import { Frames, type FramesOptions } from './frames';
import { newTlb, type TlbOptions } from './new-tlb';
import type { Future } from './opt';
import { NONE } from './constants';
import * as story from './simulation-story';

/** One call announces at most this many faults and evictions. */
const MOST_NOTICES = 10_000;

export interface SimulationOptions extends FramesOptions {
  readonly tlb?: TlbOptions;
}

interface CachedPage {
  readonly page: number;
  readonly frame: number;
}

/** Frames that hold only page numbers. `simulate`, `reference` and the page traces run on them. */
export class Simulation {
  references = 0;
  faults = 0;
  /** How many evicted pages were dirty. */
  writes = 0;
  /** The page that the latest fault evicted, or NONE if it found an empty frame. */
  victim = NONE;
  /** While this is set, each evicted page is added to it. */
  victims: number[] | undefined = undefined;
  /** Whether faults and evictions are announced. Turn it off for speed when no breakpoint can stop the run. */
  announces = true;

  readonly future: Future | undefined;
  readonly policy: PolicyName;
  private readonly frames: Frames;
  private readonly table: FrameTable;
  private readonly tlb: Tlb<CachedPage> | undefined;
  private readonly shrinks: boolean;

  constructor(
    private readonly context: CallContext,
    options: SimulationOptions,
  ) {
    const { policy, frames, window = frames } = options;
    this.shrinks = policy === 'working-set';
    // A working set never has more pages than its window has references.
    this.frames = new Frames(context, { ...options, frames: this.shrinks ? window : frames });
    this.table = this.frames.table;
    this.future = options.future;
    this.policy = policy;
    const tlb = options.tlb && newTlb<CachedPage>(options.tlb);
    this.tlb = tlb?.shape.entries ? tlb : undefined;
  }

  /** How many pages are resident. */
  get size(): number {
    return this.table.count;
  }

  get hasTlb(): boolean {
    return this.tlb !== undefined;
  }

  /** Makes one reference, and returns whether it faulted. */
  reference(page: number, write: boolean): boolean {
    return this.tlb === undefined ? this.play(page, write) : this.playThrough(this.tlb, page, write);
  }

  tick(): void {
    this.frames.tick();
  }

  /** The page in each frame that has one, from frame 0. */
  resident(): number[] {
    return this.table.occupied().map((frame) => this.table.pageIn(frame));
  }

  /** Undefined for an empty frame. */
  pageIn(frame: number): number | undefined {
    return this.table.isOccupied(frame) ? this.table.pageIn(frame) : undefined;
  }

  /** Aging's counter of each resident page. */
  counters(): number[] | undefined {
    return this.frames.counters();
  }

  counts(): PagingCounts {
    const { references, faults, writes, tlb } = this;
    return { references, faults, writes, tlbHits: tlb?.hits ?? 0, tlbMisses: tlb?.misses ?? 0 };
  }

  describe(): PagerState {
    const tlb = this.tlb?.entries().map(({ page, frame }) => ({ page, frame, entry: frame, stale: false })) ?? [];
    return { ...this.frames.describe(), tlb, tlbShape: this.tlb?.shape, swap: [], counts: this.counts() };
  }

  private playThrough(tlb: Tlb<CachedPage>, page: number, write: boolean): boolean {
    const { context, table } = this;
    const cached = tlb.lookUp(page);
    context.observer?.(story.lookedUp(table, page, tlb.setOf(page), cached !== undefined));
    const faulted = this.play(page, write);
    const dropped = tlb.keep(cached ?? { page, frame: table.find(page) }, write);
    if (!cached) context.observer?.(story.cached(table, page, tlb.setOf(page), dropped?.page));
    return faulted;
  }

  private play(page: number, write: boolean): boolean {
    this.references++;
    const frame = this.table.find(page);
    if (frame === NONE) {
      this.fault(page, write);
    } else {
      this.frames.hit(frame, write);
      this.context.observer?.(story.hit(this.table, page, frame, this));
    }
    this.frames.referenced();
    if (this.shrinks) this.shrink();
    return frame === NONE;
  }

  /** One reference has come into the window, so at most one page has left it. */
  private shrink(): void {
    const frame = this.frames.expired();
    if (frame === NONE) return;
    this.evict(frame);
    this.frames.remove(frame);
  }

  private fault(page: number, write: boolean): void {
    const { context, frames, table } = this;
    this.faults++;
    if (this.isHeard()) context.announce('page-fault', story.sayFault(table, page));
    context.observer?.(story.fault(table, page, this));
    this.victim = NONE;
    const frame = frames.full ? this.replace(frames.victim(), page, write) : frames.load(page, write);
    context.observer?.(story.loaded(table, page, frame, this));
  }

  private replace(frame: number, page: number, write: boolean): number {
    this.evict(frame);
    this.frames.replace(frame, page, write);
    return frame;
  }

  private evict(frame: number): void {
    const { context, table } = this;
    const dirty = table.isDirty(frame);
    this.victim = table.pageIn(frame);
    this.victims?.push(this.victim);
    this.tlb?.drop(this.victim);
    if (dirty) this.writes++;
    if (this.isHeard()) context.announce('evict', story.sayEvicted(table, this.victim, frame, dirty));
    context.observer?.(story.evicted(table, this.victim, frame, dirty, this));
  }

  private isHeard(): boolean {
    return this.announces && this.context.notices.length < MOST_NOTICES;
  }
}
