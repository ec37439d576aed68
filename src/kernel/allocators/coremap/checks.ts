/** The arguments that a coremap refuses. Its numbers are decimal, as in SJTU's course. */
import { t } from '../../../base/messages';
import type { Hole } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../../core/allocator';
import { Refusal } from '../../core/context';
import { nameAllocator } from '../../core/misuse/naming';
import type { Registry } from '../../core/registry';
import { requirePositive } from '../../core/sizes';

/** The first holes by address. Each must lie within the region, and no two may overlap. */
export function sortedHoles(holes: readonly Hole[], base: Address, regionSize: number): Hole[] {
  const sorted = holes.toSorted((one, other) => one.start - other.start);
  let free = base;
  for (const { start, size } of sorted) {
    if (size <= 0 || start < base || start + size > base + regionSize) {
      const message = t(
        'the hole [{0}, {1}] is empty, or lies outside the region ({2} to {3})',
        start,
        size,
        base,
        base + regionSize,
      );
      throw new Refusal('invalid-argument', message);
    }
    if (start < free)
      throw new Refusal('invalid-argument', t('the hole [{0}, {1}] overlaps the one before it', start, size));
    free = start + size;
  }
  return sorted;
}

export function requireFreeable({ start, size: regionSize }: Allocator, address: Address, size: number): void {
  requirePositive(size);
  if (address === 0 && start !== 0) throw new Refusal('invalid-argument', t('the address to free is NULL'));
  if (address < start || address + size > start + regionSize) {
    const message = t(
      'the range from {0} to {1} does not lie within the coremap ({2} to {3})',
      address,
      address + size,
      start,
      start + regionSize,
    );
    throw new Refusal('invalid-free', message);
  }
}

/** Memory that was allocated from the start has no known partitions, so any part of it may be freed. */
export function requireWholePartition({ blocks }: Allocator, start: Address, end: Address): void {
  const block = blocks.within(start, end).find(({ freedAt, site }) => !freedAt && site.source !== 'boot');
  if (!block || (block.start === start && block.end === end)) return;
  const message = t(
    'a fixed partition must be freed whole, and one at a time: the block at {0} has {1} {1|byte|bytes}',
    block.address,
    block.size,
  );
  throw new Refusal('invalid-free', message);
}

export function requireMovable(map: Allocator, splits: boolean, allocators: Registry): void {
  if (!splits) throw new Refusal('invalid-argument', t('fixed partitions cannot be compacted'));
  const lowestHole = map.holes().reduce((lowest, { start }) => Math.min(lowest, start), Infinity);
  const guest = allocators.all.find((other) => allocators.parentOf(other) === map && other.start > lowestHole);
  if (!guest) return;
  const message = t('{0} is inside a block that would move, and its links would then be wrong', nameAllocator(guest));
  throw new Refusal('invalid-argument', message);
}
