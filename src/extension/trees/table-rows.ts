/** The rows of page tables of any scheme. The entries of the last level are folded into runs. */
import { t } from '../../base/messages';
import {
  addressUnder,
  entriesIn,
  entryIn,
  entryName,
  focusedEntry,
  foldEntries,
  indexText,
  schemeOf,
  topAddress,
  topTable,
  type EntryRun,
} from '../../decode/page-tree';
import type { DirectoryEntry, PageTables, TableState } from '../../model/paging-state';
import { PRESENT, bytesUnder, entriesAt, keyOf, lastLevel, type Scheme } from '../../translation/scheme';
import { i386Wording, textbookWording, type Slot, type Wording } from './entry-wording';
import { listing } from './groups';
import type { Moment, Sought, TreeNode } from './node';

/** With more entries than this in a table, the tables below it start collapsed. */
const MOST_TABLES_SHOWN = 6;
/** A textbook's table with no more entries than this is listed as the book lists it, row by row. */
const MOST_UNFOLDED = 32;

interface Table {
  /** What the ids of its rows begin with. */
  readonly id: string;
  readonly level: number;
  /** The key of its entry 0. */
  readonly firstKey: number;
  readonly address: number | undefined;
  readonly state: TableState;
}

export class TableRows {
  private readonly scheme: Scheme;
  private readonly wording: Wording;
  /** For each level, the keys of the entries that changed, or that have a change below them. */
  private readonly touched: ReadonlySet<number>[];

  /**
   * An entry that is not present has a row if it holds something, was just cleared, or is in the walk of a `wanted`
   * address.
   */
  constructor(
    private readonly moment: Moment,
    private readonly tables: PageTables,
    private readonly wanted: readonly number[],
  ) {
    const scheme = (this.scheme = schemeOf(tables));
    this.wording = scheme.name === 'i386' ? i386Wording(tables) : textbookWording(scheme, moment.hex);
    const touched = (this.touched = scheme.levels.map((_, level) => new Set(moment.changes.entries[level]?.keys())));
    for (let level = lastLevel(scheme); level > 0; level--) {
      for (const key of touched[level] ?? []) touched[level - 1]?.add(Math.floor(key / entriesAt(scheme, level)));
    }
  }

  top(): readonly TreeNode[] {
    return this.rows({ id: '', level: 0, firstKey: 0, address: topAddress(this.tables), state: topTable(this.tables) });
  }

  private rows(table: Table): readonly TreeNode[] {
    const { scheme } = this;
    const entries = this.listed(table);
    if (table.level < lastLevel(scheme)) {
      return listing(`${table.id}pdes`, entries, {
        row: (entry) => this.upperNode(table, entry, entries.length),
        ...this.about(table, ({ index }: DirectoryEntry) => ({ first: index, count: 1 })),
      }).children();
    }
    const folds = scheme.name === 'i386' || entries.length > MOST_UNFOLDED;
    const runs = folds ? foldEntries(scheme, entries) : entries.map(({ index }) => ({ first: index, count: 1 }));
    return this.runRows(`${table.id}runs`, table, runs);
  }

  private listed({ level, firstKey, state }: Table): DirectoryEntry[] {
    const { scheme } = this;
    const entries = new Map(entriesIn(state).map((entry) => [entry.index, entry]));
    const keys = [
      ...(this.moment.changes.entries[level]?.keys() ?? []),
      ...this.wanted.map((address) => keyOf(scheme, level, address)),
    ];
    for (const key of keys) {
      const index = key - firstKey;
      if (index >= 0 && index < entriesAt(scheme, level) && !entries.has(index))
        entries.set(index, { index, value: 0 });
    }
    return [...entries.values()].sort((left, right) => left.index - right.index);
  }

  /** What a list needs to know of its items. */
  private about<Item>(table: Table, runOf: (item: Item) => EntryRun) {
    const { scheme } = this;
    const { level, firstKey } = table;
    return {
      caption: (item: Item) => entryName(scheme, { level, index: runOf(item).first }, this.moment.hex),
      changed: (item: Item) => indexesIn(runOf(item)).some((index) => this.touched[level]?.has(firstKey + index)),
      holds(item: Item, sought: Sought) {
        const entry = focusedEntry(scheme, sought);
        if (!entry || entry.level < level) return false;
        const { first, count } = runOf(item);
        const index = keyOf(scheme, level, entry.address) - firstKey;
        return index >= first && index < first + count;
      },
    };
  }

  private slot({ level, firstKey, address, state }: Table, index: number): Slot {
    const { scheme } = this;
    return {
      level,
      index,
      value: entryIn(state, index).value,
      before: this.moment.changes.entries[level]?.get(firstKey + index),
      virtual: (firstKey + index) * bytesUnder(scheme, level),
      at: address === undefined ? undefined : address + index * scheme.entrySize,
    };
  }

  private upperNode(table: Table, entry: DirectoryEntry, siblings: number): TreeNode {
    const { scheme, wording } = this;
    const { level, firstKey } = table;
    const slot = this.slot(table, entry.index);
    const label = entryName(scheme, slot);
    const inside = this.touched[level]?.has(firstKey + entry.index) ? 'inside' : undefined;
    const id = `${table.id}pde/${entry.index}`;
    const node: TreeNode = {
      id,
      label,
      mark: markOf(slot) ?? inside,
      virtual: slot.virtual,
      ...wording.row(slot, label, 1),
    };
    if (!(entry.value & PRESENT)) return node;
    const below: Table = {
      id: `${id}/`,
      level: level + 1,
      firstKey: (firstKey + entry.index) * entriesAt(scheme, level + 1),
      address: addressUnder(scheme, level, entry.value),
      state: entry,
    };
    const hasTable = (entry.table ?? entry.entries) !== undefined;
    return {
      ...node,
      open: hasTable && !wording.isPlumbing(slot) && siblings <= MOST_TABLES_SHOWN,
      children: () => [...wording.parts(slot, node, hasTable), ...(hasTable ? this.rows(below) : [])],
    };
  }

  private runRows(id: string, table: Table, runs: readonly EntryRun[]): readonly TreeNode[] {
    return listing(id, runs, {
      row: (run) => (run.count === 1 ? this.pteNode(table, run.first) : this.runNode(table, run)),
      ...this.about(table, (run: EntryRun) => run),
    }).children();
  }

  private runNode(table: Table, run: EntryRun): TreeNode {
    const { first, count } = run;
    const id = `${table.id}run/${first}`;
    const slot = this.slot(table, first);
    const label = `${entryName(this.scheme, slot, this.moment.hex)}–${indexText(this.scheme, first + count - 1, this.moment.hex)}`;
    const { write } = this.wording;
    const befores = indexesIn(run).map((index) =>
      this.moment.changes.entries[table.level]?.get(table.firstKey + index),
    );
    return {
      id,
      label,
      virtual: slot.virtual,
      ...this.wording.row(slot, label, count),
      details: [
        t(
          '{0} {0|page|pages}, {1} to {2}',
          count,
          write(slot.virtual),
          write(slot.virtual + count * this.scheme.pageSize - 1),
        ),
      ],
      mark: befores.every((before) => before === 0)
        ? 'new'
        : befores.some((before) => before !== undefined)
          ? 'changed'
          : undefined,
      children: () =>
        this.runRows(
          id,
          table,
          indexesIn(run).map((index) => ({ first: index, count: 1 })),
        ),
    };
  }

  private pteNode(table: Table, index: number): TreeNode {
    const slot = this.slot(table, index);
    const label = entryName(this.scheme, slot, this.moment.hex);
    const node: TreeNode = {
      id: `${table.id}pte/${index}`,
      label,
      mark: markOf(slot),
      virtual: slot.virtual,
      ...this.wording.row(slot, label, 1),
    };
    return this.scheme.name === 'i386' ? { ...node, children: () => this.wording.parts(slot, node, false) } : node;
  }
}

function markOf({ before }: Slot): 'new' | 'changed' | undefined {
  return before === undefined ? undefined : before === 0 ? 'new' : 'changed';
}

function indexesIn({ first, count }: EntryRun): number[] {
  return Array.from({ length: count }, (_, offset) => first + offset);
}
