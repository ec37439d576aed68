import { Fifo } from './fifo';
import * as story from './policy-story';

/** Least recently used: FIFO's queue, but a hit sends its page to the end again. */
export class Lru extends Fifo {
  hit(frame: number): void {
    this.queue.moveToEnd(frame);
  }

  recall(frame: number): void {
    this.queue.moveToEnd(frame);
  }

  override victim(): number {
    this.context.observer?.(story.leastRecent(this.table, this.queue.first));
    return this.queue.first;
  }
}

/** Most recently used: LRU's queue, with the victim taken from its end. */
export class Mru extends Lru {
  override victim(): number {
    this.context.observer?.(story.mostRecent(this.table, this.queue.last));
    return this.queue.last;
  }

  override describe(): { queue: number[] } {
    return { queue: [...this.queue].reverse() };
  }
}
