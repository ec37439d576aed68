import { nextPage } from '../../decode/bitmap';
import type { Address } from '../../machine/memory';
import { bitmapBytes } from './layout';
import { WatchedRam } from './watched-ram';

/**
 * A bit for each page of a pool, in RAM. Page i is bit `i % 8` of byte `i / 8`, and 1 means used.
 *
 *   1111111111 0011010001 0000000000
 *              ^low       ^high
 *
 * Searches skip what lies outside `low` and `high`. All pages below `low` are used, and all from `high` on are free.
 * Both are reset when a lab or the debugger writes to the bitmaps.
 */
export class Bitmap {
  private low = 0;
  private high = 0;
  private editsSeen = -1;

  constructor(
    private readonly ram: WatchedRam,
    readonly address: Address,
    readonly pages: number,
  ) {}

  isUsed(page: number): boolean {
    return (this.ram.read8(this.address + (page >>> 3)) & (1 << (page & 7))) !== 0;
  }

  set(first: number, count: number, used: boolean): void {
    const end = first + count;
    for (let page = first; page < end; page = (page | 7) + 1) {
      const address = this.address + (page >>> 3);
      const bits = (2 ** Math.min(8, end - page) - 1) << (page & 7);
      const byte = this.ram.read8(address);
      this.ram.fillUnwatched(address, (used ? byte | bits : byte & ~bits) & 0xff, 1);
    }
    if (used) this.high = Math.max(this.high, end);
    else this.low = Math.min(this.low, first);
  }

  /** The first free page at or after `from`, or else `pages`. */
  nextFree(from: number): number {
    this.heedEdits();
    const page = nextPage(this.ram, this.address, false, Math.max(from, this.low), this.pages);
    if (from <= this.low) this.low = page;
    return page;
  }

  /** The first used page at or after `from`, or else `pages`. */
  nextUsed(from: number): number {
    this.heedEdits();
    const page = nextPage(this.ram, this.address, true, from, this.high);
    if (page < this.high) return page;
    this.high = Math.min(this.high, from);
    return this.pages;
  }

  /** Where the hole that holds `page` begins; `page` itself if it is used. */
  holeStart(page: number): number {
    if (page >= this.pages || this.isUsed(page)) return page;
    while (page > 0 && !this.isUsed(page - 1)) {
      const wordIsFree = page % 32 === 0 && this.ram.read32(this.address + page / 8 - 4) === 0;
      page -= wordIsFree ? 32 : 1;
    }
    return page;
  }

  /** Whether `count` pages are free, even if they are not contiguous. */
  hasFree(count: number): boolean {
    for (let end = 0; count > 0;) {
      const first = this.nextFree(end);
      if (first === this.pages) return false;
      end = this.nextUsed(first);
      count -= end - first;
    }
    return true;
  }

  /** A copy outside the machine, on which releases can be tried. Bits past `high` are not copied, and read as 0. */
  draft(): Bitmap {
    this.heedEdits();
    const bytes = this.ram.read(this.address, bitmapBytes(this.high));
    const ram = new WatchedRam(bytes.length);
    ram.write(0, bytes);
    return Object.assign(new Bitmap(ram, 0, this.pages), { low: this.low, high: this.high, editsSeen: ram.edits });
  }

  private heedEdits(): void {
    if (this.editsSeen === this.ram.edits) return;
    this.editsSeen = this.ram.edits;
    this.low = 0;
    this.high = this.pages;
  }
}
