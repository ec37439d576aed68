/** The arguments that a coremap refuses. Its numbers are decimal, as in its course. */
import { t } from '../../../base/messages';
import type { Hole } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../../core/allocator';
import { Refusal } from '../../core/context';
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
