/** Which allocator a lab is working with, so that a small screen can show that one first. */
import type { AllocatorState } from './allocator-state';
import type { SessionState } from './session-state';
import type { Snapshot } from './snapshot';

/**
 * Prefers the allocator that a call is looking at or was given. Next comes the newest one that the step changed, then
 * the one that was in use before. This needs a patch to keep each unchanged allocator as the same object.
 */
export function allocatorInUse({ snapshot, where }: SessionState, earlier: SessionState): string | undefined {
  const { allocators, focus } = snapshot;
  const { snapshot: previous, inUse: before } = earlier;
  const has = (id: string | undefined) => allocators.some((allocator) => allocator.id === id);
  if (focus?.kind === 'node' && has(focus.allocator)) return focus.allocator;
  const given = allocators.findLast(({ handle }) => handle && handle.address === where?.handle);
  if (given) return given.id;
  const unchanged = new Set(previous.allocators);
  const known = new Set(previous.allocators.map(({ id }) => id));
  const changed = allocators.findLast(
    (allocator) => !unchanged.has(allocator) && (known.has(allocator.id) || !isUntouched(allocator, snapshot)),
  );
  return changed?.id ?? (has(before) ? before : undefined);
}

/** Whether it is the kernel's heap, and the lab has put only other allocators in it. */
export function isUntouched({ id, site, blocks, damage }: AllocatorState, { allocators }: Snapshot): boolean {
  if (site.source !== 'boot' || damage) return false;
  const homes = new Set(allocators.flatMap(({ parent, start }) => (parent === id ? [start] : [])));
  return blocks.every((block) => block.site.source === 'boot' || homes.has(block.address));
}

export function inUseFirst<Item extends { readonly id: string }>(items: readonly Item[], inUse?: string): Item[] {
  return [...items.filter(({ id }) => id === inUse), ...items.filter(({ id }) => id !== inUse)];
}
