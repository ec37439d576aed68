import { t } from '../../../base/messages';
import { arrayOf } from '../../../debug-info/c-type';
import { CHAR, DOUBLE, FLOAT, INT, integerType } from './basic-types';
import { NotC } from './errors';
import { computed, type CValue } from './value';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const DECIMAL_FLOAT = /^((?:\d+\.\d*|\.\d+|\d+(?=e))(?:e[+-]?\d+)?)([fl]?)$/;
const ESCAPES: Partial<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

/** The value of a number, a character or a string; undefined for any other token. */
export function literal(token: string, pointerSize: number): CValue | undefined {
  if (/^\.?\d/.test(token)) return numberLiteral(token, pointerSize);
  if (token.startsWith('"')) {
    const bytes = [...unquote(token), 0];
    return { type: arrayOf(CHAR, bytes.length), storage: { kind: 'bytes', bytes } };
  }
  if (!token.startsWith("'")) return undefined;
  const [byte, ...more] = unquote(token);
  if (byte === undefined || more.length > 0) throw new NotC(t('{0} is not one character', token));
  return computed({ ...INT, style: 'char' }, BigInt.asIntN(8, BigInt(byte)));
}

/** An integer has the first type that holds it. Only with `u`, or when it is not decimal, may that be unsigned. */
function numberLiteral(token: string, pointerSize: number): CValue {
  const [, decimal, precision] = DECIMAL_FLOAT.exec(token.toLowerCase()) ?? [];
  if (decimal)
    return precision === 'f' ? computed(FLOAT, Math.fround(Number(decimal))) : computed(DOUBLE, Number(decimal));
  const [, digits, suffix = ''] = INTEGER.exec(token.toLowerCase()) ?? [];
  if (!digits) throw new NotC(t('{0} is not a number in C', token));
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const sizes = Object.entries({ int: 4, long: pointerSize, 'long long': 8 }).slice(suffix.replace('u', '').length);
  for (const [name, size] of sizes) {
    if (!suffix.includes('u') && value < 2n ** BigInt(8 * size - 1))
      return computed(integerType(name, size, true), value);
    const mayBeUnsigned = suffix.includes('u') || digits.startsWith('0') || name === 'long long';
    if (mayBeUnsigned && value < 2n ** BigInt(8 * size))
      return computed(integerType(`unsigned ${name}`, size, false), value);
  }
  throw new NotC(t('{0} does not fit in 64 bits', token));
}

function unquote(token: string): number[] {
  return [...token.slice(1, -1).matchAll(/\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(.))|./gsu)].flatMap(
    ([whole, octal, hexadecimal, letter]) => {
      if (octal) return parseInt(octal, 8) & 0xff;
      if (hexadecimal) return parseInt(hexadecimal, 16);
      return ESCAPES[letter ?? ''] ?? [...Buffer.from(letter ?? whole)];
    },
  );
}
