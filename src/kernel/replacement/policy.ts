import type { PagerState } from '../../model/paging-state';

/** What a textbook problem says about a page that is resident at its start. */
export interface PagePast {
  /** Its references so far, for `lfu` and `mfu`. */
  readonly count?: number;
  /** Its counter, for `aging`. */
  readonly counter?: number;
}

/** A rule for choosing the victim. The optional methods tell it about a frame, after the frame's bits are set. */
export interface Policy {
  /** Where the next search begins, for a clock. */
  hand?: number;
  /** A page has come into `frame`. */
  loaded?(frame: number): void;
  /** The page in `frame` was referenced again. */
  hit?(frame: number): void;
  removed?(frame: number): void;
  /** The frame to empty. At least one holds a page. */
  victim(): number;
  /** A reference has ended. Called after a hit and after a fault. */
  referenced?(): void;
  /** A frame to empty now, although no page needs it; or NONE. */
  expired?(): number;
  /** The timer has ticked. */
  tick?(): void;
  /** A lab changed the frame's bits. */
  edited?(frame: number): void;
  /**
   * Sets what a problem says about a resident page. It is called for the pages in the order of their last reference.
   */
  recall?(frame: number, past: PagePast): void;
  /** Its queue or its hand, for the view. */
  describe?(): Pick<PagerState, 'queue' | 'hand'>;
  /** The policy's own value for a frame, as text for the view. */
  detail?(frame: number): string;
  /** The same as a number, for a policy that keeps a counter. */
  counter?(frame: number): number;
}
