import type { Hole, Statistics } from './allocator-state';

/** Sums over an allocator's live blocks. A BlockMap keeps them. */
export interface BlockTotals {
  readonly count: number;
  readonly used: number;
  readonly headers: number;
  readonly padding: number;
}

export function freeSpace(holes: readonly Hole[]): { free: number; largest: number } {
  let free = 0;
  let largest = 0;
  for (const { size } of holes) {
    free += size;
    if (size > largest) largest = size;
  }
  return { free, largest };
}

/** `records` is the bytes of the handle and tables; the live blocks' headers are added to it. */
export function statisticsOf(
  holes: readonly Hole[],
  blocks: BlockTotals,
  records: number,
  visited: number,
): Statistics {
  const { free, largest } = freeSpace(holes);
  return {
    free,
    largest,
    holes: holes.length,
    blocks: blocks.count,
    used: blocks.used,
    internal: blocks.padding,
    external: free - largest,
    overhead: records + blocks.headers,
    visited,
  };
}
