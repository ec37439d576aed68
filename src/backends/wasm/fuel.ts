/** Ends an endless loop by counting what it does. No clock is read, so a run ends the same way on every computer. */
import type { Address } from '../../machine/memory';
import { Halt } from './halt';

/** Each millisecond of a time limit allows this many lines. */
const LINES_PER_MS = 1000;
/** When the fuel is gone, this many more lines are watched to see which loop is the endless one. */
const SAMPLE = 5000;

export class Fuel {
  private left = 0;
  private sample = 0;
  /** The outermost loop that has gone round during the sample. */
  private loop = { depth: Infinity, at: 0 };

  fill(patienceMs: number, roughly: boolean): void {
    this.left = patienceMs * LINES_PER_MS;
    this.sample = roughly ? 0 : SAMPLE;
    this.loop.depth = Infinity;
  }

  burn(lines: number): void {
    if ((this.left -= lines) < -2 * this.sample) throw new Halt({ kind: 'hang' });
  }

  /** At the head of a loop. */
  goRound(depth: number, at: Address): void {
    if (this.left < 0) {
      const { loop } = this;
      if (this.left < -this.sample && depth === loop.depth && at === loop.at) throw new Halt({ kind: 'hang' });
      const isOuter = depth < loop.depth || (depth === loop.depth && at < loop.at);
      if (isOuter && this.left >= -this.sample) Object.assign(loop, { depth, at });
    }
    this.burn(1);
  }
}
