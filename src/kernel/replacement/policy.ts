import type { PagerState } from '../../model/paging-state';

/** A rule for choosing the victim. It hears what it cares to of the frames, after their bits have been set. */
export interface Policy {
  /** A page has come into `frame`. */
  loaded?(frame: number): void;
  /** The page in `frame` was referenced again. */
  hit?(frame: number): void;
  removed?(frame: number): void;
  /** The frame to empty. At least one holds a page. */
  victim(): number;
  /** A reference is over, be it a hit or a fault. */
  referenced?(): void;
  /** A lab changed the frame's bits through its PTE. */
  edited?(frame: number): void;
  /** Its queue or its hand, for the view. */
  describe?(): Pick<PagerState, 'queue' | 'hand'>;
  /** Its own figure for a frame, for the view. */
  detail?(frame: number): string;
}
