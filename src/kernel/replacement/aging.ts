import type { CallContext } from '../core/context';
import { FrameHeap } from './frame-heap';
import type { FrameTable } from './frame-table';
import type { PagePast, Policy } from './policy';
import * as story from './policy-story';

const COUNTER = 0xff;
const USED_SINCE_TICK = 0x100;

/**
 * Each page has an 8-bit counter. At a tick the counter shifts right, and the use bit comes in from the left.
 * The victim has the lowest value of these nine bits; among equals, it is the one loaded first.
 *
 *   | use bit | counter: the newest tick ... the oldest |
 */
export class Aging implements Policy {
  private readonly ages = new FrameHeap();
  private loads = 0;

  constructor(
    private readonly context: CallContext,
    private readonly table: FrameTable,
  ) {}

  loaded(frame: number): void {
    this.ages.add(frame, 0, this.loads++);
    this.edited(frame);
  }

  hit(frame: number): void {
    this.edited(frame);
  }

  removed(frame: number): void {
    this.ages.remove(frame);
  }

  edited(frame: number): void {
    this.setCounter(frame, this.counter(frame));
  }

  recall(frame: number, { counter = 0 }: PagePast): void {
    this.setCounter(frame, counter);
  }

  tick(): void {
    const { table, ages } = this;
    for (let frame = 0; frame < table.extent; frame++) {
      if (!table.isOccupied(frame)) continue;
      ages.setKey(frame, ages.keyOf(frame) >> 1);
      table.clearUse(frame);
    }
    this.context.observer?.(story.tick(table, this));
  }

  victim(): number {
    const frame = this.ages.lowest;
    this.context.observer?.(story.lowestAge(this.table, frame, this));
    return frame;
  }

  detail(frame: number): string {
    return this.counter(frame).toString(2).padStart(8, '0');
  }

  counter(frame: number): number {
    return this.ages.keyOf(frame) & COUNTER;
  }

  private setCounter(frame: number, counter: number): void {
    this.ages.setKey(frame, counter | (this.table.isUsed(frame) ? USED_SINCE_TICK : 0));
  }
}
