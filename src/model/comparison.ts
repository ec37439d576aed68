import type { Fit } from './allocator-state';

export interface FitResult {
  readonly fit: Fit | 'source';
  /**
   * The name of the student's file, in the row of `source`. Figures that cannot be known for that file are left out.
   */
  readonly source?: string;
  readonly failed: number;
  readonly peakLive: number;
  readonly highWater: number;
  /**
   * The most bytes held at once, divided by `highWater`: from 0 to 1.
   * Unlike a trace's `peakLive`, it leaves out failed requests.
   */
  readonly utilisation: number;
  /** The share of free memory outside the largest hole, from 0 to 1; averaged over the run. */
  readonly fragmentation?: number;
  readonly visited?: number;
}

export interface PolicyResult {
  readonly policy: string;
  readonly frames: number;
  readonly faults: number;
  readonly writes: number;
}

/** More frames gave more faults. */
export interface Anomaly {
  readonly fewer: PolicyResult;
  readonly more: PolicyResult;
}

/** The textbook's table: a column for each reference. A page is its number, or its name if it has one. */
export interface FrameTable {
  readonly policy: string;
  readonly frames: number;
  readonly columns: readonly {
    readonly page: number | string;
    /** What each frame holds afterwards. */
    readonly resident: readonly (number | string | null)[];
    readonly fault: boolean;
    readonly victim?: number | string;
  }[];
}

export type Comparison =
  | { readonly kind: 'fits'; readonly results: readonly FitResult[] }
  | {
      readonly kind: 'policies';
      readonly references: number;
      readonly results: readonly PolicyResult[];
      readonly anomalies: readonly Anomaly[];
      /** Only for a short reference string. */
      readonly tables: readonly FrameTable[];
    };
