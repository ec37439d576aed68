import { PAGE_SIZE } from '../../machine/memory';
import { directorySlots } from './address-space';
import type { Bitmap } from './bitmap';
import type { Owner, Paging } from './paging';
import { search } from './search';

/** How many page tables `n` pages would need where the fit puts them, or undefined if no hole has room. */
export function tablesNeeded(
  { space }: Paging,
  { virtual }: Owner,
  n: number,
  bitmap = virtual.bitmap,
): number | undefined {
  const first = search(bitmap, virtual.fit, virtual.rover, n);
  if (first === undefined) return undefined;
  const start = virtual.addressOf(first);
  return directorySlots(start, start + n * PAGE_SIZE).filter((slot) => space.needsTable(slot)).length;
}

/** Whether allocatePages would succeed if the virtual pool had `bitmap`, and the owner had `extra` more free frames. */
export function fits(paging: Paging, owner: Owner, n: number, bitmap?: Bitmap, extra = 0): boolean {
  const { kernel } = paging.pools;
  if (!owner.frames.bitmap.hasFree(n - extra)) return false;
  const tables = tablesNeeded(paging, owner, n, bitmap);
  if (tables === undefined) return false;
  return kernel.bitmap.hasFree(owner.frames === kernel ? n + tables - extra : tables);
}
