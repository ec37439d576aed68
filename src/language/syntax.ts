/** The syntax tree of a lab. */
import type { Place } from '../base/input-error';
import type { Builtin } from './catalogue/declaration';

/** `line` and `column` are where it begins; `start` and `end` are UTF-16 offsets into the text as the user wrote it. */
export interface Span extends Place {
  readonly start: number;
  readonly end: number;
  readonly endLine: number;
}

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | '&&' | '||';
export type UnaryOperator = '-' | '+' | '!' | '~';

/** A number, `'a'` (its code), a string with its escapes resolved, `true` or `false`. */
export interface Literal extends Node<'literal'> {
  readonly value: number | string | boolean;
}
export interface Name extends Node<'name'> {
  readonly text: string;
}
export interface List extends Node<'list'> {
  readonly items: readonly Expression[];
}
export interface Unary extends Node<'unary'> {
  readonly operator: UnaryOperator;
  readonly operand: Expression;
}
export interface Binary extends Node<'binary'> {
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}
export interface Conditional extends Node<'conditional'> {
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}
export interface Index extends Node<'index'> {
  readonly list: Expression;
  readonly index: Expression;
}
export interface Member extends Node<'member'> {
  readonly record: Expression;
  readonly field: Name;
}
export interface Argument {
  readonly name?: Name;
  readonly value: Expression;
}
export interface Call extends Node<'call'> {
  readonly callee: Expression;
  readonly args: readonly Argument[];
}
/** `a = b`; with an operator, `a += b`, `a -= b` and so on. */
export interface Assignment extends Node<'assignment'> {
  readonly target: Name | Index;
  readonly operator?: ArithmeticOperator;
  readonly value: Expression;
}
export interface Update extends Node<'update'> {
  readonly target: Name | Index;
  readonly operator: '++' | '--';
  readonly prefix: boolean;
}
/** `function (a) { }` as a value. */
export interface FunctionLiteral extends Node<'function-literal'> {
  readonly parameters: readonly Name[];
  readonly body: Block;
}

export type Expression =
  Literal | Name | List | Unary | Binary | Conditional | Index | Member | Call | Assignment | Update | FunctionLiteral;

export interface Block extends Node<'block'> {
  readonly statements: readonly Statement[];
}
/** Without a value the variable starts as 0. */
export interface Let extends Node<'let'> {
  readonly name: Name;
  readonly value?: Expression;
}
export interface ExpressionStatement extends Node<'expression'> {
  readonly expression: Expression;
}
export interface If extends Node<'if'> {
  readonly condition: Expression;
  readonly body: Statement;
  readonly otherwise?: Statement;
}
export interface While extends Node<'while'> {
  readonly condition: Expression;
  readonly body: Statement;
}
export interface For extends Node<'for'> {
  readonly first?: Let | ExpressionStatement;
  readonly condition?: Expression;
  readonly step?: Expression;
  readonly body: Statement;
}
export interface ForOf extends Node<'for-of'> {
  readonly name: Name;
  readonly list: Expression;
  readonly body: Statement;
}
export type Jump = Node<'break'> | Node<'continue'>;
export interface FunctionDeclaration extends Node<'function'> {
  readonly name: Name;
  readonly parameters: readonly Name[];
  readonly body: Block;
}
export interface Return extends Node<'return'> {
  readonly value?: Expression;
}
export interface Expect extends Node<'expect'> {
  readonly condition: Expression;
}
export interface ExpectError extends Node<'expect-error'> {
  readonly errorKind: string;
  readonly body: Block;
}
/** Only at the top level. */
export interface Test extends Node<'test'> {
  readonly name: string;
  readonly body: Block;
}

export type Statement =
  | Block
  | Let
  | ExpressionStatement
  | If
  | While
  | For
  | ForOf
  | Jump
  | FunctionDeclaration
  | Return
  | Expect
  | ExpectError
  | Test;

export interface Lab {
  /** The functions of a student's source, which it may call like built-ins. */
  readonly sourceFunctions?: ReadonlyMap<string, Builtin>;
  readonly text: string;
  readonly statements: readonly Statement[];
}

/** From the beginning of `first` to the end of `last`. */
export function between(first: Span, last: Span): Span {
  return { line: first.line, column: first.column, start: first.start, end: last.end, endLine: last.endLine };
}

/** How tightly each operator binds, as in C. */
export const PRECEDENCE: Readonly<Record<BinaryOperator, number>> = {
  '||': 1,
  '&&': 2,
  '|': 3,
  '^': 4,
  '&': 5,
  '==': 6,
  '!=': 6,
  '<': 7,
  '<=': 7,
  '>': 7,
  '>=': 7,
  '<<': 8,
  '>>': 8,
  '+': 9,
  '-': 9,
  '*': 10,
  '/': 10,
  '%': 10,
};
