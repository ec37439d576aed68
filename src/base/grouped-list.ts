/**
 * A long list that remembers the groups it was joined from. Two such lists can be compared group by group, so the
 * work follows what changed and not their length. Everything here also works on an ordinary list, as one group.
 */
export type Groups<Item> = readonly (readonly Item[])[];

/** Where two lists may differ. `at` is the position of `before` in its whole list. */
export interface Stretch<Item> {
  readonly at: number;
  readonly before: readonly Item[];
  readonly after: readonly Item[];
}

/** Replaces `remove` items at `at`, counted in the old list. */
export interface Splice<Item> {
  readonly at: number;
  readonly remove: number;
  readonly insert: readonly Item[];
}

const GROUP_LENGTH = 256;
/** A call takes only so many arguments. */
const GROUPS_A_CALL = 10_000;

const joinedFrom = new WeakMap<readonly unknown[], Groups<unknown>>();

/** The items of all groups. No group may be changed afterwards. */
export function joinGroups<Item>(groups: Groups<Item>): readonly Item[] {
  const list = flatten(groups);
  joinedFrom.set(list, groups);
  return list;
}

/** All of two lists except the groups that they share, in order. */
export function differingStretches<Item>(before: readonly Item[], after: readonly Item[]): Stretch<Item>[] {
  const [old, now] = [groupsOf(before), groupsOf(after)];
  const stretches: Stretch<Item>[] = [];
  for (let from = 0, to = 0, at = 0; from < old.length || to < now.length;) {
    if (old[from] === now[to]) {
      at += old[from++]?.length ?? 0;
      to++;
      continue;
    }
    const [oldEnd, nowEnd] = nextSharedGroup(old, from, now, to);
    const stretch = { at, before: flatten(old.slice(from, oldEnd)), after: flatten(now.slice(to, nowEnd)) };
    stretches.push(stretch);
    [from, to, at] = [oldEnd, nowEnd, at + stretch.before.length];
  }
  return stretches;
}

/** A new list that shares the untouched groups of `before`. The splices are in order and do not overlap. */
export function spliced<Item>(before: readonly Item[], splices: readonly Splice<Item>[]): readonly Item[] {
  const old = groupsOf(before);
  const groups: (readonly Item[])[] = [];
  let loose: Item[] = [];
  let [index, offset, position] = [0, 0, 0];

  const endLoose = (): void => {
    for (let at = 0; at < loose.length; at += GROUP_LENGTH) groups.push(loose.slice(at, at + GROUP_LENGTH));
    if (loose.length > 0) loose = [];
  };
  const moveTo = (end: number, isKept: boolean): void => {
    for (let group = old[index]; group && position < end; group = old[index]) {
      const count = Math.min(group.length - offset, end - position);
      if (isKept && count === group.length && count <= GROUP_LENGTH) {
        endLoose();
        groups.push(group);
      } else if (isKept) {
        for (const item of group.slice(offset, offset + count)) loose.push(item);
      }
      position += count;
      offset = offset + count < group.length ? offset + count : 0;
      if (offset === 0) index++;
    }
  };

  for (const { at, remove, insert } of splices) {
    moveTo(at, true);
    for (const item of insert) loose.push(item);
    moveTo(at + remove, false);
  }
  moveTo(before.length, true);
  endLoose();
  return joinGroups(groups);
}

export function groupsOf<Item>(list: readonly Item[]): Groups<Item> {
  return (joinedFrom.get(list) as Groups<Item> | undefined) ?? [list];
}

/** The positions of the nearest group that both lists have, or else their ends. */
function nextSharedGroup<Item>(old: Groups<Item>, from: number, now: Groups<Item>, to: number): [number, number] {
  const [inOld, inNow] = [new Map<unknown, number>(), new Map<unknown, number>()];
  for (; from < old.length || to < now.length; from++, to++) {
    if (from < old.length) inOld.set(old[from], from);
    if (to < now.length) inNow.set(now[to], to);
    const [inBoth, alsoOld] = [inNow.get(old[from]), inOld.get(now[to])];
    if (inBoth !== undefined) return [from, inBoth];
    if (alsoOld !== undefined) return [alsoOld, to];
  }
  return [old.length, now.length];
}

/** `concat` copies whole groups at once, which is many times faster than `flat`. */
function flatten<Item>(groups: Groups<Item>): Item[] {
  let list: Item[] = [];
  for (let at = 0; at < groups.length; at += GROUPS_A_CALL) list = list.concat(...groups.slice(at, at + GROUPS_A_CALL));
  return list;
}
