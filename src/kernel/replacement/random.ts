import { Random } from '../../base/random';
import type { CallContext } from '../core/context';
import type { FrameTable } from './frame-table';
import type { Policy } from './policy';
import * as story from './policy-story';

/** Any page may be the victim. The generator is seeded, so every run chooses the same victims. */
export class RandomChoice implements Policy {
  private readonly random = new Random();

  constructor(
    private readonly context: CallContext,
    private readonly table: FrameTable,
  ) {}

  victim(): number {
    let frame: number;
    do frame = this.random.below(this.table.extent);
    while (!this.table.isOccupied(frame));
    this.context.observer?.(story.drawn(this.table, frame));
    return frame;
  }
}
