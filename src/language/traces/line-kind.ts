import type { Line } from './words';

export type TraceKind = 'commands' | 'malloc-trace' | 'reference-string' | 'address-trace';

export const VALGRIND_REMARK = /^\s*(==|--|\*\*)[\d:. ]+\1/;
/** A bracket that a later line will close: code, not a title. */
export const LEFT_OPEN = /[([{]\s*$|\([^)]*$|\[[^\]]*$/;
const OPERATOR = /[(){}=+*/<>&|]/;
const NUMBER = /^[-+]?\d/;
/** Two letters, not both hexadecimal digits; or any other script. */
const PROSE = /[g-wyz].*[a-z]|[a-z].*[g-wyz]|[^ -~]/i;
const BARE_ADDRESS = /^((?=.*\d)(?=.*[a-f])(?!0b[01]+$)[\da-f]{6,}|0x[\da-f]{8,})$/i;
/** `m100`, `mm 10`, `ffffzzff R`: an operation with a slip of the fingers, which must not pass as a title. */
const MISTYPED = /^([mfar]\d+( \d+)?|([mfar])\3( \d+)+|(?=(\S*?[\da-f]){5})\w{6,16} [rw])$/i;
const ACCESS = /^(r|w|read|write)$/i;

/**
 * The kind that one line belongs to. A slightly wrong line counts too, so that its reader can say what is wrong.
 * `numbers` may be pages or a header; `faulty` is data of no known form; undefined is a title or code.
 */
export function lineKind({ text, words }: Line): TraceKind | 'numbers' | 'faulty' | undefined {
  if (VALGRIND_REMARK.test(text)) return 'address-trace';
  const texts = words.map((word) => word.text);
  const [first = '', second = '', third = ''] = texts;
  const numbers = texts.filter((word) => NUMBER.test(word)).length;
  const mostlyNumbers = numbers * 2 > texts.length;
  if (OPERATOR.test(text)) return mostlyNumbers && !LEFT_OPEN.test(text) ? 'faulty' : undefined;
  const isAddress = (word: string): boolean => /^(0x)?[\da-f]+$/i.test(word) || NUMBER.test(word);
  if ((isAddress(first) && ACCESS.test(second)) || (texts.length === 1 && BARE_ADDRESS.test(first)))
    return 'address-trace';
  if (texts.length === 2 && /^w$/i.test(first) && isAddress(second)) return 'address-trace';
  if (texts.length === 3 && isAddress(second) && NUMBER.test(third)) {
    // `m 1,000` is a size with a thousands separator, and `m 10 20` a command with a word too many.
    const modifies = /^m$/i.test(first) && /[,;]/.test(text) && !/^\d{3}$/.test(third);
    if (modifies || /^[ils]$/i.test(first)) return 'address-trace';
  }
  if (/^[hq]$/i.test(texts.join(' ')) || (/^m$/i.test(first) && (texts.length <= 2 || NUMBER.test(second)))) {
    return 'commands';
  }
  if (/^f$/i.test(first) && NUMBER.test(second)) return third === '' ? 'malloc-trace' : 'commands';
  if (/^r$/i.test(first) && texts.length === 2 && isAddress(second)) return 'address-trace';
  if (/^[ar]$/i.test(first) && NUMBER.test(second)) return 'malloc-trace';
  if (MISTYPED.test(texts.join(' '))) return 'faulty';
  const isTitle = texts.some((word) => PROSE.test(word)) && !mostlyNumbers;
  if (isTitle) return /^(m?alloc|realloc|free)$/i.test(first) && numbers === texts.length - 1 ? 'faulty' : undefined;
  if (numbers === texts.length || (numbers >= 2 && NUMBER.test(first))) return 'numbers';
  return numbers > 0 ? 'faulty' : undefined;
}
