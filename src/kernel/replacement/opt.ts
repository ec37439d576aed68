import type { CallContext } from '../core/context';
import { FrameHeap } from './frame-heap';
import type { FrameTable } from './frame-table';
import { withRoom } from './grow';
import { NONE } from './constants';
import { PageIndex } from './page-index';
import type { Policy } from './policy';
import * as story from './policy-story';

/** A whole reference string, known in advance. It is frozen, so checkpoints and simulations can share it. */
export interface Future {
  readonly pages: ArrayLike<number>;
  /** For each reference, the position of the next one to the same page, or NONE. */
  readonly nextUse: Int32Array;
}

/** `pages` must not change afterwards. */
export function futureOf(pages: ArrayLike<number>): Future {
  const nextUse = new Int32Array(pages.length).fill(NONE);
  const seen = new PageIndex();
  let lastUse = new Int32Array(0);
  for (let position = 0; position < pages.length; position++) {
    const page = pages[position] ?? 0;
    let id = seen.find(page);
    if (id === NONE) {
      id = seen.count;
      seen.add(page, id);
      lastUse = withRoom(lastUse, id);
    } else {
      nextUse[lastUse[id] ?? 0] = position;
    }
    lastUse[id] = position;
  }
  return Object.freeze({ pages, nextUse });
}

/**
 * Belady's optimum: the victim is the page whose next use is furthest away.
 * Among pages that are never used again, it is the one loaded last.
 */
export class Opt implements Policy {
  /** Keys and ranks are negated, since the heap gives the lowest. */
  private readonly nextUses = new FrameHeap();
  private position = 0;

  constructor(
    private readonly context: CallContext,
    private readonly table: FrameTable,
    private readonly future: Future,
  ) {}

  loaded(frame: number): void {
    this.nextUses.add(frame, -this.nextUse(), -this.position);
  }

  hit(frame: number): void {
    this.nextUses.setKey(frame, -this.nextUse());
  }

  referenced(): void {
    this.position++;
  }

  removed(frame: number): void {
    this.nextUses.remove(frame);
  }

  victim(): number {
    const frame = this.nextUses.lowest;
    this.context.observer?.(story.furthest(this.table, frame, -this.nextUses.keyOf(frame)));
    return frame;
  }

  detail(frame: number): string {
    return story.nextUseDetail(-this.nextUses.keyOf(frame));
  }

  /** When the page that is being referenced now will be referenced again. */
  private nextUse(): number {
    const position = this.future.nextUse[this.position] ?? NONE;
    return position === NONE ? Infinity : position;
  }
}
