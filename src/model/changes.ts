/** What differs between two snapshots, for the views and pictures that mark the last step. */
import { differingStretches } from '../base/grouped-list';
import { I386 } from '../translation/page-format';
import { entriesAt } from '../translation/scheme';
import type { AllocatorState, Block, Hole, RecordState } from './allocator-state';
import type { DirectoryEntry, FrameState, PageRun, PoolState, TableState, TlbEntryState } from './paging-state';
import { shownTables, type Snapshot } from './snapshot';

export interface ListChanges<Item> {
  /** The items that are new or different now, by key. `before` is absent for a new one. */
  readonly touched: ReadonlyMap<number, { readonly before?: Item; readonly after: Item }>;
  readonly removed: readonly Item[];
}

export interface AllocatorChanges {
  /** Absent for an allocator that is new. */
  readonly before?: AllocatorState;
  readonly handle: boolean;
  readonly rover: boolean;
  /** By `start`. */
  readonly holes: ListChanges<Hole>;
  /** By `address`. */
  readonly blocks: ListChanges<Block>;
  /** By `address`. */
  readonly entries: ListChanges<RecordState>;
}

export interface PoolChanges {
  /** By `first`. */
  readonly runs: ListChanges<PageRun>;
  /** By `address`. */
  readonly blocks: ListChanges<Block>;
}

export interface Changes {
  /** By id; only those in which something changed. */
  readonly allocators: ReadonlyMap<string, AllocatorChanges>;
  /** By id; only those in which something changed. */
  readonly pools: ReadonlyMap<string, PoolChanges>;
  /** For each level of the page tables, the old value of each entry that changed, by `keyOf`; 0 where it was absent. */
  readonly entries: readonly ReadonlyMap<number, number>[];
  /** By `index`. */
  readonly frames: ListChanges<FrameState>;
  /** By `page`. */
  readonly tlb: ListChanges<TlbEntryState>;
  /** By page. */
  readonly swap: ListChanges<number>;
}

/** Without `before` nothing has changed. Parts that are the same object in both are skipped at once. */
export function changesBetween(before: Snapshot | undefined, after: Snapshot): Changes {
  const old = before ?? after;
  return {
    allocators: changesById(old.allocators, after.allocators, allocatorChanges),
    pools: changesById(old.pools, after.pools, poolChanges),
    entries: entryChanges(old, after),
    frames: listChanges(old.pager?.frames, after.pager?.frames, (frame) => frame.index, sameFrame),
    tlb: listChanges(old.pager?.tlb, after.pager?.tlb, (entry) => entry.page, sameTlbEntry),
    swap: listChanges(old.pager?.swap, after.pager?.swap, (page) => page, Object.is),
  };
}

function changesById<State extends { readonly id: string }, Found>(
  before: readonly State[],
  after: readonly State[],
  compare: (before: State | undefined, after: State) => Found | undefined,
): Map<string, Found> {
  const old = new Map(before.map((state) => [state.id, state]));
  const changes = new Map<string, Found>();
  for (const state of after) {
    const found = old.get(state.id) === state ? undefined : compare(old.get(state.id), state);
    if (found) changes.set(state.id, found);
  }
  return changes;
}

function allocatorChanges(before: AllocatorState | undefined, after: AllocatorState): AllocatorChanges | undefined {
  const handle = !sameValues(before?.handle?.values, after.handle?.values);
  const rover = before?.rover !== after.rover;
  // A node outside RAM shows its neighbours' addresses as its links, so the node does not count as changed when they
  // move.
  const holes = listChanges(
    before?.holes,
    after.holes,
    (hole) => hole.start,
    after.holeLayout?.inRam ? sameHole : sameSize,
  );
  const blocks = blockChanges(before?.blocks, after.blocks);
  const entries = listChanges(before?.entries, after.entries, (entry) => entry.address, sameRecord);
  const damage = before?.damage?.message !== after.damage?.message;
  const changed = !before || handle || rover || damage || [holes, blocks, entries].some(hasChanges);
  return changed ? { before, handle, rover, holes, blocks, entries } : undefined;
}

function poolChanges(before: PoolState | undefined, after: PoolState): PoolChanges | undefined {
  const runs = listChanges(before?.runs, after.runs, (run) => run.first, sameRun);
  const blocks = blockChanges(before?.blocks, after.blocks);
  return hasChanges(runs) || hasChanges(blocks) ? { runs, blocks } : undefined;
}

function blockChanges(before: readonly Block[] | undefined, after: readonly Block[]): ListChanges<Block> {
  return listChanges(before, after, (block) => block.address, sameBlock);
}

/** If the lab has switched to another MMU since the last moment, its tables do not count as changed. */
function entryChanges(before: Snapshot, after: Snapshot): Map<number, number>[] {
  const [was, is] = [shownTables(before), shownTables(after)];
  const scheme = (is ?? was)?.scheme ?? I386;
  const changes = scheme.levels.map(() => new Map<number, number>());
  const compare = (level: number, above: number, old: TableState | undefined, now: TableState | undefined): void => {
    if (old?.table === now?.table && old?.entries === now?.entries) return;
    const firstKey = above * entriesAt(scheme, level);
    for (let index = 0; index < (old?.table ?? now?.table ?? []).length; index++) {
      const value = old?.table?.[index] ?? 0;
      if (value !== (now?.table?.[index] ?? 0)) changes[level]?.set(firstKey + index, value);
    }
    const { touched, removed } = listChanges(old?.entries, now?.entries, ({ index }) => index, sameLeaf);
    const pairs: { before?: DirectoryEntry; after?: DirectoryEntry }[] = [
      ...removed.map((entry) => ({ before: entry })),
      ...touched.values(),
    ];
    for (const pair of pairs) {
      const key = firstKey + ((pair.after ?? pair.before)?.index ?? 0);
      if (pair.before?.value !== pair.after?.value) changes[level]?.set(key, pair.before?.value ?? 0);
      compare(level + 1, key, pair.before, pair.after);
    }
  };
  if (before.mmu?.id === after.mmu?.id) compare(0, 0, { entries: was?.directory }, { entries: is?.directory });
  return changes;
}

/** Walks both lists as if sorted by key. Where they are not, the items that it passed are paired up afterwards. */
function listChanges<Item>(
  old: readonly Item[] = [],
  now: readonly Item[] = [],
  key: (item: Item) => number,
  same: (before: Item, after: Item) => boolean,
): ListChanges<Item> {
  const gone = new Map<number, Item>();
  const came: Item[] = [];
  for (const { before, after } of differingStretches(old, now)) {
    for (let from = 0, to = 0; from < before.length || to < after.length;) {
      const was = before[from];
      const is = after[to];
      if (was === is || (was !== undefined && is !== undefined && key(was) === key(is) && same(was, is))) {
        from++;
        to++;
      } else if (was !== undefined && (is === undefined || key(was) <= key(is))) {
        gone.set(key(was), was);
        from++;
      } else if (is !== undefined) {
        came.push(is);
        to++;
      }
    }
  }
  const touched = new Map<number, { before?: Item; after: Item }>();
  for (const item of came) {
    const was = gone.get(key(item));
    gone.delete(key(item));
    if (was === undefined || !same(was, item)) touched.set(key(item), { before: was, after: item });
  }
  return { touched, removed: [...gone.values()] };
}

function hasChanges({ touched, removed }: ListChanges<unknown>): boolean {
  return touched.size > 0 || removed.length > 0;
}

function sameValues(left: readonly number[] = [], right: readonly number[] = []): boolean {
  return left.length === right.length && left.every((value, index) => value === right[index]);
}

const sameSize = (left: Hole, right: Hole) => left.size === right.size;
const sameHole = (left: Hole, right: Hole) => sameSize(left, right) && sameValues(left.values, right.values);
const sameRecord = (left: RecordState, right: RecordState) => sameValues(left.values, right.values);
const sameBlock = (left: Block, right: Block) =>
  left.call === right.call && left.size === right.size && left.end === right.end;
const sameRun = (left: PageRun, right: PageRun) => left.count === right.count && left.used === right.used;
/** Tables are compared by identity here. `entryChanges` then compares the contents of those that differ. */
const sameLeaf = (left: DirectoryEntry, right: DirectoryEntry) =>
  left.value === right.value && left.table === right.table && left.entries === right.entries;
const sameTlbEntry = (left: TlbEntryState, right: TlbEntryState) =>
  left.entry === right.entry && left.stale === right.stale;
/** `detail` is left out: under some policies it changes in every frame at every reference. */
const sameFrame = (left: FrameState, right: FrameState) =>
  left.page === right.page && left.used === right.used && left.dirty === right.dirty;
