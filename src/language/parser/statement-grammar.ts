/** The grammar of statements. */
import { t } from '../../base/messages';
import { changeTo } from '../diagnostic';
import { between, type Block, type Expression, type For, type Let, type Span, type Statement } from '../syntax';
import { ExpressionGrammar } from './expression-grammar';
import { checkErrorKind } from './error-kind';
import type { Token } from './token';
import { T } from './vocabulary';

/** What may follow a statement on its line without a `;` between. */
const CLOSES_STATEMENT = new Set(['}', 'else', 'end']);

export abstract class StatementGrammar extends ExpressionGrammar {
  /** Statements up to a `}` or the end. This and `guarded` go on after a mistake. */
  protected abstract statements(): Statement[];
  protected abstract guarded(): Statement;
  protected abstract unclosed(brace: Token): void;

  protected readonly block: () => Block = this.RULE('block', (): Block => {
    this.OPTION(() => this.take(T.LineEnd));
    const first = this.take(T.OpenBrace);
    this.descend();
    const statements = this.ACTION(() => this.statements());
    this.depth--;
    const last = this.OPTION1(() => this.take(T.CloseBrace)) ?? this.next;
    if (last.kind === 'end') this.unclosed(first);
    return { kind: 'block', statements, span: this.ACTION(() => between(first.span, last.span)) };
  });

  private readonly alternatives = [
    { ALT: () => this.ended(this.SUBRULE(this.declaration)) },
    { ALT: () => this.SUBRULE(this.ifChain) },
    { ALT: () => this.SUBRULE(this.whileLoop) },
    { ALT: () => this.SUBRULE(this.forLoop) },
    { ALT: () => this.ended(this.SUBRULE(this.jump), 1) },
    { ALT: () => this.SUBRULE(this.expectation) },
    { ALT: () => this.SUBRULE(this.test) },
    { ALT: () => this.SUBRULE(this.block) },
    { ALT: (): Statement => ({ kind: 'block', statements: [], span: this.take(T.Semicolon).span }) },
    {
      GATE: () => this.next.kind === 'function' && this.LA(2).image !== '(',
      ALT: () => this.SUBRULE(this.functionDeclaration),
    },
    { ALT: () => this.ended(this.SUBRULE(this.evaluation), 2) },
  ];

  protected readonly statement = this.RULE('statement', () => this.OR<Statement>(this.alternatives));

  private ended<Result>(statement: Result, index = 0): Result {
    this.subrule(index, this.terminator);
    return statement;
  }

  private readonly terminators = [
    { ALT: () => this.take(T.LineEnd) },
    { ALT: () => this.take(T.Semicolon) },
    { GATE: () => CLOSES_STATEMENT.has(this.next.kind), ALT: () => undefined },
  ];

  private readonly terminator = this.RULE('terminator', () => this.OR<unknown>(this.terminators));

  private readonly evaluation = this.RULE('evaluation', () => {
    const first = this.next;
    return { kind: 'expression', expression: this.SUBRULE(this.expression), span: this.since(first) } as const;
  });

  private readonly declaration = this.RULE('declaration', (): Let => {
    const first = this.take(T.Let);
    const name = this.name();
    const value = this.OPTION(() => {
      const { kind, span } = this.take(T.Assign);
      this.ACTION(() => {
        if (kind !== '=') this.report.error(span, t("a new variable gets its value with '='"), changeTo(span, '='));
      });
      return this.SUBRULE(this.expression);
    });
    return { kind: 'let', name, value, span: this.since(first) };
  });

  private readonly condition = this.RULE('condition', (): Expression => {
    this.take(T.OpenParen);
    const condition = this.SUBRULE(this.expression);
    this.take(T.CloseParen);
    return condition;
  });

  private readonly body = this.RULE('body', (): Statement => {
    this.OPTION(() => this.take(T.LineEnd));
    const { depth } = this;
    // A block counts its own level.
    if (this.next.kind !== '{') this.descend();
    const body = this.ACTION(() => this.guarded());
    this.depth = depth;
    return body;
  });

  private through(first: Token, body: Statement): Span {
    return this.ACTION(() => between(first.span, body.span));
  }

  /** A loop, so that a long row of else-ifs does not count as nesting. */
  private readonly ifChain = this.RULE('ifChain', (): Statement => {
    const branch = (index: number) => ({
      first: this.take(T.If, index),
      condition: this.subrule(index, this.condition),
      body: this.subrule(index, this.body),
    });
    const head = branch(0);
    const tail: (typeof head)[] = [];
    this.MANY({
      GATE: () => this.LA(2).image === 'if',
      DEF: () => {
        this.take(T.Else);
        tail.push(branch(1));
      },
    });
    const last = this.OPTION(() => {
      this.take(T.Else, 1);
      return this.SUBRULE2(this.body);
    });
    const join = (otherwise: Statement | undefined, { first, condition, body }: typeof head): Statement => {
      return { kind: 'if', condition, body, otherwise, span: this.through(first, otherwise ?? body) };
    };
    return join(tail.reduceRight(join, last), head);
  });

  private readonly whileLoop = this.RULE('whileLoop', (): Statement => {
    const first = this.take(T.While);
    const condition = this.SUBRULE(this.condition);
    const body = this.SUBRULE(this.body);
    return { kind: 'while', condition, body, span: this.through(first, body) };
  });

  private readonly forLoop = this.RULE('forLoop', (): Statement => {
    const first = this.take(T.For);
    this.take(T.OpenParen);
    const header = this.OR<ReturnType<typeof this.listHeader | typeof this.countingHeader>>([
      { GATE: () => this.LA(3).tokenTypeIdx === T.Of.tokenTypeIdx, ALT: () => this.SUBRULE(this.listHeader) },
      { ALT: () => this.SUBRULE(this.countingHeader) },
    ]);
    this.take(T.CloseParen);
    const body = this.SUBRULE(this.body);
    return { ...header, body, span: this.through(first, body) };
  });

  private readonly listHeader = this.RULE('listHeader', () => {
    this.take(T.Let);
    const name = this.name();
    this.take(T.Of);
    return { kind: 'for-of', name, list: this.SUBRULE(this.expression) } as const;
  });

  private readonly countingHeader = this.RULE('countingHeader', (): Omit<For, 'body' | 'span'> => {
    const first = this.OPTION(() =>
      this.OR<For['first']>([
        { ALT: () => this.SUBRULE(this.declaration) },
        { ALT: () => this.SUBRULE(this.evaluation) },
      ]),
    );
    this.take(T.Semicolon);
    const condition = this.OPTION1(() => this.SUBRULE(this.expression));
    this.take(T.Semicolon, 1);
    return { kind: 'for', first, condition, step: this.OPTION2(() => this.SUBRULE1(this.expression)) };
  });

  private readonly jump = this.RULE('jumpStatement', () =>
    this.OR<Statement>([
      {
        ALT: () => {
          const { kind, span } = this.take(T.Jump);
          return kind === 'break' ? { kind, span } : { kind: 'continue', span };
        },
      },
      {
        ALT: () => {
          const first = this.take(T.Return);
          return { kind: 'return', value: this.OPTION(() => this.SUBRULE(this.expression)), span: this.since(first) };
        },
      },
    ]),
  );

  private readonly functionDeclaration = this.RULE('functionDeclaration', (): Statement => {
    const first = this.take(T.Function);
    const name = this.name();
    const parameters = this.SUBRULE(this.parameters);
    const body = this.SUBRULE(this.block);
    return { kind: 'function', name, parameters, body, span: this.through(first, body) };
  });

  private readonly expectation = this.RULE('expectation', (): Statement => {
    const first = this.take(T.Expect);
    return this.OR<Statement>([
      {
        ALT: () => {
          this.take(T.Error);
          const { value, span } = this.take(T.String);
          const errorKind = String(value);
          this.ACTION(() => checkErrorKind(errorKind, span, this.report));
          const body = this.SUBRULE(this.block);
          return { kind: 'expect-error', errorKind, body, span: this.through(first, body) };
        },
      },
      { ALT: () => this.ended({ kind: 'expect', condition: this.SUBRULE(this.expression), span: this.since(first) }) },
    ]);
  });

  private readonly test = this.RULE('testBlock', (): Statement => {
    const first = this.take(T.Test);
    const name = String(this.take(T.String).value);
    const body = this.SUBRULE(this.block);
    return { kind: 'test', name, body, span: this.through(first, body) };
  });
}
