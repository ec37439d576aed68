import * as Byte from '../ascii';
import type { Batch } from './batch';
import { MOST_EXACT_DIGITS, type Position } from './plain';

/** Decimal pages, or addresses if `pageSize` is more than 1. */
export function readNumbers(position: Position, { pages, writes }: Batch, pageSize: number): number {
  const count = readLines(position, pages);
  if (pageSize > 1) for (let at = 0; at < count; at++) pages[at] = Math.floor((pages[at] ?? 0) / pageSize);
  writes.fill(0, 0, count);
  return count;
}

/** Whole lines of decimal numbers, while they fit. */
function readLines(position: Position, pages: Float64Array): number {
  const { cursor } = position;
  const bytes = cursor.plainBytes(true);
  let { offset } = cursor;
  let lines = 0;
  let accepted = 0;
  for (let at = offset, filled = 0; at < bytes.length;) {
    const first = at;
    let page = 0;
    let byte = bytes[at++] ?? 0;
    for (; (byte - Byte.Zero) >>> 0 <= 9; byte = bytes[at++] ?? 0) page = page * 10 + byte - Byte.Zero;
    if (at - first > 1) {
      if (filled === pages.length || at - first > MOST_EXACT_DIGITS) break;
      // A leading zero may be the 000 of 1,000.
      if (at - first === 4 && page < 100 && bytes[first - 1] === Byte.Comma) break;
      pages[filled++] = page;
    }
    if (byte === Byte.LF) {
      if (filled > accepted) position.line = cursor.line + lines;
      accepted = filled;
      offset = at;
      lines++;
    } else if (
      byte !== Byte.Space &&
      byte !== Byte.Comma &&
      byte !== Byte.Tab &&
      !(byte === Byte.CR && bytes[at] === Byte.LF)
    ) {
      break;
    }
  }
  cursor.pass(offset, lines);
  return accepted;
}
