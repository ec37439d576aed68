import { fieldsOf, JOINED, MARKED_HEX, READ_OR_WRITE } from './pages/fields';
import type { Line } from './words';

/** Each has a reader of its own. */
export type TraceFamily = 'commands' | 'requests' | 'malloc-trace' | 'mtrace' | 'valgrind' | 'pages';

export const VALGRIND_REMARK = /^\s*(==|--|\*\*)[\d:. ]+\1/;
/** A bracket that a later line will close: code, not a title. */
export const LEFT_OPEN = /[([{]\s*$|\([^)]*$|\[[^\]]*$/;
const OPERATOR = /[(){}=+*/<>&|]/;
const NUMBER = /^[-+]?\d/;
/** Two letters, not both hexadecimal digits; or any other script. */
const PROSE = /[g-wyz].*[a-z]|[a-z].*[g-wyz]|[^ -~]/i;
const BARE_ADDRESS = /^((?=.*\d)(?=.*[a-f])(?!0b[01]+$)[\da-f]{6,}|0x[\da-f]{8,})$/i;
/** `m100`, `mm 10`, `ffffzzff R`: a mistyped operation, which must not be read as a title. */
const MISTYPED = /^([mfar]\d+( \d+)?|([mfar])\3( \d+)+|(?=(\S*?[\da-f]){5})\w{6,16} [rw])$/i;
const HEX_NUMBER = /^(?=.*\d)(0x)?[\da-f]+$|^[a-f]{4}$/i;

/**
 * The kind that one line belongs to. A slightly wrong line counts too, so that its reader can say what is wrong.
 * `numbers` may be pages or a header; `faulty` is data of no known form; undefined is a title or code.
 */
export function lineKind(line: Line): TraceFamily | 'numbers' | 'faulty' | undefined {
  const { text, words } = line;
  if (VALGRIND_REMARK.test(text) || hasReferences(line)) return 'pages';
  const texts = words.map((word) => word.text);
  const [first = '', second = '', third = ''] = texts;
  const numbers = texts.filter((word) => NUMBER.test(word)).length;
  const mostlyNumbers = numbers * 2 > texts.length;
  if (OPERATOR.test(text)) return mostlyNumbers && !LEFT_OPEN.test(text) ? 'faulty' : undefined;
  const isAddress = (word: string): boolean => /^(0x)?[\da-f]+$/i.test(word) || NUMBER.test(word);
  if ((isAddress(first) && READ_OR_WRITE.test(second)) || (texts.length === 1 && BARE_ADDRESS.test(first)))
    return 'pages';
  if (texts.length === 2 && /^w$/i.test(first) && isAddress(second)) return 'pages';
  if (texts.length === 3 && isAddress(second) && NUMBER.test(third)) {
    // `m 1,000` is a size with a thousands separator, and `m 10 20` a command with a word too many.
    const modifies = /^m$/i.test(first) && /[,;]/.test(text) && !/^\d{3}$/.test(third);
    if (modifies || /^[ils]$/i.test(first)) return 'pages';
  }
  if (/^[hq]$/i.test(texts.join(' ')) || (/^m$/i.test(first) && (texts.length <= 2 || NUMBER.test(second)))) {
    return 'commands';
  }
  if (/^f$/i.test(first) && NUMBER.test(second)) return third === '' ? 'malloc-trace' : 'commands';
  if (/^r$/i.test(first) && texts.length === 2 && isAddress(second)) return 'pages';
  if (/^[ar]$/i.test(first) && NUMBER.test(second)) return 'malloc-trace';
  if (MISTYPED.test(texts.join(' '))) return 'faulty';
  const isTitle = texts.some((word) => PROSE.test(word)) && !mostlyNumbers;
  if (isTitle) return /^(m?alloc|realloc|free)$/i.test(first) && numbers === texts.length - 1 ? 'faulty' : undefined;
  if (numbers === texts.length || (numbers >= 2 && NUMBER.test(first))) return 'numbers';
  return numbers > 0 ? 'faulty' : undefined;
}

/** The lines of page traces that are more than plain numbers, and that no other kind of input has. */
function hasReferences(line: Line): boolean {
  const fields = fieldsOf(line, false).map(({ text }) => text);
  const [first = '', second = '', third = ''] = fieldsOf(line, true).map(({ text }) => text);
  const isNumber = (word: string): boolean => HEX_NUMBER.test(word) || MARKED_HEX.test(word);
  if (fields.some((word) => JOINED.test(word)))
    return fields.every((word) => JOINED.test(word) || isNumber(word)) && !/^r\d+$/i.test(fields.join());
  if (/^(?:[wlsi]|read|write|load|store)$/i.test(first) && isNumber(second) && !/[(=]/.test(line.text)) return true;
  if (fields.length > 1 && /^p\d+$/i.test(first) && fields.every((word) => /^p\d+:?$/i.test(word) || isNumber(word)))
    return true;
  const isProcess = isNumber(first) || /^p\d+$/i.test(first);
  if (
    isProcess &&
    ((READ_OR_WRITE.test(second) && (isNumber(third) || isNumber(first))) ||
      (isNumber(second) && READ_OR_WRITE.test(third)))
  )
    return true;
  if (!fields.every(isNumber) || !fields.some((word) => /\d/.test(word))) return false;
  const isList = /->|[→|]|^\s*\{.*\}[\s.;]*$/.test(line.text);
  // `a 0 8` and `f100` are operations.
  return (
    isList ||
    (fields.some((word) => /^(?!0[xb]).*[a-fh]/i.test(word)) && !/^[af]\d{1,2}$|^[af]\d+ \d+$/i.test(fields.join(' ')))
  );
}
