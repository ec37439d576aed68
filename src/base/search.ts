/**
 * Binary search: the index of the first item for which `holds` is true, or else the length.
 * `holds` must be true for all later items too.
 */
export function firstWhere<Item>(items: ArrayLike<Item>, holds: (item: Item, index: number) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle] as Item, middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
