/** The instructions of the stack machine that runs labs. Code is frozen, so checkpoints skip it. */
import type { Site } from '../../model/allocator-state';
import type { Builtin, Parameter } from '../../language/catalogue/declaration';
import type { ArithmeticOperator, ComparisonOperator, UnaryOperator } from '../../language/syntax';

/** `a & ~b` and `~a & b` are single operations, so that a 32-bit mask does not clear the high bits of a wide value. */
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | '&~' | '~&';

/** The names of a scope's slots. An empty name is a slot of the interpreter's own. */
export type ScopeLayout = readonly string[];

export const enum Op {
  /** A place to stop before a statement. */
  Statement,
  /** A place to stop as a function begins. */
  Enter,
  Constant,
  Pop,
  /** Repeats the top two values: a list and an index. */
  RepeatTwo,
  Load,
  /** Stores keep the value on the stack. */
  Store,
  /** A Store whose value nobody needs. */
  Assign,
  Declare,
  /** Code typed at the console finds the lab's variables by name. */
  LoadByName,
  StoreByName,
  DeclareByName,
  EnterScope,
  LeaveScope,
  MakeList,
  MakeClosure,
  GetIndex,
  SetIndex,
  GetField,
  Unary,
  Binary,
  /** A Binary whose right side is the integer in `count`. */
  BinaryWith,
  Jump,
  JumpIfFalse,
  /** Pushes the next item of the list in slot 0, counting in slot 1, or jumps. */
  NextItem,
  Call,
  Return,
  /** Takes a built-in's arguments, and is the place to stop before the call. */
  Prepare,
  Perform,
  Expect,
  BeginExpectError,
  EndExpectError,
  /** The end of the top level, a test, or a console entry. */
  End,
}

/** How to name the block that a call allocates, where the name is known only when it runs. */
export type Naming =
  /**
   * `push(list, CALL)` or `list[i] = CALL`: the list or the index is under the arguments.
   * `sites` caches the site of each index.
   */
  | { readonly kind: 'item'; readonly list: string; readonly sites: (Site | undefined)[] }
  /** `return CALL`: whatever the caller names the result. */
  | { readonly kind: 'returned' };

export interface BoundParameter {
  readonly parameter: Parameter;
  /** Which of the call's values on the stack it takes: one, none, or those of a rest parameter. */
  readonly index: number | readonly number[] | undefined;
  /** An integer, the commonest argument, then needs no further check. */
  readonly takesAnyInteger: boolean;
}

export interface BuiltinCall {
  readonly builtin: Builtin;
  readonly binding: readonly BoundParameter[];
  /** The variable that is given as the allocator's handle, if a plain one is. */
  readonly handleName: string | undefined;
  readonly naming: Naming | undefined;
}

export interface FunctionCall {
  /** What the lab calls the function. */
  readonly callee: string;
  /** Only if some argument is named. */
  readonly names: readonly (string | undefined)[] | undefined;
  readonly naming: Naming | undefined;
}

export interface Expectation {
  readonly text: string;
  /** With one, both sides are on the stack. */
  readonly operator: ComparisonOperator | undefined;
}

/** What each instruction carries in `data`. */
export interface Operands {
  [Op.Constant]: number | string | boolean;
  [Op.Load]: string;
  [Op.Store]: string;
  [Op.Assign]: string;
  [Op.LoadByName]: string;
  [Op.StoreByName]: string;
  [Op.DeclareByName]: string;
  [Op.EnterScope]: ScopeLayout;
  [Op.MakeClosure]: FunctionCode;
  [Op.GetField]: string;
  [Op.Unary]: UnaryOperator;
  [Op.Binary]: BinaryOperator;
  [Op.BinaryWith]: BinaryOperator;
  [Op.Call]: FunctionCall;
  [Op.Prepare]: BuiltinCall;
  [Op.Expect]: Expectation;
  [Op.BeginExpectError]: string;
}

export type DataOf<O extends Op> = O extends keyof Operands ? Operands[O] : undefined;

/** All have one shape, which keeps the interpreter's loop fast. */
export type Instruction = {
  [O in Op]: {
    readonly op: O;
    readonly site: Site;
    readonly data: DataOf<O>;
    /** A slot, a jump's target, or how many values to take. */
    readonly count: number;
    /** How many scopes outwards a variable is. */
    readonly depth: number;
  };
}[Op];

export interface FunctionCode {
  readonly kind: 'main' | 'test' | 'function' | 'function-literal' | 'entry';
  /** For a console entry, its text. */
  readonly name: string;
  readonly site: Site;
  readonly parameters: readonly string[];
  /** Its own scope: the parameters, then what its body declares. */
  readonly layout: ScopeLayout;
  readonly instructions: readonly Instruction[];
}

export interface Program {
  readonly main: FunctionCode;
  /** Each runs after `main`, inside its scope. */
  readonly tests: readonly FunctionCode[];
  /** Where a line breakpoint can stop, in the order of the text. */
  readonly statements: readonly Site[];
  /** The names of the functions that it declares. */
  readonly functions: readonly string[];
}
