import type { Address } from '../machine/memory';
import type { WritableTables } from './mmu';
import { PRESENT, WRITABLE, entriesAt, frameNumberOf, makeEntry, type Scheme } from './scheme';
import { UNPLACED } from './textbook-scheme';
import type { Lookup } from './walk';

/** Page tables that keep only the entries that are not 0, so that a 48-bit scheme costs only what is mapped. */
export class SparseTables implements WritableTables {
  /** For each level, its entries by `keyOf`. */
  readonly levels: readonly Map<number, number>[];

  constructor(
    readonly scheme: Scheme,
    readonly root: Address,
  ) {
    this.levels = scheme.levels.map(() => new Map());
  }

  get size(): number {
    return this.levels.reduce((size, entries) => size + entries.size, 0);
  }

  read(_address: Address, level: number, key: number): number {
    return this.entry(level, key);
  }

  entry(level: number, key: number): number {
    return this.levels[level]?.get(key) ?? 0;
  }

  frameOf(level: number, key: number): number {
    return frameNumberOf(this.scheme, this.entry(level, key));
  }

  write({ level, key }: Pick<Lookup, 'level' | 'key'>, value: number): void {
    if (value === 0) this.levels[level]?.delete(key);
    else this.levels[level]?.set(key, value);
  }

  /** Writes an entry, and makes the tables above it that are missing. */
  map(level: number, key: number, frame: number, flags: number): void {
    this.write({ level, key }, makeEntry(this.scheme, frame, PRESENT | flags));
    for (; level > 0; level--) {
      key = Math.floor(key / entriesAt(this.scheme, level));
      if (this.entry(level - 1, key) !== 0) return;
      this.write({ level: level - 1, key }, PRESENT | WRITABLE | UNPLACED);
    }
  }
}
