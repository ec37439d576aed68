import type { ListOrder } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';

/** One hole. The table lies outside the region, so blocks need no headers. */
export class Entry {
  next: Entry = this;
  prior: Entry = this;

  constructor(
    public address: Address,
    public size: number,
  ) {}

  get end(): Address {
    return this.address + this.size;
  }
}

/**
 * The holes as a ring, linked both ways. It may be empty.
 *
 *        head                          rover
 *   .-> | m_addr, m_size | <-> ... <-> | m_addr, m_size | <-.
 *   '-------------------------------------------------------'
 */
export class FreeTable {
  head: Entry | undefined = undefined;
  rover: Entry | undefined = undefined;

  constructor(readonly order: ListOrder) {}

  get isBySize(): boolean {
    return this.order === 'size-up' || this.order === 'size-down';
  }

  /** The entry after `entry`, or undefined when the walk around the ring is back at `first`. */
  following(entry: Entry, first: Entry | undefined): Entry | undefined {
    return entry.next === first ? undefined : entry.next;
  }

  /** All entries in the order of the ring, beginning at `first`. */
  from(first: Entry | undefined): Entry[] {
    const entries: Entry[] = [];
    for (let entry = first; entry; entry = this.following(entry, first)) entries.push(entry);
    return entries;
  }

  /** Fills an empty table with holes that are sorted by address. */
  fill(entries: Entry[]): void {
    if (this.isBySize) entries.sort((one, other) => this.compareSizes(one, other));
    for (const entry of entries) this.insert(this.head?.prior, entry);
  }

  /** Adds a hole after `before`, or as the head. */
  insert(before: Entry | undefined, entry: Entry): Entry {
    const prior = before ?? this.head?.prior;
    entry.prior = prior ?? entry;
    entry.next = prior?.next ?? entry;
    entry.next.prior = entry;
    entry.prior.next = entry;
    if (!before) this.head = entry;
    this.rover ??= entry;
    return entry;
  }

  /** Takes a hole out. A rover that was on it moves to `heir`, or else to the next hole. */
  remove(entry: Entry, heir?: Entry): void {
    const next = entry.next === entry ? undefined : entry.next;
    entry.prior.next = entry.next;
    entry.next.prior = entry.prior;
    if (this.head === entry) this.head = next;
    if (this.rover === entry) this.rover = heir ?? next;
  }

  /** Moves a hole to the front, to the back, or to where its size belongs. Returns the hole now before it. */
  reorder(entry: Entry): Entry | undefined {
    this.remove(entry, entry);
    const before =
      this.order === 'front'
        ? undefined
        : this.order === 'back'
          ? this.head?.prior
          : this.from(this.head).findLast((other) => this.compareSizes(other, entry) < 0);
    this.insert(before, entry);
    return before;
  }

  /** Holes of equal size are sorted by address. */
  private compareSizes(one: Entry, other: Entry): number {
    return (this.order === 'size-up' ? one.size - other.size : other.size - one.size) || one.address - other.address;
  }
}
