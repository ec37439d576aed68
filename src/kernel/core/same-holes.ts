import type { Hole } from '../../model/allocator-state';

/** What each allocator showed last. It is a cache, so it lies outside the machine and its checkpoints. */
const shown = new WeakMap<object, readonly Hole[]>();

/** Returns `holes`, but reuses the last result's object for each unchanged hole, so snapshots are quick to compare. */
export function keepSameHoles(allocator: object, holes: readonly Hole[]): readonly Hole[] {
  const earlier = shown.get(allocator) ?? [];
  let index = 0;
  const kept = holes.map((hole) => {
    while (index < earlier.length - 1 && (earlier[index]?.start ?? 0) < hole.start) index++;
    const old = earlier[index];
    return old && isSame(old, hole) ? old : hole;
  });
  shown.set(allocator, kept);
  return kept;
}

function isSame(one: Hole, other: Hole): boolean {
  if (one.start !== other.start || one.size !== other.size) return false;
  return one.values?.every((value, index) => value === other.values?.[index]) ?? true;
}
