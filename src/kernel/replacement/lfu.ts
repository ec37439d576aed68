import type { CallContext } from '../core/context';
import { FrameHeap } from './frame-heap';
import type { FrameTable } from './frame-table';
import type { PagePast, Policy } from './policy';
import * as story from './policy-story';

/**
 * Least frequently used: the victim has had the fewest references since it was loaded.
 * Among equals, it is the one loaded first.
 */
export class Lfu implements Policy {
  /** A key is a count multiplied by this sign. The heap gives the lowest key, so -1 selects the highest count. */
  protected readonly sign: number = 1;
  protected readonly counts = new FrameHeap();
  private loads = 0;

  constructor(
    protected readonly context: CallContext,
    protected readonly table: FrameTable,
  ) {}

  loaded(frame: number): void {
    this.counts.add(frame, this.sign, this.loads++);
  }

  hit(frame: number): void {
    this.counts.setKey(frame, this.counts.keyOf(frame) + this.sign);
  }

  removed(frame: number): void {
    this.counts.remove(frame);
  }

  recall(frame: number, { count = 1 }: PagePast): void {
    this.counts.setKey(frame, count * this.sign);
  }

  victim(): number {
    const frame = this.counts.lowest;
    this.context.observer?.(story.leastFrequent(this.table, frame, this.countOf(frame)));
    return frame;
  }

  detail(frame: number): string {
    return story.countDetail(this.countOf(frame));
  }

  protected countOf(frame: number): number {
    return Math.abs(this.counts.keyOf(frame));
  }
}

/** Most frequently used: the same counts, with the victim taken from the other end. */
export class Mfu extends Lfu {
  protected override readonly sign = -1;

  override victim(): number {
    const frame = this.counts.lowest;
    this.context.observer?.(story.mostFrequent(this.table, frame, this.countOf(frame)));
    return frame;
  }
}
