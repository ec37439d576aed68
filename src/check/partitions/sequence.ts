import type { Address } from '../../machine/memory';
import type { Attempt, BadAccess, Crash, Failed, MissingReturn } from '../core/attempt';

export type PartitionKind = 'dPartition' | 'eFPartition';

/** `size` is unused by an eFPartition. `all` is the most that the partition gave when it was new. */
export type Step =
  | { readonly op: 'alloc'; readonly id: number; readonly size: number | 'all' }
  | { readonly op: 'free'; readonly id: number };

/** Calls to make on a new partition. Freeing a block that was refused, or never asked for, is skipped. */
export type Sequence = {
  readonly steps: readonly Step[];
  /**
   * The arena holds old pointers. 0xCDCDCDCD leads to no memory, which reads as 0, so it can be mistaken for the end of
   * a chain.
   */
  readonly isStale?: boolean;
  /** What the guards hold, if not the usual byte. Code that reads past its partition may act on what it finds there. */
  readonly guard?: number;
} &
  /** `capacity` takes the place of the `all` that the tester has measured. */
  (
    | { readonly allocator: 'dPartition'; readonly size: number; readonly capacity?: number }
    | { readonly allocator: 'eFPartition'; readonly perSize: number; readonly n: number }
  );

export type Role = 'TotalSize' | 'Init' | 'Alloc' | 'Free';

/** Where each function of an allocator is. A dPartition has no `TotalSize`. */
export type Functions = Readonly<Record<PartitionKind, Partial<Record<Role, Address>>>>;

export interface Block {
  /** Which request of the attempt it was, from 0. */
  readonly ordinal: number;
  readonly size: number;
  /** 0 if it was refused. */
  address: Address;
}

export interface Call {
  readonly role: Role;
  readonly block?: Block;
  /** The step that it came from. */
  readonly step?: Step;
  result?: number;
}

/** What the last call of an attempt did wrong. docs/check-your-kernel.md explains each kind. */
export type Violation =
  | Crash
  | BadAccess
  | MissingReturn
  | { readonly kind: 'stray-write' | 'null-write'; readonly address: Address }
  | { readonly kind: 'payload-damaged'; readonly address: Address; readonly other: Block }
  | { readonly kind: 'overlap' | 'same-address' | 'hole-not-reused'; readonly other: Block }
  | { readonly kind: 'too-many-blocks' | 'too-few-blocks'; readonly live: number }
  | { readonly kind: 'out-of-bounds' | 'capacity-lost' | 'request-refused' | 'init-refused' | 'total-size' };

export interface PartitionAttempt extends Attempt<Sequence> {
  readonly arena: Address;
  size: number;
  readonly calls: Call[];
  violation?: Violation;
}

export type FailedAttempt = Failed<PartitionAttempt>;

export const GUARD_SIZE = 256;
/** An allocator must not assume that new memory holds zeros. */
export const FRESH_BYTE = 0xcd;
/** How far past the arena's end its old pointers lead. */
export const STALE_DISTANCE = 16;

export function guardByte({ guard = 0xfd }: Sequence): number {
  return guard;
}

/** Block `a` is filled with the letter A, and so on. */
export function fillByte({ ordinal }: Block): number {
  return 0x41 + (ordinal % 26);
}

export function lastCall({ calls }: PartitionAttempt): Call {
  return calls.at(-1) ?? { role: 'Init' };
}

export function hasFreed({ calls }: PartitionAttempt): boolean {
  return calls.some(({ role }) => role === 'Free');
}
