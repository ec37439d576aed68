/** Reads the i386's PDEs, PTEs and tables for the views that look at its RAM. page-tree.ts reads any scheme. */
import { PAGE_SIZE, type Address } from '../machine/memory';
import {
  I386,
  LARGE_PAGE_SIZE,
  PRESENT,
  TABLE_ENTRIES,
  directoryIndex,
  frameOf,
  inI386Words,
  pageOffset,
  tableIndex,
  type Walk,
} from '../translation/page-format';
import { hasReservedBit, isLarge, targetOf } from '../translation/scheme';
import type { DirectoryEntry, PageTables } from '../model/paging-state';
import { entriesIn, flagNames, foldEntries, schemeOf, walkSnapshot } from './page-tree';

/** An address's 10, 10 and 12 bits. */
export interface AddressParts {
  readonly directory: number;
  readonly table: number;
  readonly offset: number;
}

export function splitAddress(address: Address): AddressParts {
  return { directory: directoryIndex(address), table: tableIndex(address), offset: pageOffset(address) };
}

/** The virtual address that a PDE, or one of its PTEs, begins at. */
export function joinAddress(directory: number, table = 0): Address {
  return directory * LARGE_PAGE_SIZE + table * PAGE_SIZE;
}

export type EntryLevel = 'pde' | 'pte';

export interface DecodedEntry {
  readonly present: boolean;
  /** A PDE that maps a 4 MiB page. */
  readonly large: boolean;
  /** The frame, the 4 MiB page or the page table that it points at. */
  readonly frame: Address;
  /** Its low 12 bits. */
  readonly flags: number;
  /** Intel's names of the flags that are set, from bit 0 up: `P`, `R/W`, `U/S`, `A`, `D`... */
  readonly names: readonly string[];
}

export function decodeEntry(value: number, kind: EntryLevel, scheme = I386): DecodedEntry {
  const level = kind === 'pde' ? 0 : 1;
  return {
    present: (value & PRESENT) !== 0,
    large: isLarge(scheme, level, value),
    frame: targetOf(scheme, level, value),
    flags: pageOffset(value),
    names: flagNames(scheme, level, value),
  };
}

export interface Translation extends Walk, AddressParts {
  readonly large: boolean;
}

/** The walk of one address through a snapshot. A PDE that is not present reads as 0. */
export function translate(tables: PageTables, address: Address): Translation {
  const walk = inI386Words(walkSnapshot(tables, address >>> 0));
  return { large: isLarge(schemeOf(tables), 0, walk.pde), ...splitAddress(address), ...walk };
}

/** Neighbouring pages that lie in neighbouring frames and have the same flags. */
export interface MappedRun {
  /** In 4 KiB pages, so 1,024 for a 4 MiB page. */
  readonly count: number;
  readonly virtual: Address;
  readonly frame: Address;
}

/** What one PDE maps, folded into runs. Flags in `ignored`, such as A and D, do not end a run. */
export function mappedRuns(pde: DirectoryEntry, ignored = 0, scheme = I386): MappedRun[] {
  const { index, value, table } = pde;
  if (!table && isLarge(scheme, 0, value)) {
    if (hasReservedBit(scheme, 0, value)) return [];
    return [{ count: TABLE_ENTRIES, virtual: joinAddress(index), frame: targetOf(scheme, 0, value) }];
  }
  const present = entriesIn(pde).filter((pte) => pte.value & PRESENT);
  return foldEntries(scheme, present, ignored).map(({ first, count }) => ({
    count,
    virtual: joinAddress(index, first),
    frame: frameOf(table?.[first] ?? 0),
  }));
}
