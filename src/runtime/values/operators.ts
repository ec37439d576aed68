/**
 * C's operators, on integers that are exact to 2^53. Booleans count as 0 and 1. Bit operators work on unsigned
 * 32 bits, unless an operand or a shift count is too large for that.
 */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { UnaryOperator } from '../../language/syntax';
import type { BinaryOperator } from '../compiler/code';
import { equal } from './equality';
import { describeValue } from './format-value';
import { toText, withinStringLimit } from './text';
import type { Value } from './value';

const WIDE = 2 ** 32;
/** A longer shift of an exact integer gives the same result, or one that is too large anyway. */
const LONGEST_SHIFT = 64;

export function isTrue(value: Value): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'number') return value !== 0;
  throw new InputError(t('a condition must be true, false or an integer, not {0}', describeValue(value)));
}

export function unary(operator: UnaryOperator, operand: Value): Value {
  if (operator === '!') return !isTrue(operand);
  const value = integerFor(operator, operand);
  if (operator === '~') return isWide(value) ? exact(-value - 1) : ~value >>> 0;
  return operator === '-' ? 0 - value : value;
}

export function binary(operator: BinaryOperator, left: Value, right: Value): Value {
  if (typeof left === 'number' && typeof right === 'number') return onIntegers(operator, left, right);
  if (operator === '==') return equal(left, right);
  if (operator === '!=') return !equal(left, right);
  if (operator === '+' && (typeof left === 'string' || typeof right === 'string')) {
    return withinStringLimit(toText(left) + toText(right));
  }
  if (typeof left === 'string' && typeof right === 'string' && /^[<>]=?$/.test(operator)) {
    return onIntegers(operator, Number(left > right), Number(left < right));
  }
  return onIntegers(operator, integerFor(operator, left), integerFor(operator, right));
}

function onIntegers(operator: BinaryOperator, left: number, right: number): number | boolean {
  switch (operator) {
    case '+':
      return exact(left + right);
    case '<':
      return left < right;
    case '-':
      return exact(left - right);
    case '==':
      return left === right;
    case '*':
      return exact(left * right + 0);
    case '%':
      return (left % divisor(right)) + 0;
    case '/':
      return (left - (left % divisor(right))) / right + 0;
    case '!=':
      return left !== right;
    case '<=':
      return left <= right;
    case '>':
      return left > right;
    case '>=':
      return left >= right;
    case '&':
      return isWide(left) || isWide(right) ? exact(Number(BigInt(left) & BigInt(right))) : (left & right) >>> 0;
    case '&~':
      return isWide(left) || isWide(right) ? exact(Number(BigInt(left) & ~BigInt(right))) : (left & ~right) >>> 0;
    case '~&':
      return onIntegers('&~', right, left);
    case '|':
      return isWide(left) || isWide(right) ? exact(Number(BigInt(left) | BigInt(right))) : (left | right) >>> 0;
    case '^':
      return isWide(left) || isWide(right) ? exact(Number(BigInt(left) ^ BigInt(right))) : (left ^ right) >>> 0;
    case '<<':
      return isWideShift(left, right) ? exact(left * 2 ** Math.min(right, LONGEST_SHIFT)) : (left << right) >>> 0;
    case '>>':
      return isWideShift(left, right) ? Math.floor(left / 2 ** Math.min(right, LONGEST_SHIFT)) : left >>> right;
  }
}

function integerFor(operator: string, value: Value): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  throw new InputError(t('{0} works on integers, not on {1}', operator, describeValue(value)));
}

function exact(value: number): number {
  if (value <= Number.MAX_SAFE_INTEGER && value >= Number.MIN_SAFE_INTEGER) return value;
  throw new InputError(t('the result is too large: integers are exact only below 2^53'));
}

function divisor(value: number): number {
  if (value === 0) throw new InputError(t('division by zero'));
  return value;
}

function isWide(value: number): boolean {
  return value >= WIDE || value <= -WIDE;
}

function isWideShift(value: number, count: number): boolean {
  if (count < 0) throw new InputError(t('cannot shift by a negative count, {0}', count));
  return count >= 32 || isWide(value);
}
