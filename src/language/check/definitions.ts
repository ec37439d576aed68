/** What the checker learns about a lab's names. */
import type { Builtin } from '../catalogue/declaration';
import type { Call, Expression, Name, Span, Test } from '../syntax';

export interface Definition {
  readonly kind: 'variable' | 'parameter' | 'function';
  readonly name: Name;
  /** The block, loop or function that it belongs to. */
  readonly scope: Span;
  /** The offset from which it can be used, functions and tests aside. */
  readonly from: number;
  /** A variable's first value. */
  readonly value?: Expression;
  /** A function's, or those of the function that a variable starts as. Unknown if its header has a mistake. */
  readonly parameters?: readonly Name[];
  /** Every mention but the declaration; for a parameter, the named arguments too. */
  readonly uses: Name[];
  reassigned: boolean;
}

export interface BuiltinCall {
  readonly call: Call;
  readonly builtin: Builtin;
  /** The function or test that it stands in. */
  readonly within: 'function' | Test | undefined;
}

export interface Names {
  readonly definitions: readonly Definition[];
  readonly builtinCalls: readonly BuiltinCall[];
  /** Functions and tests. They run later, so they may use what is declared below them. */
  readonly deferred: readonly Span[];
}
