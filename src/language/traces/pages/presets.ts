/** The forms that courses and tools use, each recognised from a sample and described as columns. */
import type { Line } from '../words';
import type { Column } from './columns';
import { isAccess, LETTER, MARKED_HEX, READ_OR_WRITE } from './fields';
import type { PageForm, PageHints } from './format';
import type { Row, Sample } from './sample';

export interface Preset {
  readonly form: PageForm;
  readonly columns: readonly Column[];
  /** Its addresses are hexadecimal even where they have no letter to show it. */
  readonly hex?: true;
}

const HEX = /^(?:0x)?[\da-f]+h?$/i;
const SHORTEST_PACKED = 5;
/** More digits than any page number has. */
const SURELY_PACKED = 17;

export function presetOf(sample: Sample, hints: PageHints, extension: string): Preset {
  const words = sample.rows.flatMap((row) => row.map(({ text }) => text));
  const rows = sample.pairedRows;
  const isPair = (row: Row): boolean => row.length === 2 && READ_OR_WRITE.test(row[1]?.text ?? '');
  if (mostlyLetters(words)) {
    if (!rows.every(isPair)) return { form: 'letters', columns: ['page'] };
    if (rows.some(([page]) => !HEX.test(page?.text ?? ''))) return { form: 'letters', columns: ['page', 'access'] };
  }
  if (hints.pageSize === undefined && hints.radix === undefined && isPacked(words, sample.complete)) {
    return { form: 'packed-digits', columns: ['digits'] };
  }
  const withAccess = rows.filter((row) => accessIndex(row) >= 0);
  const [first] = withAccess;
  const isJoined = words.some((word) => /^\d+[:(][rw]\)?$|^[rw][:(]\d+\)?$/i.test(word));
  if (first && withAccess.length * 2 >= rows.length && !isJoined) {
    const line = sample.lines.find(({ number }) => number === first[0]?.line);
    return accessPreset(first, rows, line?.text ?? '');
  }
  if (isDinero(rows, extension)) return { form: 'dinero', columns: ['access', 'address', 'skip'], hex: true };
  // `P1 4096` or `1: 4096`
  const isLabelled = ({ text }: Line): boolean => /^\s*(?:p\d+[\s,:]+|\d+\s*:\s*)(?!p)\w+\s*$/i.test(text);
  if (sample.lines.length > 1 && sample.lines.every(isLabelled))
    return { form: 'columns', columns: [leadingColumn(rows), 'address'] };
  const areLongHex = looksHexadecimal(words, /h$/i) && words.some((word) => word.length > 2);
  const addresses = hints.pageSize !== undefined || areLongHex || isProgramOutput(rows);
  return addresses ? { form: 'addresses', columns: ['address'] } : { form: 'pages', columns: ['page'] };
}

/**
 * Whether these numbers are hexadecimal: all have the `mark`, or so many have letters that it is not a typing mistake.
 */
export function looksHexadecimal(words: readonly string[], mark = MARKED_HEX): boolean {
  if (words.length === 0) return false;
  if (words.every((word) => mark.test(word) && MARKED_HEX.test(word))) return true;
  const bare = words.filter((word) => /^[\da-f]+$/i.test(word) && !/^0b[01]+$/i.test(word));
  const lettered = bare.filter((word) => word.length > 1 && /[a-f]/i.test(word));
  if (!lettered.some((word) => word.length >= 3)) return lettered.length >= 3 && lettered.length * 5 >= words.length;
  const width = bare[0]?.length ?? 0;
  if (width >= 4 && bare.length === words.length && bare.every((word) => word.length === width)) return true;
  return lettered.length * 10 >= words.length && (lettered.length > 1 || bare.every((word) => word.length >= 4));
}

/** A few numbers among letters are mistakes, which the reader will report. */
export function mostlyLetters(words: readonly string[]): boolean {
  return words.filter((word) => LETTER.test(word)).length > 0.8 * words.length;
}

function isPacked(words: readonly string[], complete: boolean): boolean {
  const least = complete && words.length === 1 ? SHORTEST_PACKED : SURELY_PACKED;
  const [first = ''] = words;
  const isBinary = words.length > 1 && words.every((word) => /^[01]+$/.test(word));
  return first.length >= least && !isBinary && words.every((word) => /^(\d+|[a-z]+)$/i.test(word));
}

function accessIndex(row: Row): number {
  if (row.length < 2) return -1;
  const readOrWrite = row.findIndex(({ text }) => READ_OR_WRITE.test(text));
  return readOrWrite < 0 && row[0] && isAccess(row[0]) ? 0 : readOrWrite;
}

function accessPreset(row: Row, rows: readonly Row[], text: string): Preset {
  const at = accessIndex(row);
  const [first = '', second = '', third = ''] = row.map((word) => word.text);
  const repeats = row.length % 2 === 0 && row.every((word, index) => index % 2 !== at || isAccess(word));
  if (at === 0) {
    const form = READ_OR_WRITE.test(first) ? 'read-write' : 'load-store';
    if (repeats) return { form, columns: ['access', 'address'], hex: true };
    // The third number of `l 0x1fffff50 1` counts instructions.
    const isLackey = form === 'load-store' && row.length === 3 && (text.includes(',') || !MARKED_HEX.test(second));
    if (isLackey) return { form: 'lackey', columns: ['access', 'address', 'size'], hex: true };
    return { form: MARKED_HEX.test(second) ? form : 'columns', columns: ['access', 'address', 'skip'], hex: true };
  }
  if (at === 1 && !repeats && HEX.test(third)) {
    if (first.length >= 5 && third.length >= 5)
      return { form: 'pin', columns: ['skip', 'access', 'address', 'skip'], hex: true };
    if (first.length < 5) return { form: 'columns', columns: [leadingColumn(rows), 'access', 'address', 'skip'] };
  }
  if (at === 2) return { form: 'columns', columns: [leadingColumn(rows), 'address', 'access'] };
  return { form: 'read-write', columns: ['address', 'access'], hex: true };
}

/** A first column that only ever grows is a time or a line's number. */
export function leadingColumn(rows: readonly Row[]): 'skip' | 'process' {
  const values = rows.map(([first]) => Number(first?.text));
  return values.length > 2 && values.every((value, at) => value > (values[at - 1] ?? -1)) ? 'skip' : 'process';
}

function isDinero(rows: readonly Row[], extension: string): boolean {
  const labelled = rows.filter(
    ([label, address, , surplus]) => /^[012]$/.test(label?.text ?? '') && address && !surplus,
  );
  const addresses = labelled.map((row) => row[1]?.text ?? '');
  if (labelled.length === 0 || labelled.length < 0.9 * rows.length) return false;
  return extension === 'din' || addresses.some((address) => /^(?=.*[a-fx])(0x)?[\da-f]{3,}$/i.test(address));
}

/** `0x0041f7a0` on each line. */
function isProgramOutput(rows: readonly Row[]): boolean {
  return rows.length > 0 && /^0x[\da-f]{8,}$/i.test(rows[0]?.[0]?.text ?? '') && rows.every((row) => row.length === 1);
}
