import { SAVE, type Saveable, type Saved } from './checkpoint';
import { PAGE_SIZE, type Address, type Memory } from './memory';

/** Addresses from `start` up to `end` that lose what is written to them. */
export interface DeadRange {
  readonly start: Address;
  readonly end: Address;
}

/** Where a PC has its video memory and ROMs instead of RAM. */
export const PC_HOLE: DeadRange = Object.freeze({ start: 0xa0000, end: 0x100000 });

const FIRST_CAPACITY = 2 * 1024 * 1024;
/** Zeros after the buffer's end, so that `words` can read the whole of a record that begins before it. */
const SPARE_BYTES = 8;

const ZERO_PAGE = new Uint8Array(PAGE_SIZE);

/** Page states. Only a write to a DIRTY page needs no bookkeeping. */
const UNTOUCHED = 0;
const SAVED = 1;
const DIRTY = 2;
const DIRTY_WITH_DEAD_BYTES = 3;

/**
 * Physical memory. One flat buffer keeps reads as fast as C's.
 * It saves the host's memory in two ways: the buffer reaches only as far as the highest write, and the host commits
 * only the pages that were written. A checkpoint copies the pages written since the last one and shares the rest.
 */
export class Ram implements Memory, Saveable {
  /** Called for every write, before it happens. Not part of a checkpoint. */
  onWrite: ((address: Address, length: number) => void) | undefined = undefined;

  words: DataView;

  private bytes: Uint8Array;
  private capacity = 0;
  private readonly states: Uint8Array;
  private savedPages: (Uint8Array | undefined)[] = [];

  constructor(
    readonly size: number,
    private readonly dead: readonly DeadRange[] = [],
    /** Zeroed memory of this size that something else, such as WebAssembly, works on too. See `willWrite`. */
    buffer = new ArrayBuffer(0),
  ) {
    this.bytes = new Uint8Array(buffer);
    this.words = new DataView(buffer);
    this.states = new Uint8Array(Math.ceil(size / PAGE_SIZE));
  }

  covers(address: Address, length: number): boolean {
    return address >= 0 && address + length <= this.size;
  }

  reachesHole(start: Address, end: Address): boolean {
    return this.dead.includes(PC_HOLE) && start < PC_HOLE.end && end > PC_HOLE.start;
  }

  read8(address: Address): number {
    return this.bytes[address] ?? 0;
  }

  read16(address: Address): number {
    return this.read8(address) | (this.read8(address + 1) << 8);
  }

  read32(address: Address): number {
    if (address >= 0 && address <= this.capacity - 4) return this.words.getUint32(address, true);
    return this.read16(address) + this.read16(address + 2) * 0x10000;
  }

  /** A copy of these bytes. */
  read(address: Address, length: number): Uint8Array {
    const copy = new Uint8Array(length);
    if (address >= 0) copy.set(this.bytes.subarray(address, address + length));
    return copy;
  }

  write8(address: Address, value: number): void {
    this.fill(address, value, 1);
  }

  write16(address: Address, value: number): void {
    this.write(address, Uint8Array.of(value, value >>> 8));
  }

  write32(address: Address, value: number): void {
    const insideOnePage = address >>> 0 === address && (address & (PAGE_SIZE - 1)) <= PAGE_SIZE - 4;
    if (insideOnePage && this.states[address >>> 12] === DIRTY) {
      this.onWrite?.(address, 4);
      this.words.setUint32(address, value, true);
    } else {
      this.write(address, Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24));
    }
  }

  write(address: Address, data: Uint8Array): void {
    const length = this.open(address, data.length);
    if (length === 0) return;
    this.bytes.set(length < data.length ? data.subarray(0, length) : data, address);
    this.loseDeadBytes(address, length);
  }

  fill(address: Address, byte: number, wanted: number): void {
    if ((byte & 0xff) === 0 && this.isUntouched(address, wanted)) return this.onWrite?.(address, wanted);
    const length = this.open(address, wanted);
    if (length === 1) this.bytes[address] = byte;
    else this.bytes.fill(byte, address, address + length);
    this.loseDeadBytes(address, length);
  }

  copy(to: Address, from: Address, wanted: number): void {
    if (this.isUntouched(from, wanted)) return this.fill(to, 0, wanted);
    if (from < 0 || from + wanted > this.capacity) return this.write(to, this.read(from, wanted));
    const length = this.open(to, wanted);
    this.bytes.copyWithin(to, from, from + length);
    this.loseDeadBytes(to, length);
  }

  /** Must come before each write that goes straight to the buffer. */
  willWrite(address: Address, length: number): void {
    const page = address >>> 12;
    if (this.states[page] === DIRTY && (address + length - 1) >>> 12 === page) this.onWrite?.(address, length);
    else this.open(address, length);
  }

  /** The first address from `address` on where a probe could fail, or be seen by `onWrite`. */
  goodUntil(address: Address): Address {
    let page = Math.floor(address / PAGE_SIZE);
    while (this.onWrite && page * PAGE_SIZE < this.capacity && this.states[page] === UNTOUCHED) page++;
    const watched = this.onWrite && page * PAGE_SIZE < this.capacity ? page * PAGE_SIZE : this.size;
    const dead = this.dead.filter(({ end }) => end > address).map(({ start }) => start);
    return Math.max(address, Math.min(watched, ...dead));
  }

  /** Writes `pattern`, reads it back and restores the two bytes, without committing a page that nothing uses. */
  keeps16(address: Address, pattern: number): boolean {
    if (this.isUntouched(address, 2)) return this.covers(address, 2) && !this.hasDeadBytes(address, 2);
    const original = this.read16(address);
    this.write16(address, pattern);
    const kept = this.read16(address) === pattern;
    this.write16(address, original);
    return kept;
  }

  [SAVE](): Saved {
    for (let page = 0; page * PAGE_SIZE < this.capacity; page++) {
      if ((this.states[page] ?? UNTOUCHED) < DIRTY) continue;
      // A probe leaves every page as it found it, and those need no copy.
      const isZero = Buffer.compare(this.page(page), ZERO_PAGE) === 0;
      this.savedPages[page] = isZero ? ZERO_PAGE : this.page(page).slice();
      this.states[page] = SAVED;
    }
    const pages = this.savedPages.slice();
    return {
      bytes: pages.length * 8,
      shared: { pieces: pages, bytesEach: PAGE_SIZE },
      restore: () => this.restore(pages),
    };
  }

  private restore(pages: readonly (Uint8Array | undefined)[]): void {
    for (let page = 0; page * PAGE_SIZE < this.capacity; page++) {
      const wanted = pages[page];
      if ((this.states[page] ?? UNTOUCHED) < DIRTY && this.savedPages[page] === wanted) continue;
      if (wanted) this.page(page).set(wanted);
      else this.page(page).fill(0);
      this.states[page] = wanted ? SAVED : UNTOUCHED;
    }
    this.savedPages = pages.slice();
  }

  private page(page: number): Uint8Array {
    return this.bytes.subarray(page * PAGE_SIZE, (page + 1) * PAGE_SIZE);
  }

  private isUntouched(address: Address, length: number): boolean {
    const end = Math.min(address + length, this.capacity);
    for (let page = Math.floor(address / PAGE_SIZE); page * PAGE_SIZE < end; page++) {
      if (this.states[page]) return false;
    }
    return true;
  }

  /** Prepares a range for writing, and returns how much of it exists. */
  private open(address: Address, wanted: number): number {
    const length = address < 0 ? 0 : Math.min(wanted, this.size - address);
    if (length <= 0) return 0;
    this.onWrite?.(address, length);
    if (address + length > this.capacity) this.grow(address + length);
    for (let page = address >>> 12; page * PAGE_SIZE < address + length; page++) {
      if (this.states[page] === DIRTY) continue;
      const whole = this.covers(page * PAGE_SIZE, PAGE_SIZE) && !this.hasDeadBytes(page * PAGE_SIZE, PAGE_SIZE);
      this.states[page] = whole ? DIRTY : DIRTY_WITH_DEAD_BYTES;
    }
    return length;
  }

  private grow(needed: number): void {
    const capacity = Math.min(this.size, Math.max(FIRST_CAPACITY, 2 ** Math.ceil(Math.log2(needed))));
    if (capacity > this.bytes.length) {
      const bytes = new Uint8Array(new ArrayBuffer(capacity + SPARE_BYTES), 0, capacity);
      for (let page = 0; page * PAGE_SIZE < this.capacity; page++) {
        if (this.states[page] !== UNTOUCHED) bytes.set(this.page(page), page * PAGE_SIZE);
      }
      this.bytes = bytes;
      this.words = new DataView(bytes.buffer);
    }
    this.capacity = capacity;
  }

  private hasDeadBytes(address: Address, length: number): boolean {
    for (const { start, end } of this.dead) if (address < end && start < address + length) return true;
    return false;
  }

  private loseDeadBytes(address: Address, length: number): void {
    for (const { start, end } of this.dead) {
      if (address >= end || start >= address + length) continue;
      this.bytes.fill(0, Math.max(start, address), Math.min(end, address + length));
    }
  }
}
