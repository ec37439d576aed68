import type { ValueType } from '../../language/bind-arguments';
import type { FunctionCode, ScopeLayout } from '../compiler/code';

export type Value = number | string | boolean | Value[] | LabRecord | Closure;

/** What built-ins such as `stats` return. A lab can read its fields but not change them. */
export class LabRecord {
  constructor(
    readonly fields: Readonly<Record<string, Value>>,
    /** The id of the allocator whose handle this is. */
    readonly allocator?: string,
  ) {}
}

/** A lab's function, with the scopes around it. */
export class Closure {
  constructor(
    readonly code: FunctionCode,
    readonly scope: Scope | undefined,
  ) {}
}

/** The variables of one block. It is here because a function, which is a value, holds its scope. */
export class Scope {
  constructor(
    public names: ScopeLayout,
    /** Undefined until the variable's `let` has run. */
    readonly values: (Value | undefined)[],
    readonly parent: Scope | undefined,
    /** Identifies it across replays, in which it is another object. 0 for a scope that is not part of a run. */
    readonly serial = 0,
  ) {}

  static empty(names: ScopeLayout, parent: Scope | undefined, serial?: number): Scope {
    return new Scope(names, new Array<undefined>(names.length), parent, serial);
  }

  static of(variables: Readonly<Record<string, Value | undefined>>, parent?: Scope): Scope {
    return new Scope(Object.keys(variables), Object.values(variables), parent);
  }

  add(name: string, value: Value): void {
    this.names = [...this.names, name];
    this.values.push(value);
  }
}

export function typeOf(value: Value): ValueType {
  if (typeof value === 'number') return 'integer';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (Array.isArray(value)) return 'list';
  return value instanceof Closure ? 'function' : 'record';
}
