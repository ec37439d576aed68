/**
 * Takes lines as programs print them straight from the bytes, up to the first that needs more care.
 * It is only quicker than the rest of the reader: a line that it takes must mean the same there.
 */
import * as Byte from '../ascii';
import type { Cursor } from '../cursor';
import type { Batch } from './batch';
import type { Column } from './columns';
import type { PageFormat } from './format';
import { PAGES_OF_A_PROCESS, type Processes } from './processes';

/** Fills the front of `batch`, and tells how far. It sets `line` to that of the last reference. */
export type PlainReader = (position: { readonly cursor: Cursor; line: number }, batch: Batch) => number;

const MOST_EXACT_DIGITS = 15;

function byteTable(values: Readonly<Record<string, number>>): Uint8Array {
  const table = new Uint8Array(256).fill(Byte.NoValue);
  for (const [characters, value] of Object.entries(values))
    for (const each of characters) table[each.charCodeAt(0)] = value;
  return table;
}

const HEX_VALUES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? Byte.NoValue : value;
});
const WRITES_BY_LETTER = byteTable({ rRlLiI: 0, wWsSmM: 1 });
const WRITES_BY_DIGIT = byteTable({ '02': 0, '1': 1 });
const SEPARATORS = byteTable({ ' \t,:': 1 });

/** Undefined for a format that only people write. */
export function plainReaderFor(format: PageFormat, processes: Processes): PlainReader | undefined {
  const { columns, radix, letters, pageSize = 1 } = format;
  if (letters || columns.includes('digits') || (radix !== 10 && radix !== 16)) return undefined;
  if (columns.length === 1 && radix === 10) return (position, batch) => readNumbers(position, batch, pageSize);
  const steps = columns.slice(0, columns.findLastIndex((column) => column !== 'skip') + 1);
  const codes = Uint8Array.from(steps, (column) => stepOf(column, radix));
  const layout = { codes, skipsRest: steps.length < columns.length, pageSize, processes };
  const accesses = format.accessDigits ? WRITES_BY_DIGIT : WRITES_BY_LETTER;
  return (position, batch) => readColumns(position, batch, layout, accesses);
}

function stepOf(column: Column, radix: number): number {
  if (column === 'access') return Byte.AccessField;
  if (column === 'size') return Byte.SizeField;
  if (column === 'process') return Byte.ProcessField;
  if (column === 'skip') return Byte.SkippedField;
  return radix === 16 ? Byte.HexField : Byte.DecimalField;
}

/** Whole lines of decimal numbers, while they fit. */
function readNumbers(position: Parameters<PlainReader>[0], { pages, writes }: Batch, pageSize: number): number {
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
  if (pageSize > 1) for (let at = 0; at < accepted; at++) pages[at] = Math.floor((pages[at] ?? 0) / pageSize);
  writes.fill(0, 0, accepted);
  return accepted;
}

interface Layout {
  readonly codes: Uint8Array;
  readonly skipsRest: boolean;
  readonly pageSize: number;
  readonly processes: Processes;
}

/** One reference a line. */
function readColumns(
  position: Parameters<PlainReader>[0],
  { pages, writes }: Batch,
  { codes, skipsRest, pageSize, processes }: Layout,
  accesses: Uint8Array,
): number {
  const { cursor } = position;
  const [hexValues, separators] = [HEX_VALUES, SEPARATORS];
  const shift = (pageSize & (pageSize - 1)) === 0 ? 31 - Math.clz32(pageSize) : -1;
  const pagesPerHigh = 2 ** (32 - shift);
  const bytes = cursor.plainBytes();
  let { offset } = cursor;
  let filled = 0;
  lines: while (filled < pages.length && offset < bytes.length) {
    let at = offset;
    let byte = bytes[at++] ?? 0;
    while (byte === Byte.Space) byte = bytes[at++] ?? 0;
    // The address, in halves of 32 bits.
    let high = 0;
    let low = 0;
    let write = 0;
    let size = 1;
    let process = -1;
    for (let column = 0; ;) {
      const code = codes[column];
      let first = at;
      if (code === Byte.HexField) {
        if (byte === Byte.Zero && ((bytes[at] ?? 0) | Byte.LowerCase) === Byte.x) {
          byte = bytes[at + 1] ?? 0;
          first = at += 2;
        }
        for (let digit = hexValues[byte] ?? 0; digit !== Byte.NoValue; digit = hexValues[byte] ?? 0) {
          high = (high << 4) | (low >>> 28);
          low = (low << 4) | digit;
          byte = bytes[at++] ?? 0;
        }
        if (at === first || at - first > 16) break lines;
      } else if (code === Byte.AccessField) {
        write = accesses[byte] ?? 0;
        if (write === Byte.NoValue) break lines;
        byte = bytes[at++] ?? 0;
      } else if (code === Byte.SkippedField) {
        while (hexValues[byte] !== Byte.NoValue || byte === Byte.x) byte = bytes[at++] ?? 0;
        if (at === first) break lines;
      } else {
        let value = 0;
        for (; (byte - Byte.Zero) >>> 0 <= 9; byte = bytes[at++] ?? 0) value = value * 10 + byte - Byte.Zero;
        if (
          at === first ||
          at - first > (code === Byte.DecimalField ? MOST_EXACT_DIGITS : code === Byte.SizeField ? 4 : 9)
        )
          break lines;
        if (code === Byte.SizeField) size = value | 0;
        else if (code === Byte.ProcessField) process = value | 0;
        else [high, low] = [(value / 2 ** 32) | 0, value | 0];
      }
      if (++column === codes.length) break;
      if (separators[byte] !== 1) break lines;
      do byte = bytes[at++] ?? 0;
      while (byte === Byte.Space);
    }
    if (byte !== Byte.LF) {
      if (skipsRest && separators[byte] === 1) {
        while (hexValues[byte] !== Byte.NoValue || byte === Byte.x || separators[byte] === 1) byte = bytes[at++] ?? 0;
      }
      while (byte === Byte.Space) byte = bytes[at++] ?? 0;
      if (byte !== Byte.LF && (byte !== Byte.CR || bytes[at++] !== Byte.LF)) break;
    }

    let page: number;
    if (shift >= 0) {
      page = (high >>> 0) * pagesPerHigh + (low >>> shift);
      if (page > Number.MAX_SAFE_INTEGER || size === 0 || (low & (pageSize - 1)) + size > pageSize) break;
    } else {
      const address = (high >>> 0) * 2 ** 32 + (low >>> 0);
      page = Math.floor(address / pageSize);
      if (address > 2 ** 52 || size === 0 || address + size > (page + 1) * pageSize) break;
    }
    if (process >= 0) {
      const firstPage = processes.firstPage(process);
      if (firstPage === undefined || page >= PAGES_OF_A_PROCESS) break;
      page += firstPage;
    }
    offset = at;
    pages[filled] = page;
    writes[filled++] = write;
  }
  cursor.pass(offset, filled);
  if (filled > 0) position.line = cursor.line - 1;
  return filled;
}
