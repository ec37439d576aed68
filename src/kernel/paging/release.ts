import type { Site } from '../../model/allocator-state';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import { frameOf } from '../../translation/page-format';
import type { Observer } from '../core/decision';
import { foldAround } from './folding';
import type { Owner, Paging } from './paging';
import type { Pool } from './pool';
import { checkRelease } from './release-checks';
import * as story from './release-story';

/** Gives back `n` frames that allocatePhysicalPages returned. */
export function releasePhysicalPages(paging: Paging, { frames }: Owner, start: Address, n: number): 1 {
  const { context } = paging;
  checkRelease(paging, frames, start, n);
  frames.giveBack(start, n);
  frames.recordRelease(start, start + n * PAGE_SIZE, context.site);
  context.observer?.(story.freedFrames(frames, start, n));
  return 1;
}

/** Gives back `n` allocated or reserved pages, with their frames. Page tables stay. */
export function releasePages(paging: Paging, owner: Owner, start: Address, n: number): 1 {
  checkRelease(paging, owner.virtual, start, n);
  unmapRun(paging, owner, start, start + n * PAGE_SIZE, paging.context.site);
  return 1;
}

export function unmapRun(paging: Paging, owner: Owner, start: Address, end: Address, site: Site): void {
  const { context, pager } = paging;
  const { virtual, frames } = owner;
  const n = (end - start) / PAGE_SIZE;
  forgetUses(paging, owner, start, end);
  for (let page = start; page < end; page += PAGE_SIZE) {
    const fold = context.observer && foldAround(page, start, end);
    unmapPage(paging, frames, page, site, fold ? undefined : context.observer);
    if (fold === 'last') context.observer?.(story.unmappedAlike(start, n, page));
  }
  pager.unreserve(start, end);
  virtual.giveBack(start, n);
  virtual.recordRelease(start, end, site);
  context.observer?.(story.freedPages(virtual, start, n));
}

/** Frees the frame that the PTE names. If a lab has pointed the PTE outside the pool, no frame is freed. */
function unmapPage({ space, pager }: Paging, frames: Pool, page: Address, site: Site, tell?: Observer): void {
  const frame = pager.drop(page) ?? frameOf(space.pte(page));
  if (frames.holds(frame)) {
    frames.giveBack(frame, 1);
    frames.recordRelease(frame, frame + PAGE_SIZE, site);
    tell?.(story.freedFrame(frames, page, frame));
  }
  space.setPte(page, 0);
  tell?.(story.clearedPte(page));
}

/** Takes these pages out of the eviction queue, and ends the partitions that lie in them. */
export function forgetUses({ allocators }: Paging, owner: Owner, start: Address, end: Address): void {
  owner.queue?.releasing(start, end);
  allocators.released(owner.virtual, start, end);
}
