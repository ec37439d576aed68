import type { Address } from '../machine/memory';
import type { Scheme } from '../translation/scheme';
import type { TlbShape } from '../translation/tlb';
import type { Block, Fit, Statistics } from './allocator-state';

export interface DirectoryEntry {
  readonly index: number;
  readonly value: number;
  /** The raw PTEs of a table in RAM. Absent for a large page, or a table that cannot be read. */
  readonly table?: readonly number[];
  /** For a sparse table, instead of `table`: the entries that are not 0, by index. */
  readonly entries?: readonly DirectoryEntry[];
}

/** A table: raw words where it lies in RAM, or else a list of the entries that are not 0. */
export type TableState = Pick<DirectoryEntry, 'table' | 'entries'>;

export interface PageTables {
  /** Absent for the i386 with CR4.PSE set. */
  readonly scheme?: Scheme;
  /** Where the top table lies, whatever the scheme calls that register. */
  readonly cr3: Address;
  /** The present entries of the top table, by index. */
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
  /** What a trace calls that page, if not by its number. */
  readonly name?: string;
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
  /** The frame's number, where the entry has no real layout. */
  readonly frame?: number;
}

export interface PagingCounts {
  readonly references: number;
  readonly faults: number;
  readonly writes: number;
  readonly tlbHits: number;
  readonly tlbMisses: number;
}

/** The total time of the accesses that have finished. */
export interface TotalTime {
  readonly total: number;
  readonly accesses: number;
}

export interface PagerState {
  /** Absent, with `capacity` 0, on a paged kernel that has a TLB but no demand paging. */
  readonly policy?: string;
  readonly capacity: number;
  /** The frames in use, by index. */
  readonly frames: readonly FrameState[];
  /** Each frame's number by its index, if a problem gives numbers. The list may end before the last empty frame. */
  readonly numbers?: readonly number[];
  /** Frame indexes, the next victim first, for policies that keep a queue. */
  readonly queue?: readonly number[];
  readonly hand?: number;
  readonly tlb: readonly TlbEntryState[];
  /** Absent where there is no TLB, and for the paged kernel's usual one, which is fully associative under LRU. */
  readonly tlbShape?: TlbShape;
  /** The pages whose contents are in swap. */
  readonly swap: readonly number[];
  readonly counts: PagingCounts;
  /** Absent unless the lab gave times. */
  readonly time?: TotalTime;
}
