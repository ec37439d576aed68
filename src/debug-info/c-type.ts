/** C's types, as the compiler laid them out. A typedef is its type under another name, and `const` is left out. */
interface Named {
  /** As C writes it: `EMB`, `struct EMB *`, `int[4]`. */
  readonly name: string;
  /** In bytes. 0 where it is not known. */
  readonly size: number;
}

export interface IntegerType extends Named {
  readonly kind: 'integer';
  readonly isSigned: boolean;
  readonly style?: 'char' | 'bool';
  /** Those of an enum. */
  readonly enumerators?: ReadonlyMap<string, bigint>;
}

export interface PointerType extends Named {
  readonly kind: 'pointer';
  readonly target: CType;
  /** A reference of C++. */
  readonly isReference?: boolean;
}

export interface ArrayType extends Named {
  readonly kind: 'array';
  readonly element: CType;
  /** Undefined for `char payload[]`, and for a length that is only known at run time. */
  readonly count: number | undefined;
}

/** A struct, a union or a class. */
export interface RecordType extends Named {
  readonly kind: 'record';
  readonly isUnion: boolean;
  /** The members of an unnamed inner record, and of a base class, count as its own. */
  readonly members: () => readonly Member[];
}

export interface FunctionType extends Named {
  readonly kind: 'function';
  readonly result: CType;
  readonly parameters: readonly CType[];
}

export interface PlainType extends Named {
  /** `opaque` is a type that we cannot show, such as a complex number. */
  readonly kind: 'void' | 'float' | 'opaque';
}

export type CType = IntegerType | PointerType | ArrayType | RecordType | FunctionType | PlainType;

export interface Member {
  readonly name: string;
  readonly type: CType;
  /** In bytes from the start of the record. */
  readonly offset: number;
  readonly bits?: BitField;
}

export interface BitField {
  /** From the lowest bit of the first byte: 0 to 7. */
  readonly shift: number;
  readonly width: number;
}

export const VOID: CType = { kind: 'void', name: 'void', size: 0 };

export function pointerTo(target: CType, size: number): PointerType {
  return { kind: 'pointer', name: pointerName(target), size, target };
}

function pointerName({ name }: CType): string {
  if (name.includes('(*')) return name.replace('(*', '(**');
  if (/[[(]/.test(name)) return name.replace(/ ?([[(])/, ' (*)$1');
  return name.endsWith('*') ? `${name}*` : `${name} *`;
}

export function arrayOf(element: CType, count: number | undefined): ArrayType {
  const name = element.name.replace(/[[)]|$/, `[${count ?? ''}]$&`);
  return { kind: 'array', name, size: (count ?? 0) * element.size, element, count };
}

export function functionOf(result: CType, parameters: readonly CType[]): FunctionType {
  const name = `${result.name} (${parameters.map((parameter) => parameter.name).join(', ')})`;
  return { kind: 'function', name, size: 0, result, parameters };
}
