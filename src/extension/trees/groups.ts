/** Long lists are shown as groups of groups, so that no row has more than a hundred children. */
import type { Sought, TreeNode } from './node';

const GROUP = 100;

/** Positions `from` up to, but not including, `to`. */
export interface Slice {
  readonly from: number;
  readonly to: number;
}

export interface Sliced {
  readonly rows: (slice: Slice) => readonly TreeNode[];
  readonly summary: (slice: Slice) => Partial<TreeNode>;
}

/** Groups are counted from 1 in their labels, and keep their bounds as the list grows. */
export function groupedSlice(id: string, slice: Slice, list: Sliced): readonly TreeNode[] {
  if (slice.to - slice.from <= GROUP) return list.rows(slice);
  let span = GROUP;
  while (span * GROUP < slice.to - slice.from) span *= GROUP;
  const groups: TreeNode[] = [];
  for (let start = slice.from - (slice.from % span); start < slice.to; start += span) {
    const part = { from: Math.max(start, slice.from), to: Math.min(start + span, slice.to) };
    groups.push({
      id: `${id}/${span}@${start}`,
      label: `${part.from + 1}–${part.to}`,
      children: () => groupedSlice(id, part, list),
      ...list.summary(part),
    });
  }
  return groups;
}

export interface ListOf<Item> {
  readonly row: (item: Item) => TreeNode;
  /** How a group's description names the item that it begins with. */
  readonly caption: (item: Item) => string;
  readonly changed?: (item: Item) => boolean;
  /** For a long sorted list, in place of `changed`: whether any item from `first` to `last` has changed. */
  readonly changedBetween?: (first: Item, last: Item) => boolean;
  readonly holds?: (item: Item, sought: Sought) => boolean;
}

/** The fields of a row that has `items`, or a part of them, as its children. */
export function listing<Item>(
  id: string,
  items: readonly Item[],
  list: ListOf<Item>,
  part: Slice = { from: 0, to: items.length },
) {
  const itemAt = (position: number) => items[part.from + position] as Item;
  const some = ({ from, to }: Slice, test: (item: Item) => boolean | undefined) => {
    for (let position = from; position < to; position++) if (test(itemAt(position))) return true;
    return false;
  };
  const hasChanged = (slice: Slice) =>
    list.changedBetween?.(itemAt(slice.from), itemAt(slice.to - 1)) ?? (list.changed && some(slice, list.changed));
  const rows = ({ from, to }: Slice) =>
    items
      .slice(part.from + from, part.from + to)
      .map((item) => ({ holds: (sought: Sought) => !!list.holds?.(item, sought), ...list.row(item) }));
  const summary = (slice: Slice): Partial<TreeNode> => ({
    description: `${list.caption(itemAt(slice.from))} …`,
    mark: hasChanged(slice) ? 'inside' : undefined,
    holds: (sought) => some(slice, (item) => list.holds?.(item, sought)),
  });
  const all = { from: 0, to: part.to - part.from };
  return {
    children: () => groupedSlice(id, all, { rows, summary }),
    holds: (sought: Sought) => some(all, (item) => list.holds?.(item, sought)),
  };
}
