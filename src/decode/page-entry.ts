/** Reads PDEs, PTEs and `PageTables` snapshots for views and pictures. */
import { PAGE_SIZE, type Address } from '../machine/memory';
import {
  LARGE,
  LARGE_PAGE_SIZE,
  PRESENT,
  TABLE_ENTRIES,
  directoryIndex,
  frameInLargePage,
  frameOf,
  pageOffset,
  pdeAddress,
  pteAddress,
  tableIndex,
  walk,
  type Walk,
} from '../translation/page-format';
import type { DirectoryEntry, PageTables } from '../model/paging-state';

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

const FLAG_NAMES = {
  pde: ['P', 'R/W', 'U/S', 'PWT', 'PCD', 'A', 'D', 'PS', 'G'],
  pte: ['P', 'R/W', 'U/S', 'PWT', 'PCD', 'A', 'D', 'PAT', 'G'],
};

export function decodeEntry(value: number, level: EntryLevel): DecodedEntry {
  const large = level === 'pde' && (value & LARGE) !== 0;
  return {
    present: (value & PRESENT) !== 0,
    large,
    frame: large ? frameInLargePage(value, 0) : frameOf(value),
    flags: pageOffset(value),
    names: FLAG_NAMES[level].filter((_, bit) => value & (1 << bit)),
  };
}

export interface Translation extends Walk, AddressParts {
  readonly address: Address;
  readonly cr3: Address;
  readonly large: boolean;
}

/** The walk of one address through a snapshot. A PDE that is not present reads as 0. */
export function translate(tables: PageTables, address: Address): Translation {
  const { cr3 } = tables;
  const parts = splitAddress(address);
  const entry = tables.directory.find(({ index }) => index === parts.directory);
  const pde = entry?.value ?? 0;
  const read32 = (at: Address): number => (at === pdeAddress(cr3, address) ? pde : (entry?.table?.[parts.table] ?? 0));
  return { address, cr3, large: (pde & LARGE) !== 0, ...parts, ...walk({ read32 }, cr3, address) };
}

/** Neighbouring pages that lie in neighbouring frames and have the same flags. */
export interface MappedRun {
  /** The first one's index in its table. */
  readonly first: number;
  /** In 4 KiB pages, so 1,024 for a 4 MiB page. */
  readonly count: number;
  readonly virtual: Address;
  readonly frame: Address;
  /** The first one's entry: its PTE, or the PDE of a 4 MiB page. */
  readonly entry: number;
  /** The physical address of that PTE; absent for a 4 MiB page. */
  readonly entryAddress?: Address;
  readonly large: boolean;
}

/** What one PDE maps, folded into runs. Flags in `ignored`, such as A and D, do not end a run. */
export function mappedRuns({ index, value, table = [] }: DirectoryEntry, ignored = 0): MappedRun[] {
  if (value & LARGE) {
    const frame = frameInLargePage(value, 0);
    return [{ first: 0, count: TABLE_ENTRIES, virtual: joinAddress(index), frame, entry: value, large: true }];
  }
  const runs: MappedRun[] = [];
  const plain = (position: number): number => ((table[position] ?? 0) & ~ignored) >>> 0;
  for (let first = 0, count: number; first < table.length; first += count) {
    const entry = table[first] ?? 0;
    count = 1;
    if (!(entry & PRESENT)) continue;
    while (plain(first + count) === plain(first) + count * PAGE_SIZE) count++;
    const virtual = joinAddress(index, first);
    const entryAddress = pteAddress(value, virtual);
    runs.push({ first, count, virtual, frame: frameOf(entry), entry, entryAddress, large: false });
  }
  return runs;
}
