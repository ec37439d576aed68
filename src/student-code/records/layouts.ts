/** How a kernel lays out its partitions, learnt by calling it on an arena of our own. */
import type { Fit } from '../../model/allocator-state';
import type { EebShape } from '../../decode/eeb-chain';
import type { EmbShape } from '../../decode/emb-chain';

/** Offsets count from the partition's start. */
export interface DLayout {
  readonly shape: EmbShape;
  /** What Init adds to the start to make the handle. */
  readonly handle: number;
  /** The bytes of the partition that the handle's `size` does not count. */
  readonly handleUncounted: number;
  readonly first: number;
  readonly header: number;
  /** The bytes of a used block that its `size` does not count. Absent if it keeps none. */
  readonly usedUncounted?: number;
  /** Absent where it is neither 4 nor 8. */
  readonly align?: number;
  readonly fit?: Fit;
}

export interface EFLayout {
  readonly shape: EebShape;
  readonly first: number;
  readonly header: number;
  /** The bytes of a block that the handle's `perSize` does not count. */
  readonly uncounted: number;
}

/** One that is absent could not be learnt. */
export interface Layouts {
  readonly dPartition?: DLayout;
  readonly eFPartition?: EFLayout;
}
