import type { CallContext } from '../core/context';
import { LinkedQueue } from './linked-queue';
import type { FrameTable } from './frame-table';
import type { Policy } from './policy';
import * as story from './policy-story';

/** First in, first out: pages queue in the order of their loading, and a hit changes nothing. */
export class Fifo implements Policy {
  protected readonly queue = new LinkedQueue();

  constructor(
    protected readonly context: CallContext,
    protected readonly table: FrameTable,
  ) {}

  loaded(frame: number): void {
    this.queue.append(frame);
  }

  removed(frame: number): void {
    this.queue.remove(frame);
  }

  victim(): number {
    this.context.observer?.(story.oldest(this.table, this.queue.first));
    return this.queue.first;
  }

  describe(): { queue: number[] } {
    return { queue: [...this.queue] };
  }
}
