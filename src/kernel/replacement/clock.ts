import type { CallContext } from '../core/context';
import type { FrameTable } from './frame-table';
import type { Policy } from './policy';
import * as story from './policy-story';

/** Second chance: a hand goes round the frames clearing use bits, and takes the first page whose bit is clear. */
export class Clock implements Policy {
  hand = 0;

  constructor(
    private readonly context: CallContext,
    private readonly table: FrameTable,
  ) {}

  victim(): number {
    const { context, table } = this;
    for (;;) {
      const frame = this.hand;
      this.hand = table.after(frame);
      if (table.isUsed(frame)) {
        table.clearUse(frame);
        context.observer?.(story.secondChance(table, frame, this.hand));
      } else if (table.isOccupied(frame)) {
        context.observer?.(story.unused(table, frame, this.hand));
        return frame;
      }
    }
  }

  describe(): { hand: number } {
    return { hand: this.hand };
  }
}
