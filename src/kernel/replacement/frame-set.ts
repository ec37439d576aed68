import { withRoom } from './grow';
import { NONE } from './constants';

/**
 * A set of frames that finds its next member quickly.
 * It has one bit for each frame, and a second set that says which words are not 0.
 */
export class FrameSet {
  private words = new Int32Array(1);
  private busyWords: FrameSet | undefined = undefined;

  put(frame: number, member: boolean): void {
    const word = frame >>> 5;
    if (word > 0 && !this.busyWords) {
      this.busyWords = new FrameSet();
      this.busyWords.put(0, this.words[0] !== 0);
    }
    this.words = withRoom(this.words, word);
    const old = this.words[word] ?? 0;
    const bits = member ? old | (1 << frame) : old & ~(1 << frame);
    this.words[word] = bits;
    if ((old === 0) !== (bits === 0)) this.busyWords?.put(word, bits !== 0);
  }

  /** The first member at or after `frame`, or NONE. */
  from(frame: number): number {
    const bits = (this.words[frame >>> 5] ?? 0) >>> frame;
    if (bits !== 0) return frame + 31 - Math.clz32(bits & -bits);
    const word = this.busyWords?.from((frame >>> 5) + 1) ?? NONE;
    return word === NONE ? NONE : this.from(word * 32);
  }
}
