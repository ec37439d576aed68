import * as Byte from '../ascii';
import type { Batch } from './batch';
import type { Column } from './columns';
import type { PageFormat } from './format';
import { HEX_VALUES, MOST_EXACT_DIGITS, type PlainReader, type Position } from './plain';
import { PAGES_OF_A_PROCESS, type Processes } from './processes';

function byteTable(values: Readonly<Record<string, number>>): Uint8Array {
  const table = new Uint8Array(256).fill(Byte.NoValue);
  for (const [characters, value] of Object.entries(values))
    for (const each of characters) table[each.charCodeAt(0)] = value;
  return table;
}

const WRITES_BY_LETTER = byteTable({ rRlLiI: 0, wWsSmM: 1 });
const WRITES_BY_DIGIT = byteTable({ '02': 0, '1': 1 });
const SEPARATORS = byteTable({ ' \t,:': 1 });

/** For decimal or hexadecimal numbers, in any columns. */
export function columnReader(format: PageFormat, processes: Processes): PlainReader {
  const { columns, radix, pageSize = 1 } = format;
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

interface Layout {
  readonly codes: Uint8Array;
  readonly skipsRest: boolean;
  readonly pageSize: number;
  readonly processes: Processes;
}

/** One reference on each line. */
function readColumns(
  position: Position,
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
