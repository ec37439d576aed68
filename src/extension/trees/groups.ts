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
  readonly holds?: (item: Item, sought: Sought) => boolean;
}

/** The fields of a row that has `items` as its children. */
export function listing<Item>(id: string, items: readonly Item[], list: ListOf<Item>) {
  const some = ({ from, to }: Slice, test: (item: Item) => boolean | undefined) => items.slice(from, to).some(test);
  const rows = ({ from, to }: Slice) =>
    items
      .slice(from, to)
      .map((item) => ({ holds: (sought: Sought) => !!list.holds?.(item, sought), ...list.row(item) }));
  const summary = (slice: Slice): Partial<TreeNode> => ({
    description: `${list.caption(items[slice.from] as Item)} …`,
    mark: list.changed && some(slice, list.changed) ? 'inside' : undefined,
    holds: (sought) => some(slice, (item) => list.holds?.(item, sought)),
  });
  const all = { from: 0, to: items.length };
  return {
    children: () => groupedSlice(id, all, { rows, summary }),
    holds: (sought: Sought) => items.some((item) => list.holds?.(item, sought)),
  };
}
