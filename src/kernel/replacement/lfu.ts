import type { CallContext } from '../core/context';
import { FrameHeap } from './frame-heap';
import type { FrameTable } from './frame-table';
import type { Policy } from './policy';
import * as story from './policy-story';

/** Least frequently used: the fewest references since its loading; among equals, the one loaded first. */
export class Lfu implements Policy {
  private readonly counts = new FrameHeap();
  private loads = 0;

  constructor(
    private readonly context: CallContext,
    private readonly table: FrameTable,
  ) {}

  loaded(frame: number): void {
    this.counts.add(frame, 1, this.loads++);
  }

  hit(frame: number): void {
    this.counts.setKey(frame, this.counts.keyOf(frame) + 1);
  }

  removed(frame: number): void {
    this.counts.remove(frame);
  }

  victim(): number {
    const frame = this.counts.lowest;
    this.context.observer?.(story.leastFrequent(this.table, frame, this.counts.keyOf(frame)));
    return frame;
  }

  detail(frame: number): string {
    return story.countDetail(this.counts.keyOf(frame));
  }
}
