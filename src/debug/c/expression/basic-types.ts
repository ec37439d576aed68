/** The types that C itself has, on a machine whose `long` is as wide as a pointer. */
import { type CType, type IntegerType, VOID } from '../../../debug-info/c-type';

export function integerType(name: string, size: number, isSigned: boolean, style?: IntegerType['style']): IntegerType {
  return { kind: 'integer', name, size, isSigned, style };
}

export const CHAR = integerType('char', 1, true, 'char');
export const BOOL = integerType('bool', 1, false, 'bool');
export const INT = integerType('int', 4, true);
export const FLOAT: CType = { kind: 'float', name: 'float', size: 4 };
export const DOUBLE: CType = { kind: 'float', name: 'double', size: 8 };

export const TYPE_WORDS = 'void char short int long signed unsigned float double _Bool'.split(' ');

export function sizeType(pointerSize: number): IntegerType {
  return integerType('unsigned long', pointerSize, false);
}

/** For words such as `long unsigned int`, in any order. Undefined where they make no type. */
export function basicType(words: readonly string[], pointerSize: number): CType | undefined {
  const signs = words.filter((word) => word.endsWith('signed'));
  const core = words
    .filter((word) => !signs.includes(word))
    .sort()
    .join(' ');
  const others: Partial<Record<string, CType>> = {
    void: VOID,
    _Bool: BOOL,
    float: FLOAT,
    double: DOUBLE,
    'double long': { kind: 'float', name: 'long double', size: pointerSize === 4 ? 12 : 16 },
  };
  if (others[core] || signs.length > 1) return signs.length === 0 ? others[core] : undefined;
  const name = core.replace(/^int (?=long|short)/, '') || 'int';
  const sizes: Partial<Record<string, number>> = { char: 1, short: 2, int: 4, long: pointerSize, 'long long': 8 };
  const [size, isSigned] = [sizes[name], signs[0] !== 'unsigned'];
  if (size === undefined) return undefined;
  return integerType(isSigned ? name : `unsigned ${name}`, size, isSigned, name === 'char' ? 'char' : undefined);
}

/** The standard headers' names, which the debug information holds only if the code uses them. */
export function standardType(name: string, pointerSize: number): CType | undefined {
  if (name === 'bool') return BOOL;
  const [, unsigned, bits] = /^(u?)int(8|16|32|64|ptr)_t$/.exec(name) ?? [];
  if (bits) return integerType(name, bits === 'ptr' ? pointerSize : Number(bits) / 8, !unsigned);
  return ['size_t', 'ssize_t', 'ptrdiff_t'].includes(name)
    ? integerType(name, pointerSize, name !== 'size_t')
    : undefined;
}
