import type { Cursor } from './cursor';
import { PIECE_BYTES } from './pieces';

/** Room for references that are read together. By default it is enough for a whole piece of the input. */
export class Batch {
  readonly pages: Float64Array;
  /** 1 for a write. */
  readonly writes: Uint8Array;

  constructor(size = PIECE_BYTES / 2 + 1) {
    this.pages = new Float64Array(size);
    this.writes = new Uint8Array(size);
  }
}

/** Reads a reference string or an address trace as page numbers. */
export interface PageReader {
  readonly cursor: Cursor;
  /** The line of the last reference read. */
  readonly line: number;
  /** Fills the front of `batch` and tells how far: 0 only at the end. Throws an InputError for a bad line. */
  read(batch: Batch): number;
}
