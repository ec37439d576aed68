/**
 * What the `plain-` files share. They take lines as programs print them straight from the bytes, up to the first
 * that needs more care. They are only quicker than the rest of the reader: a line must mean the same in both.
 */
import * as Byte from '../ascii';
import type { Cursor } from '../cursor';
import type { Batch } from './batch';

export interface Position {
  readonly cursor: Cursor;
  /** That of the last reference read. */
  line: number;
}

/** Fills the front of `batch`, and tells how far. */
export type PlainReader = (position: Position, batch: Batch) => number;

export const MOST_EXACT_DIGITS = 15;

export const HEX_VALUES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? Byte.NoValue : value;
});
