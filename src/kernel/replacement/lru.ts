import type { CallContext } from '../context';
import { LinkedQueue } from './linked-queue';
import type { FrameTable } from './frame-table';
import type { Policy } from './policy';
import * as story from './policy-story';

/** Least recently used: every reference sends its page to the end of the queue, and the victim is the first. */
export class Lru implements Policy {
  protected readonly queue = new LinkedQueue();

  constructor(
    protected readonly context: CallContext,
    protected readonly table: FrameTable,
  ) {}

  loaded(frame: number): void {
    this.queue.append(frame);
  }

  hit(frame: number): void {
    this.queue.moveToEnd(frame);
  }

  removed(frame: number): void {
    this.queue.remove(frame);
  }

  victim(): number {
    this.context.observer?.(story.leastRecent(this.table, this.queue.first));
    return this.queue.first;
  }

  describe(): { queue: number[] } {
    return { queue: [...this.queue] };
  }
}

/** Most recently used: the same queue, with the victim taken from its end. */
export class Mru extends Lru {
  override victim(): number {
    this.context.observer?.(story.mostRecent(this.table, this.queue.last));
    return this.queue.last;
  }

  override describe(): { queue: number[] } {
    return { queue: [...this.queue].reverse() };
  }
}
