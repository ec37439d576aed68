/** How a kernel lays out its partitions, learnt by calling it on an arena of our own. */
import type { Fit } from '../../model/allocator-state';
import type { EebShape } from '../../decode/eeb-chain';
import type { EmbShape } from '../../decode/emb-chain';

/** What the source calls a record, and its fields by their offsets. */
export interface RecordNames {
  readonly name: string;
  readonly fields: Readonly<Partial<Record<number, string>>>;
}

/** One is absent if no structure of the source is clearly that record. */
export interface OwnNames {
  readonly handle?: RecordNames;
  readonly hole?: RecordNames;
}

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
  readonly names?: OwnNames;
}

export interface EFLayout {
  readonly shape: EebShape;
  readonly first: number;
  readonly header: number;
  /** The bytes of a block that the handle's `perSize` does not count. */
  readonly uncounted: number;
  readonly names?: OwnNames;
}

/** One that is absent could not be learnt. */
export interface Layouts {
  readonly dPartition?: DLayout;
  readonly eFPartition?: EFLayout;
}
