import type { Site } from '../../model/allocator-state';
import type * as Syntax from '../../language/syntax';
import { Op, type FunctionCode } from './code';
import { Emitter, type Patchable, type Unit } from './emitter';
import { compileExpression, type Surroundings } from './expressions';
import { declaredNames, Names } from './names';

const COMPARISONS: ReadonlySet<string> = new Set(['==', '!=', '<', '<=', '>', '>=']);

interface Loop {
  /** How many constructs were open around its body. */
  readonly open: number;
  readonly breaks: Patchable[];
  readonly continues: Patchable[];
}

/** Compiles the statements of one function, test, top level or console entry. */
export class BodyCompiler implements Surroundings {
  readonly out: Emitter;
  /** What a jump out of the current statement has to close, outermost first. */
  private readonly open: (Op.LeaveScope | Op.EndExpectError)[] = [];
  private readonly loops: Loop[] = [];

  constructor(
    unit: Unit,
    public names: Names,
    /** The scope of a console entry, whose declarations remain after the entry ends. */
    private readonly consoleNames?: Names,
  ) {
    this.out = new Emitter(unit);
  }

  nested(name: string, node: Syntax.FunctionLiteral | Syntax.FunctionDeclaration): FunctionCode {
    if (name) this.out.unit.functions.push(name);
    const parameters = node.parameters.map(({ text }) => text);
    const names = new Names(declaredNames(node.body.statements, parameters), this.names, true);
    for (const parameter of parameters) names.declare(parameter);
    const body = new BodyCompiler(this.out.unit, names);
    const site = this.out.site(node.span);
    body.out.plain(Op.Enter, site);
    body.sequence(node.body.statements);
    body.out.emit(Op.Constant, site, 0);
    body.out.plain(Op.Return, site);
    return body.finish(node.kind, name, site, parameters);
  }

  finish(kind: FunctionCode['kind'], name: string, site: Site, parameters: readonly string[] = []): FunctionCode {
    return Object.freeze({
      kind,
      name,
      site,
      parameters,
      layout: this.names.layout,
      instructions: this.out.instructions,
    });
  }

  /** Statements in the current scope. Their functions exist before the first of them runs. */
  sequence(statements: readonly Syntax.Statement[]): void {
    const functions = statements.filter((node) => node.kind === 'function');
    if (this.names !== this.consoleNames) for (const { name } of functions) this.names.declare(name.text);
    for (const node of functions) {
      this.out.emit(Op.MakeClosure, this.out.site(node.span), this.nested(node.name.text, node));
      this.declare(node.name);
    }
    for (const node of statements) this.statement(node);
  }

  private statement(node: Syntax.Statement): void {
    const { out } = this;
    const site = out.site(node.span);
    switch (node.kind) {
      case 'function':
      case 'test':
        return;
      case 'block':
        return this.scoped(declaredNames(node.statements), site, () => this.sequence(node.statements));
      case 'let':
      case 'expression':
        out.statement(site);
        return this.simple(node);
      case 'if':
        return this.branches(node);
      case 'while':
        return this.loop(site, node.condition, node.body);
      case 'for':
        return this.countedLoop(site, node);
      case 'for-of':
        return this.listLoop(site, node);
      case 'break':
      case 'continue':
        return this.leaveLoop(site, node.kind);
      case 'return':
        out.statement(site);
        if (node.value) compileExpression(this, node.value, { kind: 'returned' });
        else out.emit(Op.Constant, site, 0);
        for (const op of this.open) if (op === Op.EndExpectError) out.plain(op, site);
        out.plain(Op.Return, site);
        return;
      case 'expect':
        return this.expectation(site, node.condition);
      case 'expect-error':
        out.emit(Op.BeginExpectError, site, node.errorKind);
        return this.closedBy(Op.EndExpectError, site, () => this.statement(node.body));
    }
  }

  /** In a loop, since a chain of `else if` can be long. */
  private branches(first: Syntax.If): void {
    const { out } = this;
    const toEnd: Patchable[] = [];
    let node: Syntax.Statement | undefined = first;
    for (; node?.kind === 'if'; node = node.otherwise) {
      const site = out.site(node.condition.span);
      out.statement(out.site(node.span));
      compileExpression(this, node.condition);
      const toNext = out.plain(Op.JumpIfFalse, site);
      this.body(node.body);
      if (node.otherwise) toEnd.push(out.plain(Op.Jump, site));
      out.land(toNext);
    }
    if (node) this.body(node);
    out.land(...toEnd);
  }

  private simple(node: Syntax.Let | Syntax.ExpressionStatement): void {
    if (node.kind === 'expression') return this.forEffect(node.expression);
    if (node.value) compileExpression(this, node.value, node.name.text);
    else this.out.emit(Op.Constant, this.out.site(node.span), 0);
    this.declare(node.name);
  }

  private forEffect(node: Syntax.Expression): void {
    compileExpression(this, node.kind === 'update' ? { ...node, prefix: true } : node);
    this.out.plain(Op.Pop, this.out.site(node.span));
  }

  private declare({ text, span }: Syntax.Name): void {
    if (this.names === this.consoleNames) this.out.emit(Op.DeclareByName, this.out.site(span), text);
    else this.out.plain(Op.Declare, this.out.site(span), this.names.declare(text));
  }

  /** The body of an `if` or a loop is a scope, with braces or without. */
  private body(node: Syntax.Statement): void {
    this.scoped(declaredNames([node]), this.out.site(node.span), () => this.sequence([node]));
  }

  private expectation(site: Site, condition: Syntax.Expression): void {
    const text = this.out.textOf(condition.span);
    this.out.statement(site);
    if (condition.kind === 'binary' && COMPARISONS.has(condition.operator)) {
      compileExpression(this, condition.left);
      compileExpression(this, condition.right);
      this.out.emit(Op.Expect, site, { text, operator: condition.operator as Syntax.ComparisonOperator });
    } else {
      compileExpression(this, condition);
      this.out.emit(Op.Expect, site, { text, operator: undefined });
    }
  }

  /** The loop's line stops before each test of the condition, when the counter has its new value. */
  private countedLoop(site: Site, { first, condition, step, body }: Syntax.For): void {
    this.scoped(declaredNames(first ? [first] : []), site, () => {
      if (first) this.simple(first);
      this.loop(site, condition, body, step);
    });
  }

  private loop(
    site: Site,
    condition: Syntax.Expression | undefined,
    body: Syntax.Statement,
    step?: Syntax.Expression,
  ): void {
    const { out } = this;
    const top = out.here;
    out.statement(site);
    if (condition) compileExpression(this, condition);
    const exits = condition ? [out.plain(Op.JumpIfFalse, out.site(condition.span))] : [];
    const { breaks } = this.repeated(() => this.body(body));
    if (step) this.forEffect(step);
    out.plain(Op.Jump, site, top);
    out.land(...exits, ...breaks);
  }

  private listLoop(site: Site, { name, list, body }: Syntax.ForOf): void {
    const { out } = this;
    out.statement(site);
    compileExpression(this, list);
    this.scoped(['', ''], site, () => {
      out.plain(Op.Declare, site, 0);
      const top = out.here;
      const exit = out.plain(Op.NextItem, out.site(list.span));
      const { breaks } = this.repeated(() => {
        this.scoped([name.text], site, () => {
          this.declare(name);
          this.body(body);
        });
      });
      out.plain(Op.Statement, site);
      out.plain(Op.Jump, site, top);
      out.land(exit, ...breaks);
    });
  }

  /** Compiles a loop's body. Its `continue`s land just after it. */
  private repeated(compileBody: () => void): Loop {
    const loop: Loop = { open: this.open.length, breaks: [], continues: [] };
    this.loops.push(loop);
    compileBody();
    this.loops.pop();
    this.out.land(...loop.continues);
    return loop;
  }

  private leaveLoop(site: Site, how: 'break' | 'continue'): void {
    const loop = this.loops.at(-1);
    this.out.statement(site);
    for (const op of this.open.slice(loop?.open).reverse()) this.out.plain(op, site);
    (how === 'break' ? loop?.breaks : loop?.continues)?.push(this.out.plain(Op.Jump, site));
  }

  private scoped(declared: readonly string[], site: Site, compileInside: () => void): void {
    const outer = this.names;
    if (declared.length === 0) return compileInside();
    this.names = new Names(declared, outer);
    this.out.emit(Op.EnterScope, site, this.names.layout);
    this.closedBy(Op.LeaveScope, site, compileInside);
    this.names = outer;
  }

  private closedBy(op: Op.LeaveScope | Op.EndExpectError, site: Site, compileInside: () => void): void {
    this.open.push(op);
    compileInside();
    this.open.pop();
    this.out.plain(op, site);
  }
}
