import { t } from '../base/messages';
import { fold } from './fold';

/** Why a text is not a number, and the spellings that may have been meant. */
interface NumberProblem {
  readonly message: string;
  readonly meant: readonly string[];
}

const PLAIN = /^[1-9]\d{0,14}$/;
const NUMBER = /^(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)(?: ?([kmgt])(?:i?b)?|ul{0,2}|l{1,2}u?)?$/i;
const DIGIT_SEPARATOR = /(?<=[\da-f])_(?=[\da-f])/gi;

/** `42`, `0X2A`, `0b101010`, `4k`, `4KB`, `4KiB`, `10UL`, also in full width. No sign. */
export function parseNumber(text: string): number | undefined {
  const value = readNumber(fold(text).trim());
  return typeof value === 'number' ? value : undefined;
}

/** Like `parseNumber` for text that is folded already, but says what is wrong. */
export function readNumber(text: string): number | NumberProblem {
  if (PLAIN.test(text)) return Number(text);
  const [, digits, unit] = NUMBER.exec(text.replace(DIGIT_SEPARATOR, '')) ?? [];
  if (digits === undefined) return malformed(text);
  const value = Number(digits) * (unit ? 1024 ** ('kmgt'.indexOf(unit.toLowerCase()) + 1) : 1);
  if (!Number.isSafeInteger(value)) {
    return { message: t('{0} is too large: integers are exact only below 2^53', shorten(text)), meant: [] };
  }
  return /^0\d/.test(digits) && Number(digits) > 7 ? leadingZero(text) : value;
}

function leadingZero(text: string): NumberProblem {
  const decimal = text.replace(/^0+/, '');
  return {
    message: t(
      '{0} is ambiguous: C reads a leading zero as octal; write {1} for decimal, or begin with 0x for hex or 0o for octal',
      shorten(text),
      decimal,
    ),
    meant: [decimal, `0x${text}`, `0o${decimal}`].filter((spelling) => NUMBER.test(spelling)),
  };
}

function malformed(text: string): NumberProblem {
  const shown = shorten(text);
  if (/^\d*\.\d|^\d+\.$|^\d+e\d+$/i.test(text)) {
    return { message: t('{0} is not written as an integer, and a lab has only integers', shown), meant: [] };
  }
  const [, hexDigits] = /^(?:0×)?([\da-f]{1,13})h?$/i.exec(text) ?? [];
  if (hexDigits !== undefined && !/^0b/i.test(text)) {
    const meant = `0x${hexDigits}`;
    return { message: t('{0} is not a number; in hexadecimal, write {1}', shown, meant), meant: [meant] };
  }
  return { message: t('{0} is not a number; numbers look like 42, 0x2A, 0b101010 or 4K', shown), meant: [] };
}

function shorten(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}
