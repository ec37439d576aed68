/** C's conversions and operators, on numbers that have been read. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { CType, PointerType } from '../../../debug-info/c-type';
import { INT, integerType, sizeType } from './basic-types';
import type { Scalar } from './value';

/** An integer, a float or a pointer. */
export interface Operand {
  readonly type: CType;
  readonly scalar: Scalar;
}

type Table<Result> = Readonly<Partial<Record<string, Result>>>;

const COMPARISONS: Table<(a: Scalar, b: Scalar) => boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};
const ON_FLOATS: Table<(a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};
const ON_INTEGERS: Table<(a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

export function isNonZero(scalar: Scalar): boolean {
  return scalar !== 0 && scalar !== 0n;
}

export function truth(holds: boolean): Operand {
  return { type: INT, scalar: BigInt(holds) };
}

export function convert(scalar: Scalar, type: CType): Operand {
  if (type.kind === 'float') return { type, scalar: type.size === 4 ? Math.fround(Number(scalar)) : Number(scalar) };
  if (type.kind === 'integer' && type.style === 'bool') return { type, scalar: BigInt(isNonZero(scalar)) };
  if (typeof scalar === 'number' && !Number.isFinite(scalar)) {
    throw new InputError(t('{0} cannot be converted to {1}', scalar, type.name));
  }
  const whole = typeof scalar === 'number' ? BigInt(Math.trunc(scalar)) : scalar;
  const wrap = isSigned(type) ? BigInt.asIntN(8 * type.size, whole) : BigInt.asUintN(8 * type.size, whole);
  return { type, scalar: wrap };
}

/** The type that an operator computes in. A pointer counts as an unsigned number, so that `p & 7` works. */
function promoted(type: CType): CType {
  if (type.kind === 'pointer') return sizeType(type.size);
  if (type.kind !== 'integer') return type;
  if (type.size < INT.size) return INT;
  if (!type.enumerators && !type.style) return type;
  return integerType(
    `${type.isSigned ? '' : 'unsigned '}${type.size > 4 ? 'long long' : 'int'}`,
    type.size,
    type.isSigned,
  );
}

/** C's "usual arithmetic conversions". */
export function commonType(left: CType, right: CType): CType {
  const [a, b] = [promoted(left), promoted(right)];
  if ((a.kind === 'float') !== (b.kind === 'float')) return a.kind === 'float' ? a : b;
  if (a.size !== b.size) return a.size > b.size ? a : b;
  return isSigned(a) ? b : a;
}

export function unary(operator: string, { type, scalar }: Operand): Operand {
  if (operator === '!') return truth(!isNonZero(scalar));
  if (operator === '~' && typeof scalar === 'number') throw needsIntegers(operator);
  return convert(operator === '-' ? -scalar : operator === '~' ? ~scalar : scalar, promoted(type));
}

export function binary(operator: string, left: Operand, right: Operand): Operand {
  if (operator === '<<' || operator === '>>') return shift(operator, left, right);
  if ((operator === '+' || operator === '-') && left.type.kind === 'pointer') {
    return moved(operator, left.type, BigInt(left.scalar), right);
  }
  if (operator === '+' && right.type.kind === 'pointer') return moved(operator, right.type, BigInt(right.scalar), left);
  const type = commonType(left.type, right.type);
  const [a, b] = [convert(left.scalar, type).scalar, convert(right.scalar, type).scalar];
  const comparison = COMPARISONS[operator];
  if (comparison) return truth(comparison(a, b));
  if (b === 0n && (operator === '/' || operator === '%')) throw new InputError(t('division by zero'));
  const areWhole = typeof a === 'bigint' && typeof b === 'bigint';
  const result = areWhole ? ON_INTEGERS[operator]?.(a, b) : ON_FLOATS[operator]?.(Number(a), Number(b));
  if (result === undefined) throw needsIntegers(operator);
  return convert(result, type);
}

function shift(operator: string, left: Operand, { scalar: count }: Operand): Operand {
  const [type, { scalar }] = [promoted(left.type), left];
  if (typeof scalar === 'number' || typeof count === 'number') throw needsIntegers(operator);
  if (count < 0 || count >= 8 * type.size) {
    throw new InputError(t('C does not define a shift of {0} by {1} {1|bit|bits}', type.name, Number(count)));
  }
  return convert(operator === '<<' ? scalar << count : scalar >> count, type);
}

/** A pointer moves by whole elements. As in gcc, a `void *` moves by bytes. */
function moved(operator: string, pointer: PointerType, address: bigint, other: Operand): Operand {
  const step = BigInt(stepOf(pointer));
  if (typeof other.scalar === 'number') throw needsIntegers(operator);
  if (other.type.kind !== 'pointer')
    return convert(address + (operator === '+' ? step : -step) * other.scalar, pointer);
  if (operator === '+') throw new InputError(t('two pointers cannot be added'));
  if (stepOf(other.type) !== stepOf(pointer)) {
    throw new InputError(t('{0} cannot be subtracted from {1}; cast both to char *', other.type.name, pointer.name));
  }
  const type = integerType('long', pointer.size, true);
  return { type, scalar: BigInt.asIntN(8 * type.size, address - other.scalar) / step };
}

function stepOf({ target }: PointerType): number {
  if (target.kind === 'void' || target.kind === 'function') return 1;
  if (target.size > 0) return target.size;
  throw unknownSize(target);
}

export function unknownSize({ name }: CType): InputError {
  return new InputError(t('the size of {0} is not known', name));
}

function isSigned(type: CType): boolean {
  return type.kind === 'integer' && type.isSigned;
}

function needsIntegers(operator: string): InputError {
  return new InputError(t('{0} does not work on a floating-point number', operator));
}
