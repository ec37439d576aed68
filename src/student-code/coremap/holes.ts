/** Lists of holes as sets of bytes. Unless it says otherwise, a function takes and gives them sorted and merged. */
import type { Address } from '../../machine/memory';
import type { Hole } from '../../model/allocator-state';

export function sorted<Each extends Hole>(holes: readonly Each[]): Each[] {
  return holes.toSorted((a, b) => a.start - b.start);
}

/** `holes` may come in any order, and overlap. */
export function merged(holes: readonly Hole[]): Hole[] {
  const result: Hole[] = [];
  for (const { start, size } of sorted(holes)) {
    const last = result.at(-1);
    if (!last || last.start + last.size < start) result.push({ start, size });
    else result[result.length - 1] = { start: last.start, size: Math.max(last.size, start + size - last.start) };
  }
  return result;
}

export function without(holes: readonly Hole[], cuts: readonly Hole[]): Hole[] {
  const result: Hole[] = [];
  let index = 0;
  for (const { start, size } of holes) {
    let from = start;
    for (let cut = cuts[index]; cut && cut.start < start + size; cut = cuts[++index]) {
      if (cut.start > from) result.push({ start: from, size: cut.start - from });
      from = Math.max(from, cut.start + cut.size);
      if (from > start + size) break;
    }
    if (from < start + size) result.push({ start: from, size: start + size - from });
  }
  return result;
}

export function areSame(ones: readonly Hole[], others: readonly Hole[]): boolean {
  return (
    ones.length === others.length &&
    ones.every(({ start, size }, index) => start === others[index]?.start && size === others[index].size)
  );
}

export function holeAround(holes: readonly Hole[], address: Address, length: number): Hole | undefined {
  return holes.find(({ start, size }) => start <= address && address + length <= start + size);
}
