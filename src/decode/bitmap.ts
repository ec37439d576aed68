import type { Address, ReadonlyMemory } from '../machine/memory';
import type { PageRun } from '../model/paging-state';

/** Page i is bit `i % 8` of byte `i / 8`, which in little-endian words is bit `i % 32` of word `i / 32`. */
export interface BitmapPlace {
  readonly bitmap: Address;
  readonly pages: number;
}

/** The first page at or after `from` that is `used` (or free), or else `end`. It looks at 32 pages in each step. */
export function nextPage(memory: ReadonlyMemory, bitmap: Address, used: boolean, from: number, end: number): number {
  const flip = used ? 0 : -1;
  for (let page = from; page < end; page = (page | 31) + 1) {
    const wanted = (memory.read32(bitmap + 4 * (page >>> 5)) ^ flip) >>> (page & 31);
    if (wanted !== 0) return Math.min(end, page + 31 - Math.clz32(wanted & -wanted));
  }
  return end;
}

/** A whole bitmap as alternating used and free runs. */
export function readRuns(memory: ReadonlyMemory, { bitmap, pages }: BitmapPlace): PageRun[] {
  const runs: PageRun[] = [];
  for (let first = 0, used = false; first < pages; used = !used) {
    const end = nextPage(memory, bitmap, !used, first, pages);
    if (end > first) runs.push({ first, count: end - first, used });
    first = end;
  }
  return runs;
}
