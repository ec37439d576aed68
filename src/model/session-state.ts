import type { Snapshot } from './snapshot';

/** Everything that the views show at a stop. */
export interface SessionState {
  readonly snapshot: Snapshot;
  /** How many kernel calls have finished at this moment. */
  readonly call: number;
  /** How many the history holds; more than `call` in the past. */
  readonly calls: number;
  /** Grows whenever an edit in the past drops the old future. */
  readonly era: number;
  /** The decision that the run is stopped on, in a sentence. */
  readonly decision?: string;
  readonly hex: boolean;
  /** Whether travelling, `lastWrite`, `timeline` and watches work. A real kernel has none of them. */
  readonly canTravel: boolean;
}
