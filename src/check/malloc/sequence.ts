import type { Address } from '../../machine/memory';
import type { MmRole } from '../../student-code/malloc/functions';
import type { Attempt } from '../core/attempt';
import type { Violation } from '../core/source-findings';

/** `id` names a block. A step on a block that is not live is skipped. `init` begins a new heap, as a new trace does. */
export interface Step {
  readonly op: MmRole;
  readonly id: number;
  readonly size: number;
}

/** `mm_init` comes before the steps. */
export type Sequence = readonly Step[];

export interface Call {
  readonly role: MmRole;
  /** Absent for the first `mm_init`. */
  readonly step?: Step;
  /** Counts the blocks of an attempt. It gives a block its name and its bytes. */
  readonly ordinal: number;
  result?: Address;
}

export interface MallocAttempt extends Attempt<Sequence> {
  readonly calls: Call[];
  violation?: Violation | undefined;
}

export const malloc = (id: number, size: number): Step => ({ op: 'malloc', id, size });
export const realloc = (id: number, size: number): Step => ({ op: 'realloc', id, size });
export const free = (id: number): Step => ({ op: 'free', id, size: 0 });
export const INIT: Step = { op: 'init', id: -1, size: 0 };
