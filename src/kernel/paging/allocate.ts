import { PAGE_SIZE, type Address } from '../../machine/memory';
import type { Observer } from '../core/decision';
import { noRoomForPages } from '../core/out-of-memory';
import { requirePositive } from '../core/sizes';
import { directorySlots } from './address-space';
import { damagedPde, explainShortage } from './allocate-errors';
import * as story from './allocate-story';
import { makeRoom } from './eviction';
import { foldAround } from './folding';
import { FLAGS } from './layout';
import type { Owner, Paging } from './paging';
import type { Pool } from './pool';
import { forgetUses } from './release';

/** For each step of a call, a function that undoes it. They are in the order of the steps. */
type Undo = (() => void)[];

/** Takes `n` frames that are contiguous. Nothing is mapped. */
export function allocatePhysicalPages(paging: Paging, { frames }: Owner, n: number): Address {
  requirePositive(n, 'n');
  const start = takeRun(paging, frames, n);
  if (start === undefined) return outOfMemory(paging, frames, noRoomForPages(frames.holes(), n));
  frames.recordAllocation(start, n, paging.context);
  return start;
}

/** Takes `n` virtual pages and leaves them to the pager, which gives each a frame when it is touched. */
export function reservePages(paging: Paging, owner: Owner, n: number): Address {
  requirePositive(n, 'n');
  const start = takeRun(paging, owner.virtual, n);
  if (start === undefined) return outOfMemory(paging, owner.virtual, noRoomForPages(owner.virtual.holes(), n));
  handOut(paging, owner, start, n);
  paging.pager.reserve(start, n);
  return start;
}

/** Takes `n` virtual pages and maps a frame to each. If it cannot finish, it undoes everything and returns 0. */
export function allocatePages(paging: Paging, owner: Owner, n: number): Address {
  const { context, pools, space } = paging;
  const { virtual, frames, queue } = owner;
  requirePositive(n, 'n');
  if (queue && !makeRoom(paging, owner, queue, n))
    return outOfMemory(paging, virtual, explainShortage(paging, owner, n));

  const undo: Undo = [virtual, frames, pools.kernel].map(keepRover);
  const start = takeRun(paging, virtual, n);
  if (start === undefined) return outOfMemory(paging, virtual, explainShortage(paging, owner, n));
  undo.push(() => virtual.giveBack(start, n));

  const end = start + n * PAGE_SIZE;
  const damaged = directorySlots(start, end).find((slot) => !space.canMap(slot));
  if (damaged !== undefined) {
    rollBack(undo);
    throw damagedPde(space, damaged);
  }
  for (let page = start; page < end; page += PAGE_SIZE) {
    const fold = context.observer && foldAround(page, start, end);
    if (!mapPage(paging, frames, page, undo, fold ? undefined : context.observer)) {
      rollBack(undo);
      context.observer?.(story.rolledBack(virtual, start, n, page));
      return outOfMemory(paging, virtual, explainShortage(paging, owner, n));
    }
    if (fold === 'last') context.observer?.(story.mappedAlike(start, n, page));
  }
  handOut(paging, owner, start, n);
  queue?.add(context.call, start, n);
  return start;
}

/** First the frame, then a page table if the PDE is absent, then the PTE. False if a pool has no free frame. */
function mapPage({ ram, pools, space }: Paging, frames: Pool, page: Address, undo: Undo, tell?: Observer): boolean {
  const frame = frames.takeOne();
  if (frame === undefined) return false;
  undo.push(() => frames.giveBack(frame, 1));
  tell?.(story.tookFrame(frames, page, frame));

  if (space.needsTable(page)) {
    const table = pools.kernel.takeOne();
    if (table === undefined) return false;
    const [oldPde, oldBytes] = [space.pde(page), ram.read(table, PAGE_SIZE)];
    space.addTable(page, table);
    undo.push(() => {
      space.setPde(page, oldPde);
      ram.write(table, oldBytes);
      pools.kernel.giveBack(table, 1);
    });
    tell?.(story.madeTable(page, frame, table));
  }

  const oldPte = space.pte(page);
  space.setPte(page, frame + FLAGS);
  undo.push(() => space.setPte(page, oldPte));
  tell?.(story.wrotePte(page, frame, frame + FLAGS));
  return true;
}

/** Searches the bitmap by the pool's fit, and sets the bits. */
function takeRun({ context }: Paging, pool: Pool, n: number): Address | undefined {
  const start = pool.find(n, (verdict, hole, pages) =>
    context.observer?.(story.visited(pool, verdict, hole, pages, n)),
  );
  if (start !== undefined) pool.take(start, n);
  context.observer?.(start === undefined ? story.noHole(pool, n) : story.tookRun(pool, start, n));
  return start;
}

function handOut(paging: Paging, owner: Owner, start: Address, n: number): void {
  const end = start + n * PAGE_SIZE;
  // If a lab clears bits of the bitmap itself, pages that are still live can be allocated a second time.
  if (owner.virtual.blocks.liveWithin(start, end)) {
    forgetUses(paging, owner, start, end);
    paging.pager.unreserve(start, end);
  }
  owner.virtual.recordAllocation(start, n, paging.context);
}

function keepRover(pool: Pool): () => void {
  const { rover } = pool;
  return () => (pool.rover = rover);
}

function rollBack(undo: Undo): void {
  for (const step of undo.reverse()) step();
}

function outOfMemory({ context }: Paging, pool: Pool, why: string): 0 {
  pool.usage.failed++;
  return context.fail('out-of-memory', why);
}
