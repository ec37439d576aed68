import { tlbSetCount } from '../decode/pager-names';
import type { AllocatorState } from '../model/allocator-state';
import type { Snapshot } from '../model/snapshot';
import type { Picture } from './canvas/picture';
import { drawAllocator, type View } from './map/allocator';
import { drawFrames } from './paging/frames';
import { drawPool } from './paging/pool';
import { drawTranslation } from './paging/translation';
import type { Scene } from './scene';

/** A part of the map, not yet drawn. */
export interface Figure {
  readonly id: string;
  /** Whether the last step changed it, or is looking at it. */
  readonly active: boolean;
  /** Whether the lab has put anything in it. */
  readonly used: boolean;
  readonly draw: (width: number, view?: View) => Picture;
}

/** The order is: a textbook's translation, the frames, each allocator followed by those inside it, and the pools. */
export function mapFigures(scene: Scene): Figure[] {
  const { snapshot, changes } = scene;
  const { focus, pager } = snapshot;
  const visited = focus?.kind === 'node' ? focus.allocator : undefined;
  const figures: Figure[] = [];
  if (snapshot.mmu ?? snapshot.segments) {
    const draw = (width: number) => drawTranslation(scene, width) as Picture;
    figures.push({ id: 'walk', active: focus?.kind !== 'frame', used: true, draw });
  }
  // The walk shows only the TLB set that is used. If the TLB has one set, the walk already shows all of it.
  const tlbAlone = pager && pager.tlb.length > 0 && (!snapshot.mmu || tlbSetCount(pager) > 1);
  if (pager && (pager.capacity > 0 || tlbAlone)) {
    const changed = [changes.frames, changes.tlb].some(({ touched, removed }) => touched.size + removed.length > 0);
    const active = changed || focus?.kind === 'frame' || (focus?.kind === 'tlb' && !snapshot.mmu);
    figures.push({ id: 'frames', active, used: pager.capacity > 0, draw: (width) => drawFrames(scene, pager, width) });
  }
  for (const allocator of nested(snapshot)) {
    const { id, blocks, site } = allocator;
    figures.push({
      id,
      active: changes.allocators.has(id) || id === visited,
      used: site.source !== 'boot' || blocks.some((block) => block.site.source !== 'boot'),
      draw: (width, view) => drawAllocator(scene, allocator, width, view),
    });
  }
  for (const pool of snapshot.pools) {
    figures.push({
      id: pool.id,
      active: changes.pools.has(pool.id) || pool.id === visited,
      used: pool.runs.some((run) => run.used),
      draw: (width, view) => drawPool(scene, pool, width, view?.span),
    });
  }
  return figures;
}

function nested({ allocators }: Snapshot): AllocatorState[] {
  const children = new Map<string | undefined, AllocatorState[]>();
  const ids = new Set(allocators.map(({ id }) => id));
  for (const allocator of allocators) {
    const parent = allocator.parent !== undefined && ids.has(allocator.parent) ? allocator.parent : undefined;
    if (!children.get(parent)?.push(allocator)) children.set(parent, [allocator]);
  }
  const ordered: AllocatorState[] = [];
  const waiting = children.get(undefined)?.reverse() ?? [];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    ordered.push(next);
    for (const child of children.get(next.id)?.reverse() ?? []) waiting.push(child);
  }
  return ordered;
}
