import type { Mmu } from '../../translation/mmu';
import type { CallContext } from '../core/context';
import { NONE } from '../replacement/constants';
import type { FramePool } from './frame-pool';
import type { MmuStory } from './mmu-story';
import type { ProblemTables } from './problem-tables';
import type { Stopwatch } from './stopwatch';

/** The parts of a problem's machine that its pager works on. */
export interface ProblemParts {
  readonly context: CallContext;
  readonly tables: ProblemTables;
  readonly mmu: Mmu;
  readonly stopwatch: Stopwatch;
  readonly story: MmuStory;
}

/** Handles the page faults of a textbook problem, and updates the tables and the TLB when the frames change. */
export class ProblemPager {
  faults = 0;
  /** How many evicted pages were dirty. */
  writes = 0;
  /** The page that the latest access evicted, or NONE. */
  victim = NONE;

  constructor(
    private readonly parts: ProblemParts,
    readonly pool: FramePool,
  ) {
    // The TLB keeps the page, because textbooks do not drop a TLB entry when a use bit is cleared.
    pool.onUseCleared = (page) => parts.tables.setUseBit(page, false);
  }

  /** Call it before an access. The first time, it refuses a frame table that no policy could start from. */
  begin(): void {
    this.victim = NONE;
    this.pool.start();
  }

  pageIn(page: number, write: boolean): void {
    const slots = this.pool.start();
    const { context, tables, stopwatch, story } = this.parts;
    tables.requireRoom();
    this.faults++;
    stopwatch.add('fault');
    context.announce('page-fault', story.sayFault(page));
    context.observer?.(story.fault(page));
    if (slots.full) this.evict(slots.victim());
    const slot = slots.load(page, write);
    const frame = this.pool.frameIn(slot);
    tables.enterPage(page, frame, 0);
    context.observer?.(story.loaded(page, frame, slot));
  }

  /** Tells the policy about an access that the MMU has allowed. `loaded` means that the page had to be loaded first. */
  referenced(page: number, write: boolean, loaded: boolean): void {
    const slots = this.pool.start();
    const slot = slots.table.find(page);
    if (!loaded) slots.hit(slot, write);
    this.parts.tables.setUseBit(page, slots.table.isUsed(slot));
    slots.referenced();
    for (let expired = slots.expired(); expired !== NONE; expired = slots.expired()) this.evict(expired);
  }

  tick(): void {
    this.pool.start().tick();
  }

  private evict(slot: number): void {
    const slots = this.pool.start();
    const { context, tables, mmu, stopwatch, story } = this.parts;
    const page = (this.victim = slots.table.pageIn(slot));
    const dirty = slots.table.isDirty(slot);
    const frame = this.pool.frameIn(slot);
    if (dirty) {
      this.writes++;
      stopwatch.add('write-back');
    }
    slots.remove(slot);
    tables.removePage(page);
    mmu.tlb.drop(page);
    context.announce('evict', story.sayEvicted(page, frame, dirty));
    context.observer?.(story.evicted(page, frame, dirty, slot));
  }
}
