/** One pass over the tree: resolves names, checks calls and jumps, and holds the tree's depth within its limit. */
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { signature } from '../bind-arguments';
import { BUILTINS, CONSTANTS } from '../catalogue';
import type { Builtin } from '../catalogue/declaration';
import { changeTo, remove, type Diagnostics } from '../diagnostic';
import { chainedTooLong } from '../parser/limit';
import type { Parsed } from '../parser/parse';
import type { Token } from '../parser/token';
import type { Block, Call, Expression, If, Index, Name, Span, Statement, Test } from '../syntax';
import { checkBuiltinCall, checkLabCall } from './calls';
import type { BuiltinCall, Definition, Names } from './definitions';
import { Pitfalls } from './pitfalls';
import { Scopes } from './scopes';

export function check(parsed: Parsed, tokens: readonly Token[], report: Diagnostics, outer?: readonly string[]): Names {
  const end = tokens.at(-1)?.span;
  const whole = { line: 1, column: 1, start: 0, end: end?.end ?? 0, endLine: end?.line ?? 1 };
  return new Checker(parsed, new Pitfalls(tokens, parsed.grouped, report), report, outer).run(whole);
}

class Checker {
  private readonly scopes: Scopes;
  private readonly builtinCalls: BuiltinCall[] = [];
  private readonly labCalls: { call: Call; callee: Definition }[] = [];
  private readonly tests = new Map<string, Test>();
  private context: { within: BuiltinCall['within']; inLoop: boolean } = { within: undefined, inLoop: false };
  private depth = 0;
  /** Inside what was saved of a broken statement. */
  private quiet = false;

  constructor(
    private readonly parsed: Parsed,
    private readonly pitfalls: Pitfalls,
    private readonly report: Diagnostics,
    private readonly outer: readonly string[] | undefined,
  ) {
    this.scopes = new Scopes(report, outer && new Set(outer));
  }

  run(whole: Span): Names {
    this.scopes.within(whole, false, () => this.statements(this.parsed.statements, true));
    const { definitions, deferred } = this.scopes;
    const byName = new Map(definitions.map((definition) => [definition.name, definition]));
    for (const { call, callee } of this.labCalls) {
      checkLabCall(call, callee, this.report);
      for (const { name } of call.args) {
        const parameter = name && callee.parameters?.find(({ text }) => text === name.text);
        if (parameter) byName.get(parameter)?.uses.push(name);
      }
    }
    return { definitions, deferred, builtinCalls: this.builtinCalls };
  }

  private statements(statements: readonly Statement[], topLevel = false): void {
    for (const statement of statements) this.declare(statement);
    for (const statement of statements) {
      if (statement.kind === 'test' && !topLevel) {
        const keyword = { ...statement.span, end: statement.span.start + 'test'.length };
        this.report.error(keyword, t('A test can stand only at the top level, outside every block.'));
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
        if (!this.outer && !this.parsed.salvaged.has(node)) this.pitfalls.unused(node);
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
        if (!this.context.inLoop) report.error(node.span, t("'{0}' can stand only inside a loop.", node.kind));
        return;
      case 'function':
        return this.deferred('function', node.parameters, node.body, node.span);
      case 'return':
        if (this.context.within !== 'function')
          report.error(node.span, t("'return' can stand only inside a function."));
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
    if (twin) this.report.warn(header, t('The test at line {0} has the same name.', twin.span.line));
    else this.tests.set(node.name, node);
    this.deferred(node, [], node.body, node.body.span);
  }

  private deferred(within: BuiltinCall['within'], parameters: readonly Name[], body: Block, span: Span): void {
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

  private descend(span: Span): void {
    if (++this.depth > LIMITS.expressionLength) throw chainedTooLong(span);
  }

  private expression(node: Expression | undefined): void {
    if (!node || node.kind === 'literal') return;
    if (node.kind === 'name') return this.value(node);
    const { quiet } = this;
    this.quiet ||= this.parsed.salvaged.has(node);
    this.descend(node.span);
    if (node.kind === 'binary') this.pitfalls.operation(node);
    if (node.kind === 'call') this.call(node);
    else if (node.kind === 'function-literal') this.deferred('function', node.parameters, node.body, node.span);
    else if (node.kind === 'update') this.target(node.target, false);
    else if (node.kind === 'assignment') {
      this.target(node.target, false);
      this.expression(node.value);
    } else for (const part of operands(node)) this.expression(part);
    this.depth--;
    this.quiet = quiet;
  }

  private value(name: Name): void {
    if (this.scopes.use(name) ?? (this.quiet || this.scopes.isOuter(name) || CONSTANTS.has(name.text))) return;
    const builtin = BUILTINS.get(name.text);
    if (!builtin) return this.scopes.reportUnknown(name, false);
    this.report.error(
      name.span,
      t(
        "'{0}' is a built-in, so it can only be called: {1}. To pass it on, wrap it in a function.",
        name.text,
        signature(name.text, builtin.parameters),
      ),
    );
  }

  private target(target: Name | Index, declarable: boolean): void {
    if (target.kind === 'index') return this.expression(target);
    const definition = this.scopes.use(target);
    if (definition) definition.reassigned = true;
    else if (this.quiet || this.scopes.isOuter(target)) return;
    else if (BUILTINS.has(target.text) || CONSTANTS.has(target.text)) {
      this.report.error(
        target.span,
        t("'{0}' is built in and cannot be changed. With 'let', a variable can take its name.", target.text),
      );
    } else this.scopes.reportUnknown(target, declarable);
  }

  private call(call: Call): void {
    const builtin = call.callee.kind === 'name' ? this.callee(call, call.callee) : undefined;
    if (call.callee.kind !== 'name') this.expression(call.callee);
    for (const { name, value } of call.args) {
      const parameter = (text: string) => builtin?.parameters.find((candidate) => candidate.name === text);
      if (
        value.kind === 'name' &&
        name &&
        parameter(name.text)?.choices?.includes(value.text) &&
        !this.scopes.knows(value)
      ) {
        this.report.error(
          value.span,
          t('This choice is a string, so it needs quotes: "{0}".', value.text),
          changeTo(value.span, `"${value.text}"`),
        );
      } else if (
        value.kind === 'assignment' &&
        value.target.kind === 'name' &&
        parameter(value.target.text) &&
        !this.scopes.knows(value.target)
      ) {
        const { text, span } = value.target;
        const label = { start: span.start, end: value.value.span.start };
        const fixes = this.parsed.grouped.has(value.value) ? [] : [changeTo(label, `${text}: `)];
        this.report.error(span, t("A named argument is written '{0}: value', with a colon.", text), ...fixes);
      } else this.expression(value);
    }
  }

  private callee(call: Call, name: Name): Builtin | undefined {
    const callee = this.scopes.use(name);
    if (callee) this.labCalls.push({ call, callee });
    if (callee ?? (this.quiet || this.scopes.isOuter(name))) return undefined;
    const builtin = BUILTINS.get(name.text);
    if (builtin) {
      this.builtinCalls.push({ call, builtin, within: this.context.within });
      checkBuiltinCall(call, builtin, this.report);
    } else if (CONSTANTS.has(name.text))
      this.report.error(name.span, t("'{0}' is a number, so it cannot be called.", name.text));
    else this.scopes.reportUnknown(name, false);
    return builtin;
  }
}

function operands(
  node: Extract<Expression, { kind: 'list' | 'unary' | 'binary' | 'conditional' | 'index' | 'member' }>,
): readonly Expression[] {
  switch (node.kind) {
    case 'list':
      return node.items;
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.condition, node.whenTrue, node.whenFalse];
    case 'index':
      return [node.list, node.index];
    case 'member':
      return [node.record];
  }
}
