/** Builds the nodes that need more work than naming their parts. */
import { t } from '../../base/messages';
import type { Diagnostics } from '../diagnostic';
import {
  between,
  PRECEDENCE,
  type ArithmeticOperator,
  type BinaryOperator,
  type Expression,
  type Index,
  type Literal,
  type Name,
  type Span,
  type UnaryOperator,
} from '../syntax';
import type { Token } from './token';

export function nameOf({ image, span }: Token): Name {
  return { kind: 'name', text: image, span };
}

export function literal({ kind, value, span }: Token): Literal {
  return { kind: 'literal', value: value ?? kind === 'true', span };
}

/** `first` and `last` include the parentheses around the node, which its own span leaves out. */
interface Operand {
  readonly node: Expression;
  readonly first: Token;
  readonly last: Token;
}

/** Arranges `a + b * c ...` by precedence. It recurses once for each level of precedence, at most. */
export function binaryTree(head: Operand, tail: readonly (Operand & { operator: Token })[]): Expression {
  let position = 0;
  const climb = (start: Operand, weakest: number): Operand => {
    let left = start;
    for (let next = tail[position]; next; next = tail[position]) {
      const operator = next.operator.kind as BinaryOperator;
      if (PRECEDENCE[operator] < weakest) break;
      position++;
      const right = climb(next, PRECEDENCE[operator] + 1);
      const span = between(left.first.span, right.last.span);
      const node: Expression = { kind: 'binary', operator, left: left.node, right: right.node, span };
      left = { node, first: left.first, last: right.last };
    }
    return left;
  };
  return climb(head, 0).node;
}

export function prefixed(operator: Token, operand: Expression, span: Span, report: Diagnostics): Expression {
  if (operator.kind === '++' || operator.kind === '--') return update(operator, operand, true, span, report);
  return { kind: 'unary', operator: operator.kind as UnaryOperator, operand, span };
}

export function update(
  operator: Token,
  target: Expression,
  prefix: boolean,
  span: Span,
  report: Diagnostics,
): Expression {
  if (!assignable(target, report)) return target;
  return { kind: 'update', target, operator: operator.kind === '++' ? '++' : '--', prefix, span };
}

export function assignment(
  target: Expression,
  sign: Token,
  value: Expression,
  span: Span,
  report: Diagnostics,
): Expression {
  if (!assignable(target, report)) return { kind: 'list', items: [target, value], span };
  if (sign.kind === '=') return { kind: 'assignment', target, value, span };
  return { kind: 'assignment', target, operator: sign.kind.slice(0, -1) as ArithmeticOperator, value, span };
}

function assignable(target: Expression, report: Diagnostics): target is Name | Index {
  if (target.kind === 'name' || target.kind === 'index') return true;
  report.error(
    target.span,
    target.kind === 'member'
      ? t("a record's fields can be read, but not changed")
      : t("only a variable or an item of a list can be given a value; to compare, write '=='"),
  );
  return false;
}
