import type { CallContext } from '../core/context';
import { FrameHeap } from './frame-heap';
import type { FrameTable } from './frame-table';
import type { Policy } from './policy';
import * as story from './policy-story';

/**
 * Not recently used: the victim is in the lowest class; among equals, it is the one loaded first.
 * A tick clears every use bit.
 *
 *   class = 2 * use bit + dirty bit
 */
export class Nru implements Policy {
  private readonly classes = new FrameHeap();
  private loads = 0;

  constructor(
    private readonly context: CallContext,
    private readonly table: FrameTable,
  ) {}

  loaded(frame: number): void {
    this.classes.add(frame, this.classOf(frame), this.loads++);
  }

  hit(frame: number): void {
    this.edited(frame);
  }

  removed(frame: number): void {
    this.classes.remove(frame);
  }

  edited(frame: number): void {
    this.classes.setKey(frame, this.classOf(frame));
  }

  tick(): void {
    const { table } = this;
    for (let frame = 0; frame < table.extent; frame++) {
      if (!table.isUsed(frame)) continue;
      table.clearUse(frame);
      this.edited(frame);
    }
    this.context.observer?.(story.useBitsCleared());
  }

  victim(): number {
    const frame = this.classes.lowest;
    this.context.observer?.(story.notRecent(this.table, frame, this.classOf(frame)));
    return frame;
  }

  detail(frame: number): string {
    return story.classDetail(this.classOf(frame));
  }

  private classOf(frame: number): number {
    return (this.table.isUsed(frame) ? 2 : 0) + (this.table.isDirty(frame) ? 1 : 0);
  }
}
