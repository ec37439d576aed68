import { withRoom } from './grow';

/** Frames in a binary heap: the lowest key first, and among equal keys the lowest rank. A change costs O(log n). */
export class FrameHeap {
  private size = 0;
  private frames = new Int32Array(0);
  /** These three are indexed by frame. */
  private places = new Int32Array(0);
  private keys = new Float64Array(0);
  private ranks = new Float64Array(0);

  get lowest(): number {
    return this.frameAt(0);
  }

  keyOf(frame: number): number {
    return this.keys[frame] ?? 0;
  }

  add(frame: number, key: number, rank: number): void {
    if (frame >= this.places.length) {
      this.frames = withRoom(this.frames, frame);
      this.places = withRoom(this.places, frame);
      this.keys = withRoom(this.keys, frame);
      this.ranks = withRoom(this.ranks, frame);
    }
    this.keys[frame] = key;
    this.ranks[frame] = rank;
    this.settle(frame, this.size++);
  }

  setKey(frame: number, key: number): void {
    if (key === this.keys[frame]) return;
    this.keys[frame] = key;
    this.settle(frame, this.places[frame] ?? 0);
  }

  remove(frame: number): void {
    const last = this.frameAt(--this.size);
    if (last !== frame) this.settle(last, this.places[frame] ?? 0);
  }

  /** Moves `frame` up or down from `place` to where it belongs. */
  private settle(frame: number, place: number): void {
    while (place > 0 && this.precedes(frame, this.frameAt((place - 1) >> 1))) {
      this.put(this.frameAt((place - 1) >> 1), place);
      place = (place - 1) >> 1;
    }
    for (let child = 2 * place + 1; child < this.size; child = 2 * place + 1) {
      if (child + 1 < this.size && this.precedes(this.frameAt(child + 1), this.frameAt(child))) child++;
      if (!this.precedes(this.frameAt(child), frame)) break;
      this.put(this.frameAt(child), place);
      place = child;
    }
    this.put(frame, place);
  }

  private precedes(one: number, other: number): boolean {
    const key = this.keyOf(one);
    const otherKey = this.keyOf(other);
    return key === otherKey ? (this.ranks[one] ?? 0) < (this.ranks[other] ?? 0) : key < otherKey;
  }

  private frameAt(place: number): number {
    return this.frames[place] ?? 0;
  }

  private put(frame: number, place: number): void {
    this.frames[place] = frame;
    this.places[frame] = place;
  }
}
