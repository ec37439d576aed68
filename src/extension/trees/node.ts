/** The trees behind the views. They know nothing of VS Code, and make a row only when it is asked for. */
import type { Watch } from '../../debug/protocol/requests';
import type { Site } from '../../model/allocator-state';
import type { Changes, ListChanges } from '../../model/changes';
import type { ByteRange, Focus, Snapshot } from '../../model/snapshot';

/** What a tree is made from. */
export interface Moment {
  readonly snapshot: Snapshot;
  readonly changes: Changes;
  readonly hex: boolean;
  /** The id of the allocator that the lab used last. */
  readonly inUse?: string;
}

/** Something to find in a tree. */
export type Sought = Focus | { readonly kind: 'call'; readonly call: number };

/** `inside` means that something below the row has changed. */
export type Mark = 'new' | 'changed' | 'inside' | 'damaged' | 'unmerged' | 'stale' | 'focus' | 'present' | 'future';

export interface TreeNode {
  /** Unique in its tree and the same at every stop, which is what keeps a row expanded. */
  readonly id: string;
  readonly label: string;
  readonly description?: string;
  /** More lines for the tooltip. */
  readonly details?: readonly string[];
  /** A codicon's name. */
  readonly icon?: string;
  readonly mark?: Mark;
  readonly children?: () => readonly TreeNode[];
  /** Whether it is expanded when first seen. */
  readonly open?: boolean;
  /** Whether this row, or one below it, is the one sought. */
  readonly holds?: (sought: Sought) => boolean;
  readonly checked?: boolean;

  /** What "Copy Address" copies. */
  readonly address?: string;
  /** The bytes that it was decoded from, and what to call them. */
  readonly bytes?: NamedRange;
  /** The address whose page walk it can show. */
  readonly virtual?: number;
  /** The watch that stops when this block is freed. */
  readonly freed?: Watch;
  /** The watch that this row lists. */
  readonly watch?: Watch;
  /** A click shows this line. */
  readonly site?: Site;
  /** A click travels to this call. */
  readonly call?: number;
}

export interface NamedRange {
  readonly label: string;
  readonly range: ByteRange;
}

export function named(label: string, address: number, length: number, space: ByteRange['space']): NamedRange {
  return { label, range: { address, length, space } };
}

export function markOf<Item>(changes: ListChanges<Item> | undefined, key: number): Mark | undefined {
  const change = changes?.touched.get(key);
  return change && (change.before === undefined ? 'new' : 'changed');
}

/** For the row above a list. What was removed has no row left to mark, so it counts as a change of the list. */
export function markOfList<Item>(changes: ListChanges<Item> | undefined): Mark | undefined {
  if (changes?.removed.length) return 'changed';
  return changes?.touched.size ? 'inside' : undefined;
}

/** Joins the parts of a description, and skips the missing ones. */
export function joined(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}

export function within(address: number, start: number, length: number): boolean {
  return address >= start && address < start + length;
}
