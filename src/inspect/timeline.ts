import type { Address } from '../machine/memory';

/** One allocator or pool just after a call. */
export interface LaneSample {
  readonly id: string;
  readonly name: string;
  /** Occupied `[start, end)` ranges by address; where there are many, near ones are merged. */
  readonly used: readonly (readonly [Address, Address])[];
  readonly free: number;
  readonly largest: number;
}

export interface TimelineSample {
  /** The kernel call, counted from 1. */
  readonly call: number;
  /** Such as `malloc(0x10) = 0x105af0`. */
  readonly label: string;
  readonly lanes: readonly LaneSample[];
}

export interface Timeline {
  /** How many kernel calls the history holds. A long one is sampled evenly. */
  readonly calls: number;
  readonly samples: readonly TimelineSample[];
}
