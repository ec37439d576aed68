import { withRoom } from './grow';

export const NONE = -1;

const GOLDEN_RATIO = 0x9e3779b1;
/** Buckets for each page. With so many empty, a search seldom looks at a second one. */
const SPREAD = 4;

/** Which frame holds a page: a hash table with linear probing, for page numbers up to 2^53. */
export class PageIndex {
  count = 0;
  private pages = new Float64Array(0);
  /** Frame numbers, or NONE. The length is a power of two. */
  private buckets = new Int32Array(1024).fill(NONE);
  private shift = 22;

  pageIn(frame: number): number {
    return this.pages[frame] ?? 0;
  }

  /** The frame that holds `page`, or NONE. */
  find(page: number): number {
    for (let bucket = this.home(page); ; bucket = this.after(bucket)) {
      const frame = this.buckets[bucket] ?? NONE;
      if (frame === NONE || this.pages[frame] === page) return frame;
    }
  }

  add(page: number, frame: number): void {
    this.pages = withRoom(this.pages, frame);
    this.pages[frame] = page;
    if (++this.count * SPREAD > this.buckets.length) this.double();
    this.place(frame);
  }

  /** Entries that had to pass the emptied bucket move back, so that no search stops short of them. */
  remove(frame: number): void {
    const { buckets } = this;
    const mask = buckets.length - 1;
    let gap = this.home(this.pageIn(frame));
    while (buckets[gap] !== frame) gap = this.after(gap);
    for (let bucket = this.after(gap); buckets[bucket] !== NONE; bucket = this.after(bucket)) {
      const other = buckets[bucket] ?? NONE;
      const travelled = (bucket - this.home(this.pageIn(other))) & mask;
      if (travelled < ((bucket - gap) & mask)) continue;
      buckets[gap] = other;
      gap = bucket;
    }
    buckets[gap] = NONE;
    this.count--;
  }

  private place(frame: number): void {
    let bucket = this.home(this.pageIn(frame));
    while (this.buckets[bucket] !== NONE) bucket = this.after(bucket);
    this.buckets[bucket] = frame;
  }

  private double(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(2 * old.length).fill(NONE);
    this.shift--;
    for (const frame of old) if (frame !== NONE) this.place(frame);
  }

  private home(page: number): number {
    const high = Math.imul(page / 2 ** 32, 0x85ebca6b);
    return Math.imul(page ^ high, GOLDEN_RATIO) >>> this.shift;
  }

  private after(bucket: number): number {
    return (bucket + 1) & (this.buckets.length - 1);
  }
}
