/** Warnings about code that is allowed, but is probably a mistake. */
import { t } from '../../base/messages';
import { add, changeTo, insert, remove, type Diagnostics } from '../diagnostic';
import { indexBefore, type Token } from '../parser/token';
import type { Binary, Expression, ExpressionStatement, Statement } from '../syntax';

const BIT_OPERATORS = new Set(['&', '|', '^']);
const ORDERINGS = new Set(['<', '<=', '>', '>=']);
const COMPARISONS = new Set([...ORDERINGS, '==', '!=']);

export class Pitfalls {
  constructor(
    private readonly tokens: readonly Token[],
    private readonly grouped: ReadonlySet<Expression>,
    private readonly report: Diagnostics,
  ) {}

  private bare(expression: Expression, operators: ReadonlySet<string>): Binary | undefined {
    const matches = expression.kind === 'binary' && operators.has(expression.operator);
    return matches && !this.grouped.has(expression) ? expression : undefined;
  }

  /** The first token of this kind after `operand`, past its closing parentheses. */
  private operatorAfter(operand: Expression, kind: string): number {
    let index = indexBefore(this.tokens, operand.span.end) + 1;
    while (index < this.tokens.length && this.tokens[index]?.kind !== kind) index++;
    return index;
  }

  /** `a & b == c`, and `a < b < c`. */
  operation(node: Binary): void {
    if (ORDERINGS.has(node.operator) && this.bare(node.left, ORDERINGS)) {
      this.report.warn(
        node.span,
        t('comparisons cannot be chained, because the first one gives 0 or 1; join them with &&'),
      );
    }
    if (!BIT_OPERATORS.has(node.operator)) return;
    const [left, right] = [this.bare(node.left, COMPARISONS), this.bare(node.right, COMPARISONS)];
    const comparison = left ?? right;
    if (!comparison || (left && right)) return;
    const operator = this.operatorAfter(comparison.left, comparison.operator);
    const start = left ? this.tokens[operator + 1]?.span.start : node.span.start;
    const end = left ? node.span.end : this.tokens[operator - 1]?.span.end;
    this.report.warn(
      node.span,
      t(
        "as in C, '{0}' is evaluated before '{1}'; to compare the result of '{1}', put it in parentheses",
        comparison.operator,
        node.operator,
      ),
      { title: t('Add parentheses'), edits: [insert(start ?? 0, '('), insert(end ?? 0, ')')] },
    );
  }

  /** `if (a = b)`. Another pair of parentheses says that it is meant. */
  condition(node: Expression): void {
    if (node.kind !== 'assignment' || node.operator || this.grouped.has(node)) return;
    const sign = this.tokens[this.operatorAfter(node.target, '=')]?.span ?? node.span;
    this.report.warn(sign, t("'=' assigns; to compare, write '=='"), changeTo(sign, '=='));
  }

  /** `while (a);` */
  body(body: Statement): void {
    if (body.kind !== 'block' || body.span.end - body.span.start !== 1) return;
    if (this.tokens[indexBefore(this.tokens, body.span.end)]?.kind !== ';') return;
    this.report.warn(
      body.span,
      t("this ';' is an empty body, so the statement after it is not part of the body"),
      remove(body.span, ';'),
    );
  }

  /** A statement that only computes a value. */
  unused({ expression, span }: ExpressionStatement): void {
    if (this.bare(expression, COMPARISONS)) {
      this.report.warn(
        span,
        t("the result of this comparison is not used; to check it, begin with 'expect'"),
        add(span.start, 'expect '),
      );
    } else if (['+', '-'].includes(this.tokens[indexBefore(this.tokens, span.start + 1)]?.kind ?? '')) {
      this.report.warn(
        span,
        t('this line is a separate statement; to continue the previous line, put the operator at the end of that line'),
      );
    } else if (expression.kind === 'name') {
      this.report.warn(span, t("'{0}' alone does nothing; call it with (), or show it with print", expression.text));
    }
  }
}
