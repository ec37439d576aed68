import { wordsOf, type Address, type Memory } from '../../../machine/memory';
import { readAhead } from '../../../machine/read-ahead';

export const EMB_BYTES = 8;
const NEXT = 4;

/**
 * The free blocks of a dPartition, in RAM and sorted by address.
 * The handle has the shape of an EMB, so the code treats it as the EMB before the first hole.
 *
 *   handle | size | firstFreeStart |
 *   free   | size | nextStart | ...
 *   used   | size | payload ...
 *
 * Every size and link is checked when it is read, so a walk always ends.
 * Callers must read all that they need before the first write, so that a refused call changes nothing.
 */
export class EmbChain {
  /** The EMB at which next fit begins, or 0 while the chain is empty. The handle has no room for it. */
  rover: Address = 0;
  /** How many holes the latest walk passed. */
  passed = 0;

  constructor(
    private readonly memory: Memory,
    readonly handle: Address,
    private readonly end: Address,
    private readonly owner: { refuse(): never },
  ) {}

  /** Writes the handle, and one EMB for all the rest. */
  format(): void {
    const first = this.handle + EMB_BYTES;
    this.write(this.handle, this.end - this.handle, first);
    this.write(first, this.end - first, 0);
    this.rover = first;
  }

  checkHandle(): void {
    if (this.memory.read32(this.handle) !== this.end - this.handle) this.owner.refuse();
  }

  size(emb: Address): number {
    const size = this.memory.read32(emb);
    if (size < EMB_BYTES || size > this.end - emb) this.owner.refuse();
    return size;
  }

  /** The EMB that follows `emb`, or 0. */
  next(emb: Address): Address {
    const next = this.memory.read32(emb + NEXT);
    if (next !== 0 && (next < emb + EMB_BYTES || next > this.end - EMB_BYTES)) this.owner.refuse();
    return next;
  }

  /**
   * Walks forward from `from`, past the holes that lie below `limit` and are smaller than `needed`.
   * Returns the last one passed, or `from`. An allocator spends most of its time in this loop.
   * So the loop only stops at an EMB that looks wrong, and the full check comes after the loop.
   */
  pass(from: Address, limit: Address, needed: number, tell?: (emb: Address, size: number) => void): Address {
    const words = wordsOf(this.memory);
    // `>>> 0` changes no value here, but lets the compiler keep these in registers as integers.
    const bound = Math.min(limit, Math.min(this.end, words.byteLength) - EMB_BYTES + 1) >>> 0;
    const enough = Math.min(needed, this.end - this.handle) >>> 0;
    let last = from >>> 0;
    let passed = 0;
    for (;;) {
      const emb = words.getUint32(last + NEXT, true);
      if (emb < last + EMB_BYTES || emb >= bound) break;
      const size = words.getUint32(emb, true);
      if (size < EMB_BYTES || size >= enough) break;
      tell?.(emb, size);
      readAhead(words, bound, passed, emb); // Only for speed; it changes nothing.
      passed++;
      last = emb;
    }
    this.passed = passed;
    const stop = this.next(last);
    if (stop !== 0 && stop < limit) this.size(stop);
    return last;
  }

  /** The last EMB below `address`, or the handle. */
  before(address: Address, tell?: (emb: Address, size: number) => void): Address {
    return this.pass(this.handle, address, this.end, tell);
  }

  /** Where the hole at `emb`, or the handle, ends. */
  endOf(emb: Address): Address {
    return emb + (emb === this.handle ? EMB_BYTES : this.size(emb));
  }

  /** Returns the size of a hole, which must not overlap the next hole. */
  checkHole(emb: Address): number {
    const size = this.size(emb);
    const next = this.next(emb);
    if (next !== 0 && next < emb + size) this.owner.refuse();
    return size;
  }

  /** Whether the hole at `emb` ends exactly at `address`. */
  touches(emb: Address, address: Address): boolean {
    return emb !== this.handle && emb + this.size(emb) === address;
  }

  /** Makes `size` bytes at `emb` a hole, and links it in after `before`. */
  insert(before: Address, emb: Address, size: number): void {
    this.write(emb, size, this.next(before));
    this.memory.write32(before + NEXT, emb);
    if (this.rover === 0) this.rover = emb;
  }

  /** Makes one hole of two that touch, and returns its size. */
  merge(low: Address, high: Address): number {
    const size = this.size(low) + this.size(high);
    this.write(low, size, this.next(high));
    if (this.rover === high) this.rover = low;
    return size;
  }

  /** Takes `taken` bytes off the low end of `emb`. Its EMB moves up, or leaves the chain if nothing is left. */
  cut(before: Address, emb: Address, taken: number): void {
    const left = this.size(emb) - taken;
    const next = this.next(emb);
    if (left > 0) this.write(emb + taken, left, next);
    const successor = left > 0 ? emb + taken : next;
    this.memory.write32(before + NEXT, successor);
    if (this.rover === emb) this.rover = successor || this.memory.read32(this.handle + NEXT);
  }

  private write(emb: Address, size: number, next: Address): void {
    this.memory.write32(emb, size);
    this.memory.write32(emb + NEXT, next);
  }
}
