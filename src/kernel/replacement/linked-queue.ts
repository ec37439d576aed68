import { withRoom } from './grow';
import { NONE } from './constants';

/** Small integers, such as frame numbers, in a doubly linked list, so that any of them can leave it in one step. */
export class LinkedQueue {
  first = NONE;
  last = NONE;
  private previous = new Int32Array(0);
  private next = new Int32Array(0);

  append(item: number): void {
    if (item >= this.next.length) {
      this.previous = withRoom(this.previous, item);
      this.next = withRoom(this.next, item);
    }
    this.previous[item] = this.last;
    this.next[item] = NONE;
    if (this.last === NONE) this.first = item;
    else this.next[this.last] = item;
    this.last = item;
  }

  remove(item: number): void {
    const before = this.previous[item] ?? NONE;
    const after = this.next[item] ?? NONE;
    if (before === NONE) this.first = after;
    else this.next[before] = after;
    if (after === NONE) this.last = before;
    else this.previous[after] = before;
  }

  moveToEnd(item: number): void {
    if (item === this.last) return;
    this.remove(item);
    this.append(item);
  }

  /** The caller may remove the current item during the loop. */
  *[Symbol.iterator](): Iterator<number> {
    for (let item = this.first; item !== NONE; item = this.next[item] ?? NONE) yield item;
  }
}
