import { NONE } from './constants';
import { withRoom } from './grow';

/** The number of buckets for each page. Most buckets stay empty, so a chain rarely has more than one frame. */
const SPREAD = 4;

/** Which frame holds a page: a hash table, chained through the frames, for page numbers up to 2^53. */
export class PageIndex {
  count = 0;
  /** The first frame of each chain, or NONE. The length is a power of two. */
  private buckets: Int32Array;
  private shift: number;
  /** These three are indexed by frame. */
  private pages = new Float64Array(0);
  private homes = new Int32Array(0);
  private links = new Int32Array(0);

  /** It begins with `2 ** bits` buckets. */
  constructor(bits = 10) {
    this.buckets = new Int32Array(2 ** bits).fill(NONE);
    this.shift = 32 - bits;
  }

  pageIn(frame: number): number {
    return this.pages[frame] ?? 0;
  }

  /** The frame that holds `page`, or NONE. */
  find(page: number): number {
    let frame = this.buckets[this.home(page)] ?? NONE;
    while (frame !== NONE && this.pages[frame] !== page) frame = this.links[frame] ?? NONE;
    return frame;
  }

  add(page: number, frame: number): void {
    if (frame >= this.pages.length) this.grow(frame);
    this.count++;
    this.link(page, frame);
  }

  remove(frame: number): void {
    this.count--;
    this.unlink(frame);
  }

  replace(frame: number, page: number): void {
    this.unlink(frame);
    this.link(page, frame);
  }

  private link(page: number, frame: number): void {
    const home = this.home(page);
    this.pages[frame] = page;
    this.homes[frame] = home;
    this.links[frame] = this.buckets[home] ?? NONE;
    this.buckets[home] = frame;
  }

  private unlink(frame: number): void {
    const { buckets, links } = this;
    const home = this.homes[frame] ?? 0;
    const after = links[frame] ?? NONE;
    let before = buckets[home] ?? NONE;
    if (before === frame) {
      buckets[home] = after;
    } else {
      while (links[before] !== frame) before = links[before] ?? NONE;
      links[before] = after;
    }
  }

  private grow(frame: number): void {
    const { buckets, links } = this;
    this.pages = withRoom(this.pages, frame);
    this.homes = withRoom(this.homes, frame);
    this.links = withRoom(links, frame);
    this.shift = Math.min(this.shift, Math.clz32(SPREAD * this.pages.length - 1));
    this.buckets = new Int32Array(2 ** (32 - this.shift)).fill(NONE);
    for (const first of buckets) {
      for (let old = first; old !== NONE; old = links[old] ?? NONE) this.link(this.pageIn(old), old);
    }
  }

  /** Fibonacci hashing, after the high half of the page number has been mixed into the low half. */
  private home(page: number): number {
    const folded = page < 2 ** 32 ? page : page ^ Math.imul(page / 2 ** 32, 0x85ebca6b);
    return (Math.imul(folded, 0x9e3779b1) >>> this.shift) | 0;
  }
}
