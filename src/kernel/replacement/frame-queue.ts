import { withRoom } from './grow';
import { NONE } from './constants';

/** Frames in a doubly linked list, so that any of them can leave it in one step. */
export class FrameQueue {
  first = NONE;
  last = NONE;
  private previous = new Int32Array(0);
  private next = new Int32Array(0);

  append(frame: number): void {
    if (frame >= this.next.length) {
      this.previous = withRoom(this.previous, frame);
      this.next = withRoom(this.next, frame);
    }
    this.previous[frame] = this.last;
    this.next[frame] = NONE;
    if (this.last === NONE) this.first = frame;
    else this.next[this.last] = frame;
    this.last = frame;
  }

  remove(frame: number): void {
    const before = this.previous[frame] ?? NONE;
    const after = this.next[frame] ?? NONE;
    if (before === NONE) this.first = after;
    else this.next[before] = after;
    if (after === NONE) this.last = before;
    else this.previous[after] = before;
  }

  moveToEnd(frame: number): void {
    if (frame === this.last) return;
    this.remove(frame);
    this.append(frame);
  }

  toArray(): number[] {
    const frames: number[] = [];
    for (let frame = this.first; frame !== NONE; frame = this.next[frame] ?? NONE) frames.push(frame);
    return frames;
  }
}
