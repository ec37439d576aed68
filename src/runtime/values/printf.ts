import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { describeValue } from './format-value';
import { toText, withinStringLimit } from './text';
import type { Value } from './value';

/** C's length modifiers are accepted and mean nothing here. */
const CONVERSION = /%([-+ 0#]*)(\d*)(?:\.(\d*))?(?:hh?|ll?|z)?(.?)/gsu;

interface Conversion {
  readonly text: string;
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly letter: string;
}

export function printf(format: string, values: readonly Value[]): string {
  let result = '';
  let position = 0;
  let taken = 0;
  for (const match of format.matchAll(CONVERSION)) {
    const [text, flags = '', width, precision, letter = ''] = match;
    result += format.slice(position, match.index);
    position = match.index + text.length;
    if (letter === '%') {
      result += '%';
      continue;
    }
    if (!/[diuxXpsc]/.test(letter)) {
      throw new InputError(t('printf supports %d, %u, %x, %X, %p, %s, %c and %%, but not {0}', text.trimEnd()));
    }
    const value = values[taken++];
    if (value === undefined) throw new InputError(t('printf has no value for {0}', text));
    const digits = precision === undefined ? undefined : capped(precision);
    result = withinStringLimit(
      result + convert({ text, flags, width: capped(width), precision: digits, letter }, value),
    );
  }
  if (taken < values.length) {
    throw new InputError(t('printf was given {0} {0|value|values}, but its format uses {1}', values.length, taken));
  }
  return result + format.slice(position);
}

/** Just past the limit is enough to be refused, and small enough to build. */
function capped(digits = ''): number {
  return Math.min(Number(digits), LIMITS.stringLength + 1);
}

function convert(conversion: Conversion, value: Value): string {
  const { text, letter, precision } = conversion;
  if (letter === 's') return pad(conversion, toText(value).slice(0, precision));
  if (letter === 'c' && typeof value === 'string') return pad(conversion, /^./su.exec(value)?.[0] ?? '');
  if (typeof value !== 'number' && typeof value !== 'boolean') {
    throw new InputError(t('{0} needs an integer, not {1}', text, describeValue(value)));
  }
  const integer = Number(value);
  if (letter !== 'c') return convertInteger(conversion, integer);
  return pad(conversion, String.fromCodePoint(integer >= 0 && integer <= 0x10ffff ? integer : integer & 0xff));
}

function convertInteger(conversion: Conversion, integer: number): string {
  const { flags, width, precision, letter } = conversion;
  const signed = letter === 'd' || letter === 'i';
  const magnitude = signed || integer >= 0 ? Math.abs(integer) : integer >>> 0;
  let prefix = '';
  if (signed) prefix = integer < 0 ? '-' : (/\+/.exec(flags)?.[0] ?? / /.exec(flags)?.[0] ?? '');
  else if (letter === 'p' || (letter !== 'u' && flags.includes('#') && integer !== 0)) prefix = '0x';
  const zeroFilled = flags.includes('0') && !flags.includes('-') ? width - prefix.length : 0;
  const digits = magnitude.toString(signed || letter === 'u' ? 10 : 16).padStart(precision ?? zeroFilled, '0');
  return pad(conversion, letter === 'X' ? (prefix + digits).toUpperCase() : prefix + digits);
}

function pad({ flags, width }: Conversion, text: string): string {
  return flags.includes('-') ? text.padEnd(width) : text.padStart(width);
}
