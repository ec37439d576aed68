/** The walk through the page tables of any scheme. */
import type { Address } from '../machine/memory';
import { PRESENT, entriesAt, hasReservedBit, isLarge, pageCount, pageOf, targetOf, type Scheme } from './scheme';

/** Tables that can be walked, whether they lie in RAM, in a snapshot or in a textbook's problem. */
export interface Tables {
  readonly scheme: Scheme;
  /** The physical address of the top table. */
  readonly root: Address;
  /** One entry. It is named both by its physical address, and by its level and `keyOf`. */
  read(address: Address, level: number, key: number): number;
}

/** One entry that a walk has read. */
export interface Lookup {
  readonly level: number;
  readonly index: number;
  readonly key: number;
  readonly address: Address;
  readonly value: number;
}

export interface PageWalk {
  /** From the top table down. */
  readonly path: readonly Lookup[];
  /** The last of them: it names the frame, or it is the reason for the fault. */
  readonly last: Lookup;
  /** Undefined where the walk faults. */
  readonly physical: Address | undefined;
}

/** Follows the tables as an MMU would, but changes no bit. `address` must be below the scheme's limit. */
export function walkTables(tables: Tables, address: Address): PageWalk {
  const { scheme } = tables;
  const page = pageOf(scheme, address);
  const path: Lookup[] = [];
  for (let level = 0, table = tables.root, pages = pageCount(scheme), above = 0; ; level++) {
    const entries = entriesAt(scheme, level);
    pages /= entries;
    const key = Math.floor(page / pages);
    const index = key - above * entries;
    const at = table + index * scheme.entrySize;
    const value = tables.read(at, level, key);
    const last = { level, index, key, address: at, value };
    path.push(last);
    if (!(value & PRESENT) || hasReservedBit(scheme, level, value)) return { path, last, physical: undefined };
    table = targetOf(scheme, level, value);
    if (pages === 1 || isLarge(scheme, level, value)) {
      return { path, last, physical: table + (address - key * pages * scheme.pageSize) };
    }
    above = key;
  }
}
