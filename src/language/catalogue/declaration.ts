/** How a built-in is declared. Checks, completion, hover, help, the grammar and the reference all read this. */

/** A `handle` is a partition's address, or a record that a built-in returned for an allocator. */
export type ParameterType = 'integer' | 'string' | 'boolean' | 'list' | 'function' | 'handle' | 'any';

export interface Parameter {
  readonly name: string;
  readonly type: ParameterType;
  readonly help: () => string;
  /** The only values allowed. */
  readonly choices?: readonly (string | number)[];
  /** Its choices are replacement policies, so their other names are allowed too, and reach the built-in as typed. */
  readonly namesPolicy?: true;
  /** Its value when left out. */
  readonly default?: string | number | boolean;
  /** It may be left out, and then has no value. */
  readonly optional?: true;
  /** The last parameter only: it takes all remaining arguments, as a list. */
  readonly rest?: true;
  /** A count, shown in decimal where other integers are shown in hex. */
  readonly count?: true;
  /** The constants that its values are shown as, from 0 up. */
  readonly constants?: readonly string[];
}

export type BreakpointGroup = 'alloc' | 'free';

export interface Declaration {
  /** Each may be given by position or by name. */
  readonly parameters: readonly Parameter[];
  readonly help: () => string;
  /** A call that shows its use. */
  readonly example: string;
  /** The fields of the record that it returns, if it returns one. */
  readonly fields?: readonly string[];
  /** The kernel that it needs, if only one has it. */
  readonly kernel?: 'flat' | 'paged';
  readonly groups?: readonly BreakpointGroup[];
  /**
   * `none`: it only looks, so hover and watch may call it; it is not in the history and does not change `lastError()`.
   * `lab`: it changes lab values or prints, but is not a kernel call.
   * `kernel`: a kernel call. It is in the history, can be stepped into, and sets `lastError()`.
   */
  readonly effect: 'none' | 'lab' | 'kernel';
  /** All that it does is print, so the console may call it in the past without dropping the future. */
  readonly prints?: true;
  /** A `kernel` call that is only a read or a write of memory. When it works, it does not change `lastError()`. */
  readonly access?: true;
  /** A `kernel` call that hover and watch may make too, such as `read32`. It reads this many bytes. */
  readonly peeks?: 1 | 2 | 4;
}

export interface Builtin extends Declaration {
  readonly name: string;
}

/** Built-ins by name. Write a section `as const satisfies Section`, so that its implementations are typed. */
export type Section = Readonly<Record<string, Declaration>>;

export function isRequired(parameter: Pick<Parameter, 'default' | 'optional' | 'rest'>): boolean {
  return parameter.default === undefined && !parameter.optional && !parameter.rest;
}
