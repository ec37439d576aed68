import type { PagerState, PagingCounts } from '../../model/paging-state';
import type { CallContext } from '../core/context';
import type { FrameTable } from './frame-table';
import { Frames, type FramesOptions } from './frames';
import type { Future } from './opt';
import { NONE } from './constants';
import * as story from './simulation-story';

/** A call that faults more often than this announces only its first faults and evictions. */
const MOST_NOTICES = 10_000;

/** Frames that hold only page numbers: what `simulate`, `reference` and the page traces play on. */
export class Simulation {
  references = 0;
  faults = 0;
  /** Dirty victims. */
  writes = 0;
  /** The page that the latest fault evicted, or NONE if it found an empty frame. */
  victim = NONE;
  /** Whether faults and evictions are announced. A run that no breakpoint can stop is faster without. */
  announces = true;

  readonly future: Future | undefined;
  private readonly frames: Frames;
  private readonly table: FrameTable;

  constructor(
    private readonly context: CallContext,
    options: FramesOptions,
  ) {
    this.frames = new Frames(context, options);
    this.table = this.frames.table;
    this.future = options.future;
  }

  /** Plays one reference, and tells whether it faulted. */
  reference(page: number, write: boolean): boolean {
    this.references++;
    const frame = this.table.find(page);
    if (frame === NONE) {
      this.fault(page, write);
    } else {
      this.frames.hit(frame, write);
      this.context.observer?.(story.hit(this.table, page, frame, this));
    }
    this.frames.referenced();
    return frame === NONE;
  }

  /** The page in each frame, from frame 0. */
  resident(): number[] {
    return this.table.occupied().map((frame) => this.table.pageIn(frame));
  }

  counts(): PagingCounts {
    return { references: this.references, faults: this.faults, writes: this.writes, tlbHits: 0, tlbMisses: 0 };
  }

  describe(): PagerState {
    return { ...this.frames.describe(), tlb: [], swap: [], counts: this.counts() };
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
    const { context, table } = this;
    const dirty = table.isDirty(frame);
    this.victim = table.pageIn(frame);
    if (dirty) this.writes++;
    if (this.isHeard()) context.announce('evict', story.sayEvicted(table, this.victim, frame, dirty));
    context.observer?.(story.evicted(table, this.victim, frame, dirty, this));
    this.frames.replace(frame, page, write);
    return frame;
  }

  private isHeard(): boolean {
    return this.announces && this.context.notices.length < MOST_NOTICES;
  }
}
