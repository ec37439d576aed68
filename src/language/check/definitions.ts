/** What the checker learns about a lab's names. */
import type { Builtin } from '../catalogue/declaration';
import type { Call, Expression, Name, Span, Test } from '../syntax';

export interface Definition {
  readonly kind: 'variable' | 'parameter' | 'function';
  readonly name: Name;
  /** The block, loop or function that it belongs to. */
  readonly scope: Span;
  /** The offset from which it can be used, except in functions and tests. */
  readonly from: number;
  /** A variable's first value. */
  readonly value?: Expression;
  /**
   * The parameters of a function, or of the function that is a variable's first value.
   * Unknown if the header has a mistake.
   */
  readonly parameters?: readonly Name[];
  /** Every mention except the declaration; for a parameter, the named arguments too. */
  readonly uses: Name[];
  reassigned: boolean;
}

export interface BuiltinCall {
  readonly call: Call;
  readonly builtin: Builtin;
  /** The function or test that contains it. */
  readonly within: 'function' | Test | undefined;
}

export interface Names {
  readonly definitions: readonly Definition[];
  readonly builtinCalls: readonly BuiltinCall[];
  /** Functions and tests. They run later, so they may use what is declared below them. */
  readonly deferred: readonly Span[];
}
