import * as Byte from '../ascii';
import type { Batch } from './batch';
import { HEX_VALUES, type Position } from './plain';

/**
 * `0041f7a0 R` and lackey's ` L 1fff000d80,8`, for pages of 2^`shift` bytes. The longest traces have these forms,
 * and a loop that knows their columns takes a third less time.
 */
export function readAccesses(position: Position, { pages, writes }: Batch, shift: number): number {
  const { cursor } = position;
  const pageSize = 1 << shift;
  const pagesPerHigh = 2 ** (32 - shift);
  const hexValues = HEX_VALUES;
  const bytes = cursor.plainBytes();
  let { offset } = cursor;
  let filled = 0;
  let crossings = 0;
  while (filled < pages.length && offset < bytes.length) {
    let at = offset;
    // Lackey begins a line with `I  `, ` L `, ` S ` or ` M `.
    const lackey =
      bytes[at] === Byte.Space
        ? (bytes[at + 1] ?? 0)
        : bytes[at] === Byte.I && bytes[at + 1] === Byte.Space
          ? Byte.I
          : 0;
    if (lackey !== 0) {
      if (bytes[at + 2] !== Byte.Space) break;
      at += 3;
    } else if (bytes[at] === Byte.Zero && ((bytes[at + 1] ?? 0) | Byte.LowerCase) === Byte.x) {
      at += 2;
    }

    const first = at;
    let high = 0;
    let low = 0;
    let byte = bytes[at++] ?? 0;
    for (let digit = hexValues[byte] ?? Byte.NoValue; digit !== Byte.NoValue; digit = hexValues[byte] ?? Byte.NoValue) {
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | digit;
      byte = bytes[at++] ?? 0;
    }
    const digits = at - first - 1;
    const page = (high >>> 0) * pagesPerHigh + (low >>> shift);
    if (digits === 0 || digits > 16 || page > Number.MAX_SAFE_INTEGER) break;

    let write: boolean;
    let crosses = false;
    if (lackey === 0) {
      const letter = (bytes[at++] ?? 0) | Byte.LowerCase;
      write = letter === Byte.w;
      if ((byte !== Byte.Space && byte !== Byte.Comma && byte !== Byte.Tab) || (!write && letter !== Byte.r)) break;
    } else {
      write = lackey === Byte.S || lackey === Byte.M;
      if (byte !== Byte.Comma || (!write && lackey !== Byte.I && lackey !== Byte.L)) break;
      let size = (bytes[at++] ?? 0) - Byte.Zero;
      if (size < 1 || size > 9) break;
      if (((bytes[at] ?? 0) - Byte.Zero) >>> 0 <= 9) size = size * 10 + (bytes[at++] ?? 0) - Byte.Zero;
      crosses = (low & (pageSize - 1)) + size > pageSize;
      if (crosses && (size > pageSize || filled + 2 > pages.length || page === Number.MAX_SAFE_INTEGER)) break;
    }
    if (bytes[at] !== Byte.LF && (bytes[at] !== Byte.CR || bytes[++at] !== Byte.LF)) break;

    offset = at + 1;
    pages[filled] = page;
    writes[filled++] = write ? 1 : 0;
    if (crosses) {
      crossings++;
      pages[filled] = page + 1;
      writes[filled++] = write ? 1 : 0;
    }
  }
  cursor.pass(offset, filled - crossings);
  if (filled > 0) position.line = cursor.line - 1;
  return filled;
}
