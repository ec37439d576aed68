import { LIMITS } from '../base/limits';
import type { Checkpoint } from '../machine/checkpoint';

export interface Mark {
  readonly tick: number;
  readonly calls: number;
  readonly checkpoint: Checkpoint;
}

const MOST_MARKS = 400;

/**
 * A run's checkpoints by tick. Some are dropped to save memory, so many remain near the present and few far from it.
 */
export class Checkpoints {
  bytes = 0;
  private marks: Mark[] = [];
  /** How many checkpoints hold each shared piece. */
  private readonly holders = new Map<object, number>();

  constructor(private readonly budget: number = LIMITS.historyBytes) {}

  /** The last one for which `isEarly` is true. It must be true for all earlier ones too. */
  last(isEarly: (mark: Mark) => boolean): Mark | undefined {
    return this.marks.findLast(isEarly);
  }

  add(mark: Mark): void {
    this.marks.splice(this.marks.findLastIndex(({ tick }) => tick < mark.tick) + 1, 0, mark);
    this.account(mark, 1);
    while (this.marks.length > 2 && (this.marks.length > MOST_MARKS || this.bytes > this.budget)) {
      for (const dropped of this.marks.splice(this.leastUseful(mark.tick), 1)) this.account(dropped, -1);
    }
  }

  dropAfter(tick: number): void {
    for (const mark of this.marks) if (mark.tick > tick) this.account(mark, -1);
    this.marks = this.marks.filter((mark) => mark.tick <= tick);
  }

  /**
   * The one whose removal leaves the smallest gap, relative to its distance from `now`.
   * Never the first one or the one at `now`.
   */
  private leastUseful(now: number): number {
    let least = { index: 0, use: Infinity };
    this.marks.forEach(({ tick }, index) => {
      const before = this.marks[index - 1];
      if (!before || tick === now) return;
      const use = ((this.marks[index + 1]?.tick ?? 2 * tick) - before.tick) / Math.abs(now - tick);
      if (use < least.use) least = { index, use };
    });
    return least.index;
  }

  private account({ checkpoint }: Mark, sign: 1 | -1): void {
    for (const { bytes, shared } of checkpoint.parts) {
      this.bytes += sign * bytes;
      shared?.pieces.forEach((piece) => {
        if (!piece) return;
        const before = this.holders.get(piece) ?? 0;
        if (before + sign === 0) this.holders.delete(piece);
        else this.holders.set(piece, before + sign);
        if (before === 0 || before + sign === 0) this.bytes += sign * shared.bytesEach;
      });
    }
  }
}
