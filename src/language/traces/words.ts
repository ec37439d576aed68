/** A line of a trace as words, whichever separators its author used. */
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { readNumber } from '../number';

export interface Word extends Place {
  readonly text: string;
}

export interface Line {
  readonly number: number;
  /** Folded to ASCII, with comments blanked. */
  readonly text: string;
  /** Not 1 where a very long line is read in parts. */
  readonly firstColumn: number;
  /** Empty for a blank line. */
  readonly words: readonly Word[];
}

/** Commas, semicolons and quotes come from spreadsheets, and brackets from pasted lists. `4 KB` is one word. */
const WORD = /\d+ [kmgt]i?b\b|[^\s,;"'[\]]+/gi;
const COMMENT = /\/\*.*?(?:\*\/|$)|(?:#|\/\/|^\s*;+\s+(?=[^\s;])).*|^```\w*\s*$/gs;
const EMPTY_FIELD = /[^\s,;]\s*[,;]\s*[,;][\s,;]*[^\s,;]/;
export const THOUSANDS = /(?<![\dx])[1-9]\d{0,2},0\d\d(?![\da-f])/i;

/** `text` is folded. */
export function splitLine(text: string, number: number, firstColumn = 1): Line {
  const words: Word[] = [];
  for (const match of text.matchAll(WORD)) {
    words.push({ text: match[0], line: number, column: firstColumn + match.index });
  }
  return { number, text, firstColumn, words };
}

/** Puts spaces in place of comments, and tells whether a block comment is left open. */
export function blankComments(text: string, inComment: boolean): { text: string; open: boolean } {
  const reopened = inComment ? '/* ' : '';
  let open = false;
  const blanked = (reopened + text).replace(COMMENT, (comment) => {
    open = comment.startsWith('/*') && (comment.length < 4 || !comment.endsWith('*/'));
    return ' '.repeat(comment.length);
  });
  return { text: blanked.slice(reopened.length), open };
}

/** A size or an address as labs write numbers, with or without a sign. */
export function integer(word: Word): number {
  const value = readNumber(word.text.replace(/^[-+](?=\d)/, ''));
  if (typeof value !== 'number') throw new InputError(value.message, word);
  return word.text.startsWith('-') ? 0 - value : value;
}

/** A number that programs print, where leading zeros are only padding. */
export function count(word: Word): number {
  const value = integer(/^\d+$/.test(word.text) ? { ...word, text: word.text.replace(/^0+(?=.)/, '') } : word);
  if (value < 0) throw new InputError(t('{0} is negative, which is not allowed here', word.text), word);
  return value;
}

/**
 * Refuses a line with fewer than `least` or more than `most` words, or whose commas can be read in two ways. `form`
 * shows how it should look.
 */
export function checkFields(line: Line, least: number, most: number, form: string): void {
  const { number, text, words } = line;
  refuseThousands(line, THOUSANDS);
  const empty = EMPTY_FIELD.exec(text);
  if (empty)
    throw new InputError(t('a field is empty here; the form is {0}', form), { line: number, column: empty.index + 2 });
  const surplus = words[most];
  if (surplus) throw new InputError(t('{0} is an extra word; the form is {1}', quoted(surplus), form), surplus);
  if (words.length >= least) return;
  const last = words.at(-1);
  const place = { line: number, column: last ? last.column + last.text.length : 1 };
  throw new InputError(t('the line ends too soon; the form is {0}', form), place);
}

export function refuseThousands({ number, text }: Line, pattern: RegExp): void {
  const found = pattern.exec(text);
  if (!found) return;
  const message = t('{0} could be one number or two: write it without a thousands separator', found[0]);
  throw new InputError(message, { line: number, column: found.index + 1 });
}

/** A word for a message: short, and without control characters. */
export function quoted({ text }: Word): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}
