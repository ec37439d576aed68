import type { Address } from '../../machine/memory';
import type { CoremapRole } from '../../student-code/coremap/signatures';
import type { CoremapBreach } from '../../student-code/coremap/watched-coremap';
import type { Attempt } from '../core/attempt';
import type { Violation } from '../core/source-findings';

/** `id` names a block. A free gives back all of it, and is skipped if the block is not live. */
export interface Step {
  readonly op: 'allocate' | 'free';
  readonly id: number;
  readonly size: number;
}

/** The coremap is set up before the steps. */
export type Sequence = readonly Step[];

export interface Call {
  readonly role: CoremapRole;
  readonly step?: Step;
  /** Counts the blocks of an attempt, and gives each its name. */
  readonly ordinal: number;
  readonly size: number;
  /** The address of the block. Undefined if it was refused. */
  address?: Address | undefined;
  result?: string;
}

export interface CoremapAttempt extends Attempt<Sequence> {
  readonly calls: Call[];
  violation?: (Violation & { readonly breach?: CoremapBreach }) | undefined;
}

export const allocate = (id: number, size: number): Step => ({ op: 'allocate', id, size });
export const free = (id: number): Step => ({ op: 'free', id, size: 0 });
