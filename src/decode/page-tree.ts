/** Reads the page tables in a snapshot, whatever their scheme. */
import { t } from '../base/messages';
import { firstWhere } from '../base/search';
import type { Address } from '../machine/memory';
import type { DirectoryEntry, PageTables, TableState } from '../model/paging-state';
import type { Focus } from '../model/snapshot';
import { I386, frameOf } from '../translation/page-format';
import {
  ACCESSED,
  DIRTY,
  PRESENT,
  WRITABLE,
  bytesUnder,
  entriesAt,
  lastLevel,
  targetOf,
  type Scheme,
} from '../translation/scheme';
import { UNPLACED, writerFor } from '../translation/textbook-scheme';
import { walkTables, type Lookup, type PageWalk } from '../translation/walk';

export const schemeOf = ({ scheme }: PageTables): Scheme => scheme ?? I386;

export const topTable = ({ directory }: PageTables): TableState => ({ entries: directory });

/** CR3 has flags below the address of the directory. */
const rootOf = (tables: PageTables): Address => (schemeOf(tables).name === 'i386' ? frameOf(tables.cr3) : tables.cr3);

/** Where the top table lies; undefined where a textbook's problem does not say. */
export const topAddress = (tables: PageTables): Address | undefined =>
  'placed' in tables && !tables.placed ? undefined : rootOf(tables);

/** The same for what an entry points at. */
export const addressUnder = (scheme: Scheme, level: number, entry: number): Address | undefined =>
  scheme.name === 'textbook' && entry & UNPLACED ? undefined : targetOf(scheme, level, entry);

export function entryIn({ table, entries = [] }: TableState, index: number): DirectoryEntry {
  const entry = table ? undefined : entries[firstWhere(entries, (other) => other.index >= index)];
  return entry?.index === index ? entry : { index, value: table?.[index] ?? 0 };
}

/** The entries that are not 0, by index. */
export function entriesIn({ table, entries = [] }: TableState): readonly DirectoryEntry[] {
  if (!table) return entries;
  const listed: DirectoryEntry[] = [];
  table.forEach((value, index) => value !== 0 && listed.push({ index, value }));
  return listed;
}

/** The table that holds the entry with this key. It is empty where there is none. */
export function tableOf(tables: PageTables, level: number, key: number): TableState {
  if (level === 0) return topTable(tables);
  return entryAt(tables, level - 1, Math.floor(key / entriesAt(schemeOf(tables), level)));
}

function entryAt(tables: PageTables, level: number, key: number): DirectoryEntry {
  return entryIn(tableOf(tables, level, key), key % entriesAt(schemeOf(tables), level));
}

/** The walk of one address. An entry that the snapshot leaves out reads as 0. */
export function walkSnapshot(tables: PageTables, address: Address): PageWalk {
  const read = (_: Address, level: number, key: number) => entryAt(tables, level, key).value;
  return walkTables({ scheme: schemeOf(tables), root: rootOf(tables), read }, address);
}

/** The lowest address that has an entry at each level. */
export function firstMapped(tables: PageTables): Address {
  const scheme = schemeOf(tables);
  let address = 0;
  let table = topTable(tables);
  for (let level = 0; level <= lastLevel(scheme); level++) {
    const entry = entriesIn(table).find(({ value }) => value & PRESENT);
    if (!entry) break;
    address += entry.index * bytesUnder(scheme, level);
    table = entry;
  }
  return address;
}

export function entryFocus(scheme: Scheme, level: number, address: Address): Focus {
  if (level === lastLevel(scheme)) return { kind: 'pte', address };
  return level === 0 ? { kind: 'pde', address } : { kind: 'pde', address, level };
}

/** The entry that a focus is on, if it is on one. */
export function focusedEntry(scheme: Scheme, focus: { readonly kind: string } | undefined) {
  if (focus?.kind !== 'pde' && focus?.kind !== 'pte') return undefined;
  const { kind, address, level = 0 } = focus as Extract<Focus, { kind: 'pde' | 'pte' | 'tlb' }>;
  return { address, level: kind === 'pte' ? lastLevel(scheme) : level };
}

/** The index of a single table is the page number, and is written as one. */
export const indexText = (scheme: Scheme, index: number, inHex?: boolean): string =>
  lastLevel(scheme) === 0 && index > 9 ? writerFor(scheme, inHex)(index) : String(index);

/** `PDE 3`, `PTE 10`; of three levels or more, `L1` is the top one. */
export function entryName(scheme: Scheme, { level, index }: Pick<Lookup, 'level' | 'index'>, inHex?: boolean): string {
  if (level === lastLevel(scheme)) return `PTE ${indexText(scheme, index, inHex)}`;
  return scheme.levels.length === 2 ? `PDE ${index}` : t('L{0} entry {1}', level + 1, index);
}

export function tableName(scheme: Scheme, level: number): string {
  if (scheme.levels.length > 2) return t('Level {0} table', level + 1);
  return level === lastLevel(scheme) ? t('Page table') : t('Page directory');
}

const I386_FLAGS = [
  ['P', 'R/W', 'U/S', 'PWT', 'PCD', 'A', 'D', 'PS', 'G'],
  ['P', 'R/W', 'U/S', 'PWT', 'PCD', 'A', 'D', 'PAT', 'G'],
];

/** The flags that are set: Intel's names from bit 0 up, or a textbook's words. */
export function flagNames(scheme: Scheme, level: number, entry: number): string[] {
  if (scheme.name === 'i386') return (I386_FLAGS[level] ?? []).filter((_, bit) => entry & (1 << bit));
  if (level < lastLevel(scheme) || !(entry & PRESENT)) return [];
  const names = [
    !(entry & WRITABLE) && t('read-only'),
    entry & ACCESSED && t('referenced'),
    entry & DIRTY && t('dirty'),
  ];
  return names.flatMap((name) => name || []);
}

/** Neighbouring entries of the last level. */
export interface EntryRun {
  readonly first: number;
  readonly count: number;
}

/** Folds entries that map neighbouring frames with the same flags, and those that are not present, into runs. */
export function foldEntries(scheme: Scheme, entries: readonly DirectoryEntry[], ignored = 0): EntryRun[] {
  const runs: { first: number; count: number }[] = [];
  const plain = (value: number) => value - (value & ignored);
  entries.forEach(({ index, value }, at) => {
    const before = entries[at - 1];
    const run = runs.at(-1);
    const follows =
      before?.index === index - 1 &&
      (value & PRESENT ? plain(value) === plain(before.value) + scheme.frameUnit : !(before.value & PRESENT));
    if (run && follows) run.count++;
    else runs.push({ first: index, count: 1 });
  });
  return runs;
}
