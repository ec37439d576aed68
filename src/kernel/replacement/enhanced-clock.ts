import type { CallContext } from '../core/context';
import { FrameSet } from './frame-set';
import type { FrameTable } from './frame-table';
import { NONE } from './constants';
import type { Policy } from './policy';
import * as story from './policy-story';

/** A clock that prefers a clean victim, which need not be written to swap. */
export class EnhancedClock implements Policy {
  hand = 0;
  /** The frames with neither bit set, so that the search for one need not pass all the others. */
  private readonly idle = new FrameSet();

  constructor(
    private readonly context: CallContext,
    private readonly table: FrameTable,
  ) {}

  loaded(frame: number): void {
    this.edited(frame);
  }

  hit(frame: number): void {
    this.idle.put(frame, false);
  }

  removed(frame: number): void {
    this.idle.put(frame, false);
  }

  edited(frame: number): void {
    this.idle.put(frame, !this.table.isUsed(frame) && !this.table.isDirty(frame));
  }

  /** The second search clears every use bit that it passes, so this loop runs at most twice. */
  victim(): number {
    for (;;) {
      const frame = this.findUnusedClean() ?? this.findUnusedDirty();
      if (frame === undefined) continue;
      this.hand = this.table.after(frame);
      this.context.observer?.(story.lowestClass(this.table, frame, this.hand));
      return frame;
    }
  }

  describe(): { hand: number } {
    return { hand: this.hand };
  }

  /** Goes once round the clock from the hand, and changes nothing. */
  private findUnusedClean(): number | undefined {
    const ahead = this.idle.from(this.hand);
    const frame = ahead === NONE ? this.idle.from(0) : ahead;
    if (frame !== NONE) return frame;
    this.context.observer?.(story.noneClean(this.table, this.hand));
    return undefined;
  }

  /** Goes once round the clock from the hand, and clears the use bits that it passes. */
  private findUnusedDirty(): number | undefined {
    const { context, table } = this;
    for (let passed = 0; passed < table.extent; passed++) {
      const frame = this.hand;
      if (table.isOccupied(frame) && !table.isUsed(frame)) return frame;
      this.hand = table.after(frame);
      if (!table.isOccupied(frame)) continue;
      table.clearUse(frame);
      this.edited(frame);
      context.observer?.(story.passedOver(table, frame, this.hand));
    }
    return undefined;
  }
}
