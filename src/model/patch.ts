/** The difference between two JSON values, so that a step among 100,000 blocks sends only what changed. */
import { differingStretches, spliced, type Splice, type Stretch } from '../base/grouped-list';

export type Patch =
  | { readonly op: 'keep' }
  | { readonly op: 'set'; readonly value?: unknown }
  | { readonly op: 'fields'; readonly fields: Readonly<Record<string, Patch>> }
  /** Replaces `remove` items at `at`, counted in the old list. Splices are in order and do not overlap. */
  | { readonly op: 'splices'; readonly splices: readonly Splice<unknown>[] }
  | { readonly op: 'items'; readonly items: readonly Patch[] };

type Fields = Readonly<Record<string, unknown>>;

const KEEP: Patch = { op: 'keep' };
/** How far ahead two lists are searched for the place where they agree again. */
const LOOKAHEAD = 4;

export function diff(before: unknown, after: unknown): Patch {
  if (before === after) return KEEP;
  if (Array.isArray(before) && Array.isArray(after)) return diffLists(before, after);
  if (!isRecord(before) || !isRecord(after)) return { op: 'set', value: after };
  const fields: Record<string, Patch> = {};
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const patch = diff(before[key], after[key]);
    if (patch !== KEEP) fields[key] = patch;
  }
  return Object.keys(fields).length > 0 ? { op: 'fields', fields } : KEEP;
}

/** The new value. Parts that did not change are the same objects as in `before`. */
export function applyPatch(before: unknown, patch: Patch): unknown {
  switch (patch.op) {
    case 'keep':
      return before;
    case 'set':
      return patch.value;
    case 'items':
      return patch.items.map((item, index) => applyPatch((before as unknown[])[index], item));
    case 'splices':
      return spliced(before as unknown[], patch.splices);
    case 'fields': {
      const after = { ...(before as Fields) };
      for (const [key, field] of Object.entries(patch.fields)) after[key] = applyPatch(after[key], field);
      return after;
    }
  }
}

function diffLists(before: readonly unknown[], after: readonly unknown[]): Patch {
  if (isContainer(after[0])) {
    const items = after.map((item, index) => diff(before[index], item));
    return before.length === after.length && items.every((item) => item === KEEP) ? KEEP : { op: 'items', items };
  }
  const splices = differingStretches(before, after).flatMap(splicesOf);
  return splices.length > 0 ? { op: 'splices', splices } : KEEP;
}

function splicesOf({ at, before, after }: Stretch<unknown>): Splice<unknown>[] {
  const splices: { at: number; remove: number; insert: unknown[] }[] = [];
  for (let from = 0, to = 0; from < before.length || to < after.length;) {
    const agreeing = agreeingItems(before, from, after, to);
    from += agreeing;
    to += agreeing;
    if (agreeing > 0) continue;
    const [remove, add] = distanceToAgreement(before, from, after, to);
    let splice = splices.at(-1);
    if (!splice || splice.at + splice.remove !== at + from) {
      splices.push((splice = { at: at + from, remove: 0, insert: [] }));
    }
    splice.remove += remove;
    from += remove;
    for (const end = to + add; to < end; to++) splice.insert.push(after[to]);
  }
  return splices;
}

/**
 * How many items in a row are the same in both lists.
 * Nearly all are the same object, so their contents are not compared.
 */
function agreeingItems(before: readonly unknown[], from: number, after: readonly unknown[], to: number): number {
  const most = Math.min(before.length - from, after.length - to);
  let count = 0;
  while (count < most && (before[from + count] === after[to + count] || same(before[from + count], after[to + count])))
    count++;
  return count;
}

/** How many items to drop and to add before the lists agree again; one of each if that is not near. */
function distanceToAgreement(
  before: readonly unknown[],
  from: number,
  after: readonly unknown[],
  to: number,
): [number, number] {
  if (from === before.length || to === after.length) return [before.length - from, after.length - to];
  for (let distance = 1; distance <= LOOKAHEAD; distance++) {
    for (let remove = 0; remove <= distance; remove++) {
      const add = distance - remove;
      if (from + remove < before.length && same(before[from + remove], after[to + add])) return [remove, add];
    }
  }
  return [1, 1];
}

function same(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (Array.isArray(left)) {
    return (
      Array.isArray(right) && left.length === right.length && left.every((item, index) => same(item, right[index]))
    );
  }
  if (!isRecord(left) || !isRecord(right)) return false;
  for (const key in left) if (!same(left[key], right[key])) return false;
  for (const key in right) if (left[key] === undefined && right[key] !== undefined) return false;
  return true;
}

/** Allocators, pools and page tables are few and large, so they are patched in place rather than replaced. */
function isContainer(item: unknown): boolean {
  return isRecord(item) && ('blocks' in item || 'table' in item || 'entries' in item);
}

function isRecord(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
