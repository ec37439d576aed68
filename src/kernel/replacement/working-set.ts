import type { CallContext } from '../core/context';
import { NONE } from './constants';
import type { FrameTable } from './frame-table';
import { withRoom } from './grow';
import { Lru } from './lru';
import * as story from './policy-story';

/**
 * Denning's working set: a page stays while it is among the last `window` references.
 * If a fault still finds every frame in use, the victim is the page that would leave next, as under LRU.
 */
export class WorkingSet extends Lru {
  private references = 0;
  /** By frame: how many references came before the last one to its page. */
  private lastUse = new Float64Array(0);

  constructor(
    context: CallContext,
    table: FrameTable,
    private readonly window: number,
  ) {
    super(context, table);
  }

  override loaded(frame: number): void {
    super.loaded(frame);
    this.lastUse = withRoom(this.lastUse, frame);
    this.lastUse[frame] = this.references;
  }

  override hit(frame: number): void {
    super.hit(frame);
    this.lastUse[frame] = this.references;
  }

  referenced(): void {
    this.references++;
  }

  expired(): number {
    const frame = this.queue.first;
    if (frame === NONE || this.references - (this.lastUse[frame] ?? 0) <= this.window) return NONE;
    this.context.observer?.(story.outsideWindow(this.table, frame, this.window));
    return frame;
  }

  override victim(): number {
    this.context.observer?.(story.nextToLeave(this.table, this.queue.first, this.window));
    return this.queue.first;
  }

  detail(frame: number): string {
    return story.lastUseDetail((this.lastUse[frame] ?? 0) + 1);
  }
}
