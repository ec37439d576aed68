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
 * The holes as a ring by address, linked both ways. It may be empty.
 *
 *        lowest                        rover
 *   .-> | m_addr, m_size | <-> ... <-> | m_addr, m_size | <-.
 *   '-------------------------------------------------------'
 */
export class FreeTable {
  lowest: Entry | undefined = undefined;
  rover: Entry | undefined = undefined;

  /** The entry after `entry` on a round that began at `first`, or undefined when the round is over. */
  following(entry: Entry, first: Entry | undefined): Entry | undefined {
    return entry.next === first ? undefined : entry.next;
  }

  /** One round, beginning at `first`. */
  from(first: Entry | undefined): Entry[] {
    const entries: Entry[] = [];
    for (let entry = first; entry; entry = this.following(entry, first)) entries.push(entry);
    return entries;
  }

  /** Adds a hole after `before`, or as the lowest. */
  insert(before: Entry | undefined, address: Address, size: number): Entry {
    const entry = new Entry(address, size);
    const prior = before ?? this.lowest?.prior;
    if (prior) {
      entry.prior = prior;
      entry.next = prior.next;
      prior.next.prior = entry;
      prior.next = entry;
    }
    if (!before) this.lowest = entry;
    this.rover ??= entry;
    return entry;
  }

  /** Takes a hole out. If the rover was on it, it moves to `heir`, or else to the next hole. */
  remove(entry: Entry, heir?: Entry): void {
    const next = entry.next === entry ? undefined : entry.next;
    entry.prior.next = entry.next;
    entry.next.prior = entry.prior;
    if (this.lowest === entry) this.lowest = next;
    if (this.rover === entry) this.rover = heir ?? next;
  }
}
