/** The calls that the paging check makes, and what can go wrong with them. */
import type { Address } from '../../machine/memory';
import type { Attempt, Crash, Failed } from '../core/attempt';

/** The physical pools' functions, or those that map pages. */
export type Level = 'frames' | 'pages';

export interface Allocation {
  readonly op: Level;
  readonly id: number;
  /** With `fromPool`, it is added to the size of the pool, so that a case means the same with any RAM. */
  readonly count: number;
  readonly fromPool?: boolean;
}

export type Step = Allocation | { readonly op: 'release'; readonly id: number };

/** A bug of one of these kinds would end nearly every case. Once it is found, later cases ignore it. */
export const PERVASIVE = ['null-write', 'stale-tlb', 'failure-value'] as const;

export interface Sequence {
  /** The pool of the `frames` steps. Pages are always the kernel's. */
  readonly pool: 'kernel' | 'user';
  readonly steps: readonly Step[];
  /** Kinds of `PERVASIVE`, and `unset-local` to run on a zeroed stack. */
  readonly overlooks?: readonly string[];
}

export interface Block {
  readonly level: Level;
  /** Its place among the attempt's allocations, or -1 for pages that the kernel took by itself. */
  readonly ordinal: number;
  readonly count: number;
  /** 0 if it was refused. */
  address: Address;
  /** The kernel has taken some of its pages back, to serve another request. */
  isEvicted?: boolean;
}

export interface Call {
  readonly role: 'allocatePhysicalPages' | 'releasePhysicalPages' | 'allocatePages' | 'releasePages';
  readonly step: Step;
  readonly block: Block;
  result?: number;
}

/** One page or frame of a block. */
export interface Part {
  readonly block: Block;
  readonly address: Address;
}

export type Violation =
  | Crash
  /** `written` is a byte that the call must not have changed. */
  | { readonly kind: 'null-write' | 'stray-write'; readonly written: Address }
  | { readonly kind: 'failure-value' | 'out-of-bounds' }
  /** A free run of `count` pages starts at `start`, where that is known. */
  | { readonly kind: 'request-refused'; readonly run?: { readonly start: Address; readonly count: number } }
  | { readonly kind: 'overlap'; readonly other?: Part }
  | { readonly kind: 'not-mapped' | 'page-lost'; readonly page: Part }
  | { readonly kind: 'still-mapped' | 'table-not-cleared'; readonly mapped: Address }
  | { readonly kind: 'frame-outside'; readonly page: Part; readonly frame: Address }
  /** Without `other`, the frame holds a page table or something else of the kernel's. */
  | { readonly kind: 'frame-shared'; readonly page: Part; readonly frame: Address; readonly other?: Part }
  | {
      readonly kind: 'leak' | 'table-frame-leak' | 'marked-free';
      readonly pool: 'kernel' | 'user' | 'kernelVirtual';
      /** The first of `count` pages whose bit is wrong. */
      readonly first: Address;
      readonly count: number;
      /** The byte that holds its bit. */
      readonly byte: Address;
    }
  | { readonly kind: 'stale-tlb'; readonly page: Part; readonly frame: Address };

export interface PagingAttempt extends Attempt<Sequence> {
  readonly calls: Call[];
  violation?: Violation;
}

export type FailedAttempt = Failed<PagingAttempt>;

export function lastCall({ calls }: PagingAttempt): Call {
  const call = calls.at(-1);
  if (!call) throw new Error('an attempt fails only in a call');
  return call;
}

export function hasEvicted({ calls }: PagingAttempt): boolean {
  return calls.some(({ block }) => block.isEvicted);
}

/** The word of a page that the CPU is made to write. As an entry of a page table, it would count as present. */
export const MARK = { offset: 0xff0, of: ({ ordinal }: Block) => 0x5a000007 + (ordinal << 12) };

/**
 * The bytes below the first bitmap.
 * They are filled with ones, because releasing a frame that does not exist clears a bit there.
 */
export const GUARD = { size: 256, byte: 0xff };
