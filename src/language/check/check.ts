/** One pass over the tree. This half follows statements: what they declare, and where they may stand. */
import { t } from '../../base/messages';
import type { Builtin } from '../catalogue/declaration';
import { remove, type Diagnostics } from '../diagnostic';
import type { Parsed } from '../parser/parse';
import type { Token } from '../parser/token';
import type { Block, Expression, If, Name, Span, Statement, Test } from '../syntax';
import type { BuiltinCall, Names } from './definitions';
import { ExpressionChecker } from './expressions';
import { Pitfalls } from './pitfalls';

export function check(
  parsed: Parsed,
  tokens: readonly Token[],
  report: Diagnostics,
  outer: readonly string[] | undefined,
  callable: (name: string) => Builtin | undefined,
): Names {
  const end = tokens.at(-1)?.span;
  const whole = { line: 1, column: 1, start: 0, end: end?.end ?? 0, endLine: end?.line ?? 1 };
  return new Checker(parsed, new Pitfalls(tokens, parsed.grouped, report), report, outer, callable).run(whole);
}

class Checker extends ExpressionChecker {
  private readonly tests = new Map<string, Test>();

  run(whole: Span): Names {
    this.scopes.within(whole, false, () => this.statements(this.parsed.statements, true));
    this.checkLabCalls();
    const { definitions, deferred } = this.scopes;
    return { definitions, deferred, builtinCalls: this.builtinCalls };
  }

  private statements(statements: readonly Statement[], topLevel = false): void {
    for (const statement of statements) this.declare(statement);
    for (const statement of statements) {
      if (statement.kind === 'test' && !topLevel) {
        const keyword = { ...statement.span, end: statement.span.start + 'test'.length };
        this.report.error(keyword, t('a test is allowed only at the top level, outside every block'));
      }
      this.statement(statement);
    }
  }

  private declare(node: Statement): void {
    if (node.kind === 'function') {
      const parameters = this.parsed.salvaged.has(node) ? undefined : node.parameters;
      this.scopes.declare({ kind: 'function', name: node.name, from: 0, parameters });
    } else if (node.kind === 'let') {
      const { name, value, span } = node;
      const parameters = value?.kind === 'function-literal' ? value.parameters : undefined;
      const assignInstead = () => (value ? [remove({ start: span.start, end: name.span.start }, 'let')] : []);
      this.scopes.declare({ kind: 'variable', name, from: span.end, value, parameters }, assignInstead);
    }
  }

  private statement(node: Statement): void {
    const { report, scopes } = this;
    switch (node.kind) {
      case 'block':
        return scopes.within(node.span, false, () => this.statements(node.statements));
      case 'let':
        return this.expression(node.value);
      case 'expression':
        if (!scopes.atPrompt && !this.parsed.salvaged.has(node)) this.pitfalls.unused(node);
        if (node.expression.kind !== 'assignment' || node.expression.operator) return this.expression(node.expression);
        this.expression(node.expression.value);
        return this.target(node.expression.target, true);
      case 'if':
        return this.branches(node);
      case 'while':
        this.condition(node.condition);
        return this.loopBody(node.body);
      case 'for':
        return scopes.within(node.span, false, () => {
          if (node.first) this.statements([node.first]);
          this.condition(node.condition);
          this.expression(node.step);
          this.loopBody(node.body);
        });
      case 'for-of':
        this.expression(node.list);
        return scopes.within(node.span, false, () => {
          scopes.declare({ kind: 'variable', name: node.name, from: node.list.span.end });
          this.loopBody(node.body);
        });
      case 'break':
      case 'continue':
        if (!this.context.inLoop) report.error(node.span, t("'{0}' is allowed only inside a loop", node.kind));
        return;
      case 'function':
        return this.deferred('function', node.parameters, node.body, node.span);
      case 'return':
        if (this.context.within !== 'function')
          report.error(node.span, t("'return' is allowed only inside a function"));
        return this.expression(node.value);
      case 'expect':
        return this.condition(node.condition);
      case 'expect-error':
        return this.statement(node.body);
      case 'test':
        return this.test(node);
    }
  }

  private branches(node: If): void {
    this.descend(node.span);
    this.condition(node.condition);
    this.body(node.body);
    if (node.otherwise?.kind === 'if') this.branches(node.otherwise);
    else if (node.otherwise) this.body(node.otherwise);
    this.depth--;
  }

  private body(body: Statement): void {
    this.pitfalls.body(body);
    if (body.kind === 'block') this.statement(body);
    else this.scopes.within(body.span, false, () => this.statements([body]));
  }

  private loopBody(body: Statement): void {
    const { context } = this;
    this.context = { within: context.within, inLoop: true };
    this.body(body);
    this.context = context;
  }

  private test(node: Test): void {
    const twin = this.tests.get(node.name);
    const header = { ...node.span, end: node.body.span.start };
    if (twin) this.report.warn(header, t('the test at line {0} has the same name', twin.span.line));
    else this.tests.set(node.name, node);
    this.deferred(node, [], node.body, node.body.span);
  }

  protected deferred(within: BuiltinCall['within'], parameters: readonly Name[], body: Block, span: Span): void {
    const { context } = this;
    this.context = { within, inLoop: false };
    this.scopes.within(span, true, () => {
      for (const name of parameters) this.scopes.declare({ kind: 'parameter', name, from: 0 });
      this.statements(body.statements);
    });
    this.context = context;
  }

  private condition(node: Expression | undefined): void {
    if (node) this.pitfalls.condition(node);
    this.expression(node);
  }
}
