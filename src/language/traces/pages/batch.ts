import { PIECE_BYTES } from '../pieces';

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
