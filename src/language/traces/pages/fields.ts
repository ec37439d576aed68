/** The single words of a page trace: numbers, letters and kinds of access. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { count, quoted, splitLine, type Line, type Word } from '../words';
import type { PageFormat, Radix } from './format';

/** A load and an instruction fetch are reads; lackey's `M`, a modify, is one write. */
const ACCESS = /^(?:r|rd|read|l|ld|load|i|ifetch|fetch|读|(w|wr|write|s|st|store|m|写))$/i;
export const READ_OR_WRITE = /^(?:r|read|读|w|write|写)$/i;
/** `1W`, `W1`, `12(r)` or `R:12`. */
export const JOINED = /^(?:(\d+|0x[\da-f]+)[:(]?([rw])\)?|([rw])[:(]?(\d+|0x[\da-f]+)\)?)$/i;
export const LETTER = /^[a-z]$/i;
/** `0x1F` or `1FH`. */
export const MARKED_HEX = /^(?:0x[\da-f]+|(?=.*\d|...)[\da-f]+h)$/i;
export const END_MARK = '-1';

const DIGITS = {
  2: /^(?:0b)?0*([01]{1,64})b?$/i,
  8: /^(?:0o)?0*([0-7]{1,22})$/i,
  10: /^0*(\d{1,20})$/,
  16: /^(?:0x)?0*([\da-f]{1,16})h?$/i,
};
const PREFIXES = { 2: '0b', 8: '0o', 10: '', 16: '0x' };
/** Arrows and braces only decorate a list. Colons and parentheses can also make pairs, so they need several columns. */
const ORNAMENTS = /->|[→{}|]/g;
const PAIRING = /->|[→{}|:()]/g;

/** A line's words, without the full stop that ends a string copied from an exercise. */
export function fieldsOf(line: Line, paired: boolean): readonly Word[] {
  const text = line.text.replace(paired ? PAIRING : ORNAMENTS, (found) => ' '.repeat(found.length));
  const words = text === line.text ? line.words : splitLine(text, line.number, line.firstColumn).words;
  const last = words.at(-1);
  return last?.text.endsWith('.') ? words.with(-1, { ...last, text: last.text.replace(/(?<=\w)\.$/, '') }) : words;
}

/** The number and the access of a word such as `1W`. */
export function unjoined(word: Word): [number: Word, access: Word] | undefined {
  const match = JOINED.exec(word.text);
  if (!match) return undefined;
  const [, before = '', after = '', letter = after, number = before] = match;
  return [
    { ...word, text: number },
    { ...word, text: letter },
  ];
}

export function isAccess({ text }: Word): boolean {
  return ACCESS.test(text);
}

export function isWrite(word: Word, { accessDigits }: PageFormat): boolean {
  if (accessDigits) {
    if (/^[012]$/.test(word.text)) return word.text === '1';
    throw new InputError(
      t('{0} is not a kind of access: 0 is a read, 1 a write and 2 an instruction fetch', quoted(word)),
      word,
    );
  }
  const access = ACCESS.exec(word.text);
  if (!access) throw new InputError(t('{0} is neither R nor W', quoted(word)), word);
  return access[1] !== undefined;
}

/** A page or an address. Letters count from A = 1, and `P3` is page 3. */
export function targetOf(word: Word, { radix, letters, pageSize }: PageFormat): bigint {
  const text = pageSize === undefined ? word.text.replace(/^p(?=\d+$)/i, '') : word.text;
  if (letters) {
    if (LETTER.test(text)) return BigInt(parseInt(text, 36) - 9);
    throw new InputError(t('{0} is not a letter, but the pages before it are letters', quoted(word)), word);
  }
  const base: Radix = MARKED_HEX.test(text) ? 16 : radix;
  const digits = DIGITS[base].exec(text)?.[1];
  if (digits) return BigInt(PREFIXES[base] + digits);
  if (base === 16 && pageSize !== undefined) {
    throw new InputError(t('{0} is not a hexadecimal address of at most 64 bits', quoted(word)), word);
  }
  if (base !== 10)
    throw new InputError(t('{0} is not a number of at most 64 bits in base {1}', quoted(word), base), word);
  if (/^(?=.*\d)(?!0b[01]+$)(?=.*[a-f])[\da-f]+$/i.test(text)) {
    throw new InputError(
      t('{0} is not a decimal number; if the numbers are hexadecimal, use --radix 16', quoted(word)),
      word,
    );
  }
  if (/^[-+]?\d/.test(text)) return BigInt(count(word));
  throw new InputError(
    pageSize === undefined
      ? t('{0} is not a page number; a comment begins with #', quoted(word))
      : t('{0} is not an address; a comment begins with #', quoted(word)),
    word,
  );
}
