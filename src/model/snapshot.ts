/** The machine at one moment, as plain JSON. Views, pictures and reports are made from this alone. */
import type { Address } from '../machine/memory';
import type { AllocatorState } from './allocator-state';
import type { PageTables, PagerState, PoolState } from './paging-state';
import type { MmuState, SegmentsState } from './textbook-state';

/** `virtual` is what a lab's pointers mean; without paging the two are the same. */
export type AddressSpace = 'virtual' | 'physical';

export interface ByteRange {
  readonly address: Address;
  readonly length: number;
  readonly space: AddressSpace;
}

/** What an algorithm is looking at. */
export type Focus =
  /** The handle, hole or block that holds `address`, in the allocator or pool with this id. */
  | { readonly kind: 'node'; readonly allocator: string; readonly address: Address }
  /** The entry that translates this virtual address. A PDE is one above the last level: of level 0, unless given. */
  | { readonly kind: 'pde' | 'pte' | 'tlb'; readonly address: Address; readonly level?: number }
  /** The parts of this virtual address, or the time of the access to it. */
  | { readonly kind: 'split' | 'time'; readonly address: Address }
  | { readonly kind: 'frame'; readonly index: number }
  | { readonly kind: 'segment'; readonly index: number };

/** A shell command's record in RAM. */
export interface CommandState {
  readonly address: Address;
  readonly name: string;
  readonly description: string;
  readonly next: Address;
}

export interface Snapshot {
  /** `none` before boot and for a page trace; `real` for a kernel in QEMU. */
  readonly kernel: 'none' | 'flat' | 'paged' | 'real';
  readonly ram: number;
  /** Parents come before their children. */
  readonly allocators: readonly AllocatorState[];
  readonly pools: readonly PoolState[];
  /** The i386's, through which a lab's pointers go. */
  readonly pageTables?: PageTables;
  /** At most one of these two: the one that the lab used last. The views show it in place of `pageTables`. */
  readonly mmu?: MmuState;
  readonly segments?: SegmentsState;
  readonly pager?: PagerState;
  readonly commands?: readonly CommandState[];
  /** Set while stopped inside a kernel call. */
  readonly focus?: Focus;
  /** What could not be decoded, and why. */
  readonly notes?: readonly string[];
}

/** The page tables that the views show. */
export const shownTables = ({ mmu, segments, pageTables }: Snapshot): PageTables | undefined =>
  segments ? undefined : (mmu ?? pageTables);

/** Whether there are page tables or segments to show. */
export const translates = ({ mmu, segments, pageTables }: Snapshot): boolean =>
  (mmu ?? segments ?? pageTables) !== undefined;

export const EMPTY_SNAPSHOT: Snapshot = { kernel: 'none', ram: 0, allocators: [], pools: [] };
