import { PAGE_SIZE } from '../../machine/memory';
import type { Allocation, AllocationQueue } from './allocation-queue';
import * as story from './eviction-story';
import { evictionAt } from './naming';
import type { Owner, Paging } from './paging';
import { unmapRun } from './release';
import { fits } from './room';

/** Evicts whole allocations until `n` pages fit. If they can never fit, it evicts nothing and returns false. */
export function makeRoom(paging: Paging, owner: Owner, queue: AllocationQueue, n: number): boolean {
  if (fits(paging, owner, n)) return true;
  if (!couldFit(paging, owner, queue, n)) {
    paging.context.observer?.(story.hopeless(n));
    return false;
  }
  for (const victim of queue) {
    evict(paging, owner, queue, victim, n);
    if (fits(paging, owner, n)) return true;
  }
  return false;
}

/** Tries the evictions on a copy of the bitmap. It tests for room after 1, 2, 4... evictions, and after the last. */
function couldFit(paging: Paging, owner: Owner, queue: AllocationQueue, n: number): boolean {
  const draft = owner.virtual.bitmap.draft();
  let frames = 0;
  let evicted = 0;
  for (const allocation of queue) {
    for (const { start, end } of queue.partsOf(allocation)) {
      draft.set(owner.virtual.pageOf(start), (end - start) / PAGE_SIZE, false);
    }
    frames += allocation.pagesLeft;
    if (Number.isInteger(Math.log2(++evicted)) && fits(paging, owner, n, draft, frames)) return true;
  }
  return fits(paging, owner, n, draft, frames);
}

function evict(paging: Paging, owner: Owner, queue: AllocationQueue, victim: Allocation, n: number): void {
  const { context } = paging;
  const site = evictionAt(context.site);
  for (const part of queue.partsOf(victim)) {
    context.observer?.(story.chosen(owner.virtual, queue.order, part, n));
    unmapRun(paging, owner, part.start, part.end, site);
    const say = story.sayEvicted(queue.order, part, n);
    context.print(say());
    context.announce('evict', say);
  }
}
