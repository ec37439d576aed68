/** The half of the checker that follows expressions: names, calls, and the limit on the tree's depth. */
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { signature } from '../bind-arguments';
import { BUILTINS, CONSTANTS } from '../catalogue';
import type { Builtin } from '../catalogue/declaration';
import type { Diagnostics } from '../diagnostic';
import { chainedTooLong } from '../parser/limit';
import type { Parsed } from '../parser/parse';
import type { Block, Call, Expression, Index, Name, Span } from '../syntax';
import { checkBuiltinCall, checkLabCall, reportMisspeltArgument } from './calls';
import type { BuiltinCall, Definition } from './definitions';
import type { Pitfalls } from './pitfalls';
import { Scopes } from './scopes';

export abstract class ExpressionChecker {
  protected readonly scopes: Scopes;
  protected readonly builtinCalls: BuiltinCall[] = [];
  protected context: { within: BuiltinCall['within']; inLoop: boolean } = { within: undefined, inLoop: false };
  protected depth = 0;
  private readonly labCalls: { call: Call; callee: Definition }[] = [];
  /** True inside the recovered part of a broken statement. */
  private quiet = false;

  constructor(
    protected readonly parsed: Parsed,
    protected readonly pitfalls: Pitfalls,
    protected readonly report: Diagnostics,
    outer: readonly string[] | undefined,
    private readonly callable: (name: string) => Builtin | undefined,
  ) {
    this.scopes = new Scopes(report, outer && new Set(outer));
  }

  protected abstract deferred(within: 'function', parameters: readonly Name[], body: Block, span: Span): void;

  protected descend(span: Span): void {
    if (++this.depth > LIMITS.expressionLength) throw chainedTooLong(span);
  }

  protected expression(node: Expression | undefined): void {
    if (!node || node.kind === 'literal') return;
    if (node.kind === 'name') return this.value(node);
    const { quiet } = this;
    this.quiet ||= this.parsed.salvaged.has(node);
    this.descend(node.span);
    this.parts(node);
    this.depth--;
    this.quiet = quiet;
  }

  private parts(node: Exclude<Expression, { kind: 'literal' | 'name' }>): void {
    switch (node.kind) {
      case 'list':
        for (const item of node.items) this.expression(item);
        return;
      case 'unary':
        return this.expression(node.operand);
      case 'binary':
        this.pitfalls.operation(node);
        this.expression(node.left);
        return this.expression(node.right);
      case 'conditional':
        this.expression(node.condition);
        this.expression(node.whenTrue);
        return this.expression(node.whenFalse);
      case 'index':
        this.expression(node.list);
        return this.expression(node.index);
      case 'member':
        return this.expression(node.record);
      case 'call':
        return this.call(node);
      case 'assignment':
        this.target(node.target, false);
        return this.expression(node.value);
      case 'update':
        return this.target(node.target, false);
      case 'function-literal':
        return this.deferred('function', node.parameters, node.body, node.span);
    }
  }

  private value(name: Name): void {
    const { text, span } = name;
    if (this.scopes.use(name) ?? (this.quiet || this.scopes.isOuter(name) || CONSTANTS.has(text))) return;
    const builtin = BUILTINS.get(text);
    if (!builtin) return this.scopes.reportUnknown(name, false);
    const call = signature(text, builtin.parameters);
    this.report.error(
      span,
      t("'{0}' is a built-in, so it can only be called: {1}; to use it as a value, wrap it in a function", text, call),
    );
  }

  /** `declarable`: a `let` before it would make a declaration. */
  protected target(target: Name | Index, declarable: boolean): void {
    if (target.kind === 'index') return this.expression(target);
    const { text, span } = target;
    const definition = this.scopes.use(target);
    if (definition) definition.reassigned = true;
    if (definition ?? (this.quiet || this.scopes.isOuter(target))) return;
    if (!BUILTINS.has(text) && !CONSTANTS.has(text)) return this.scopes.reportUnknown(target, declarable);
    this.report.error(
      span,
      t("'{0}' is built in and cannot be changed; use 'let' to declare a variable with the same name", text),
    );
  }

  private call(call: Call): void {
    const builtin = call.callee.kind === 'name' ? this.callee(call, call.callee) : undefined;
    if (call.callee.kind !== 'name') this.expression(call.callee);
    for (const { value } of call.args) {
      if (!(builtin && reportMisspeltArgument(builtin, value, this.scopes, this.report))) this.expression(value);
    }
  }

  private callee(call: Call, name: Name): Builtin | undefined {
    const { text, span } = name;
    const callee = this.scopes.use(name);
    if (callee) this.labCalls.push({ call, callee });
    if (callee ?? (this.quiet || this.scopes.isOuter(name))) return undefined;
    const builtin = this.callable(text);
    if (builtin) {
      this.builtinCalls.push({ call, builtin, within: this.context.within });
      checkBuiltinCall(call, builtin, this.report);
    } else if (CONSTANTS.has(text)) this.report.error(span, t("'{0}' is a number, so it cannot be called", text));
    else this.scopes.reportUnknown(name, false);
    return builtin;
  }

  /** Runs last, since only then is it known which function names are never assigned to. */
  protected checkLabCalls(): void {
    const byName = new Map(this.scopes.definitions.map((definition) => [definition.name, definition]));
    for (const { call, callee } of this.labCalls) {
      checkLabCall(call, callee, this.report);
      for (const { name } of call.args) {
        const parameter = name && callee.parameters?.find(({ text }) => text === name.text);
        if (parameter) byName.get(parameter)?.uses.push(name);
      }
    }
  }
}
