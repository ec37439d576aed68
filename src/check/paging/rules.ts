/**
 * What must hold after each call. These rules look at the page tables and the bitmaps, and at no allocator's own lists.
 * They also update `books`.
 */
import { type Address, PAGE_SIZE } from '../../machine/memory';
import { LARGE_PAGE_SIZE } from '../../translation/page-format';
import { type Books, indexIn, isIn, pagesOf } from './books';
import type { Observation } from './observation';
import type { Block, Part, Violation } from './sequence';
import type { Pool, Subject } from './subject';

/** One call that has returned. */
export interface Change {
  readonly subject: Subject;
  readonly books: Books;
  readonly pool: Pool;
  readonly block: Block;
  readonly isRelease: boolean;
  readonly before: Observation;
  readonly after: Observation;
}

export function judge(change: Change): Violation | undefined {
  return (
    (change.isRelease ? judgeRelease(change) : judgeAllocation(change)) ??
    judgeStrayPages(change) ??
    judgeFrames(change) ??
    judgeBitmaps(change)
  );
}

function judgeRelease(change: Change): Violation | undefined {
  change.books.remove(change.block);
  const [page] = changedPages(change);
  return page && { kind: 'page-lost', page };
}

function judgeAllocation(change: Change): Violation | undefined {
  const { books, pool, block, before, after } = change;
  const { address, count, level } = block;
  const fits = books.surelyFits(before, level, pool, count);
  if (address !== 0 && !isIn(pool, address, count)) return { kind: 'out-of-bounds' };
  const given = new Set(address === 0 ? [] : pagesOf(block));

  // A page in use that is unmapped or given again was evicted, if the kernel has also taken its frame back.
  const framesInUse = new Set([...after.frames.values(), ...after.tables, ...(level === 'frames' ? given : [])]);
  for (const page of changedPages(change, level === 'pages' ? given : undefined)) {
    const frame = before.frames.get(page.address) ?? 0;
    const isLeft = !framesInUse.has(frame) && (books.isMarked(after, frame) ?? fits);
    if (isLeft) return given.has(page.address) ? { kind: 'overlap', other: page } : { kind: 'page-lost', page };
    books.evict(page);
  }

  if (address === 0) {
    const run = books.freeRuns(before, pool).find((each) => each.count >= count);
    return fits ? { kind: 'request-refused', run } : undefined;
  }
  for (const each of given) {
    const other = books.held[level].get(each);
    if (other) return { kind: 'overlap', other: { block: other, address: each } };
    if (level === 'frames' && (books.reserved.has(each) || after.tables.has(each))) return { kind: 'overlap' };
  }
  books.add(block);
  return undefined;
}

/** The pages in use that have lost their frames, or that are among `given`. */
function changedPages({ books, before, after }: Change, given?: ReadonlySet<Address>): Part[] {
  const parts: Part[] = [];
  for (const [address, block] of books.held.pages) {
    const frame = before.frames.get(address);
    if (frame !== undefined && (after.frames.get(address) !== frame || given?.has(address)))
      parts.push({ block, address });
  }
  return parts;
}

/** A page is mapped only while someone holds it. */
function judgeStrayPages({ books, block, isRelease, before, after }: Change): Violation | undefined {
  for (const [mapped, frame] of after.frames) {
    if (books.held.pages.has(mapped) || books.fixed.has(mapped)) continue;
    const isServed = !isRelease && block.address !== 0;
    // An allocator may take pages for its own records.
    if (isServed && books.isMarked(after, mapped) && books.isMarked(after, frame)) books.adopt(mapped);
    else if (after.tables.size > before.tables.size && !books.isMarked(before, frame) && !books.isMarked(after, frame))
      return { kind: 'table-not-cleared', mapped };
    else return { kind: 'still-mapped', mapped };
  }
  return undefined;
}

/** Each page in use has a frame of its own, from a pool. */
function judgeFrames({ subject: { pools }, books, after }: Change): Violation | undefined {
  const users = new Map<Address, Part>();
  for (const [address, block] of books.held.pages) {
    const [page, frame] = [{ block, address }, after.frames.get(address)];
    if (frame === undefined) continue;
    if (!isIn(pools.kernel, frame) && !isIn(pools.user, frame)) return { kind: 'frame-outside', page, frame };
    const taker = books.held.frames.get(frame);
    const other = users.get(frame) ?? (taker && { block: taker, address: frame });
    if (other || after.tables.has(frame) || books.reserved.has(frame))
      return { kind: 'frame-shared', page, frame, other };
    users.set(frame, page);
  }
  return undefined;
}

/**
 * The frames marked as used must be exactly the mapped ones, the page tables and those taken directly.
 * The pages marked as used must be those that are held.
 */
function judgeBitmaps(change: Change): Violation | undefined {
  const { subject, books, after } = change;
  const frames = new Set([...books.reserved, ...books.held.frames.keys()]);
  for (const page of books.held.pages.keys()) frames.add(after.frames.get(page) ?? -1);
  for (const table of after.tables) if (!subject.atBoot.tables.has(table)) frames.add(table);

  for (const id of ['kernel', 'user', 'kernelVirtual'] as const) {
    const [pool, used] = [subject.pools[id], after.used[id]];
    const wrong: [Address[], Address[]] = [[], []];
    used?.forEach((bit, index) => {
      const address = pool.start + index * PAGE_SIZE;
      const isHeld = id === 'kernelVirtual' ? books.held.pages.has(address) : frames.has(address);
      const mayBeUsed = id === 'kernelVirtual' && (books.evicted.has(address) || subject.atBoot.used[id]?.[index]);
      if (isHeld ? !bit : bit && !mayBeUsed) wrong[bit ? 1 : 0].push(address);
    });
    const [free, leaked] = wrong;
    const [first, count] = free.length > 0 ? [free[0], free.length] : [leaked[0], leaked.length];
    if (first === undefined) continue;
    const leak = id === 'kernel' && count === 1 && lacksOnlyTable(change) ? 'table-frame-leak' : 'leak';
    const byte = (pool.bitmap ?? 0) + (indexIn(pool, first) >> 3);
    return { kind: free.length > 0 ? 'marked-free' : leak, pool: id, first, count, byte };
  }
  return undefined;
}

/** Whether a request failed at a page that got the last frame, and needed another for its page table. */
function lacksOnlyTable({ books, pool, block, before, after }: Change): boolean {
  if (block.level !== 'pages' || block.address !== 0) return false;
  const mapped = books.freeFrames(before) - (after.tables.size - before.tables.size) - 1;
  return books
    .freeRuns(before, pool)
    .some(({ start, count }) => count >= block.count && (start + mapped * PAGE_SIZE) % LARGE_PAGE_SIZE === 0);
}
