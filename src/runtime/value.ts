import type { ValueType } from '../language/bind-arguments';
import type { FunctionCode } from './code';
import type { Scope } from './scope';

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

export function typeOf(value: Value): ValueType {
  if (typeof value === 'number') return 'integer';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (Array.isArray(value)) return 'list';
  return value instanceof Closure ? 'function' : 'record';
}
