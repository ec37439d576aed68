import type { Address } from '../machine/memory';
import type { Block, Fit, Statistics } from './allocator-state';

export const POLICIES = ['fifo', 'lru', 'mru', 'random', 'opt', 'clock', 'enhanced-clock', 'aging', 'lfu'] as const;
export type PolicyName = (typeof POLICIES)[number];

export interface DirectoryEntry {
  readonly index: number;
  readonly value: number;
  /** Its table's 1,024 raw PTEs. Absent for a 4 MiB page, or a table that cannot be read. */
  readonly table?: readonly number[];
}

export interface PageTables {
  readonly cr3: Address;
  /** The present PDEs, by index. */
  readonly directory: readonly DirectoryEntry[];
}

/** Pages `first` to `first + count - 1` of a pool. */
export interface PageRun {
  readonly first: number;
  readonly count: number;
  readonly used: boolean;
}

export interface PoolState {
  /** Its name in `pool(NAME)`. */
  readonly id: string;
  readonly virtual: boolean;
  readonly start: Address;
  readonly pages: number;
  /** The bitmap's physical address. */
  readonly bitmap: Address;
  readonly fit?: Fit;
  /** The whole bitmap, in order. */
  readonly runs: readonly PageRun[];
  /** The allocations that the lab made from it. */
  readonly blocks: readonly Block[];
  readonly statistics: Statistics;
}

export interface FrameState {
  readonly index: number;
  /** The page that it holds. */
  readonly page: number;
  /** Its physical address; absent in a trace, whose frames are only numbers. */
  readonly address?: Address;
  readonly used: boolean;
  readonly dirty: boolean;
  /** The policy's own figure, ready to show: an age, a count, a next use. */
  readonly detail?: string;
}

export interface TlbEntryState {
  readonly page: number;
  /** The PTE as it was when cached. */
  readonly entry: number;
  /** The table now says something else. */
  readonly stale: boolean;
}

export interface PagingCounts {
  readonly references: number;
  readonly faults: number;
  readonly writes: number;
  readonly tlbHits: number;
  readonly tlbMisses: number;
}

export interface PagerState {
  /** Absent, with `capacity` 0, on a paged kernel that has a TLB but no demand paging. */
  readonly policy?: string;
  readonly capacity: number;
  /** The frames in use, by index. */
  readonly frames: readonly FrameState[];
  /** Frame indexes, the next victim first, for policies that keep a queue. */
  readonly queue?: readonly number[];
  readonly hand?: number;
  readonly tlb: readonly TlbEntryState[];
  /** The pages whose contents are in swap. */
  readonly swap: readonly number[];
  readonly counts: PagingCounts;
}
