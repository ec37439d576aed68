/**
 * What the `plain-` files share. They read simple lines, such as programs print, directly from the bytes. They stop at
 * the first line that needs the full reader. They exist only for speed: a line must mean the same in both readers.
 */
import * as Byte from '../ascii';
import type { Cursor } from '../cursor';
import type { Batch } from './batch';

export interface Position {
  readonly cursor: Cursor;
  /** The line of the last reference read. */
  line: number;
}

/** Fills the front of `batch`, and returns the number of references. */
export type PlainReader = (position: Position, batch: Batch) => number;

export const MOST_EXACT_DIGITS = 15;

export const HEX_VALUES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? Byte.NoValue : value;
});
