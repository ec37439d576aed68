/** C's operators, on integers that are exact to 2^53. Booleans count as 0 and 1. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { ArithmeticOperator, ComparisonOperator, UnaryOperator } from '../../language/syntax';
import { equal } from './equality';
import { describeValue } from './format-value';
import { toText, withinStringLimit } from './text';
import type { Value } from './value';

type BinaryOperator = ArithmeticOperator | ComparisonOperator;

export function isTrue(value: Value): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'number') return value !== 0;
  throw new InputError(t('a condition must be true, false or an integer, not {0}', describeValue(value)));
}

export function unary(operator: UnaryOperator, operand: Value): Value {
  if (operator === '!') return !isTrue(operand);
  const value = integerFor(operator, operand);
  if (operator === '~') return ~value >>> 0;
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
      return (left & right) >>> 0;
    case '|':
      return (left | right) >>> 0;
    case '^':
      return (left ^ right) >>> 0;
    case '<<':
      return shiftsAllOut(right) ? 0 : (left << right) >>> 0;
    case '>>':
      return shiftsAllOut(right) ? 0 : left >>> right;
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

function shiftsAllOut(count: number): boolean {
  if (count < 0) throw new InputError(t('cannot shift by a negative count, {0}', count));
  return count >= 32;
}
