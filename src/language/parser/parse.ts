/** Tokens to a syntax tree. After a mistake it saves what it can of that statement, and goes on with the next. */
import { isRecognitionException, type IParserErrorMessageProvider, type IToken } from 'chevrotain';
import { t } from '../../base/messages';
import { remove, type Diagnostics } from '../diagnostic';
import type { Expression, Statement } from '../syntax';
import { explainMistake, likeliestUnclosed } from './explain';
import { salvage } from './salvage';
import { StatementGrammar } from './statement-grammar';
import { indexBefore, type Token } from './token';
import { T, typeIndex } from './vocabulary';

export interface Parsed {
  readonly statements: readonly Statement[];
  /** The expressions that stand in parentheses of their own. */
  readonly grouped: ReadonlySet<Expression>;
  /** The nodes that replace a statement with a mistake, and its parts. Nothing more is reported about these. */
  readonly salvaged: ReadonlySet<Statement | Expression>;
}

/** Chevrotain's message only says what was expected; `explainMistake` finds the words. */
const EXPECTATIONS: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.name,
  buildNoViableAltMessage: ({ ruleName }) =>
    ruleName === 'terminator' || ruleName === 'statement' ? ruleName : 'value',
  buildEarlyExitMessage: () => 'value',
  buildNotAllInputParsedMessage: () => 'statement',
};

/** Recovering is slow, and mistakes that share a line are not counted as errors. */
const MOST_SALVAGED = 1000;

export class LabParser extends StatementGrammar {
  private tokens: readonly Token[] = [];
  private salvaged = new Set<Statement | Expression>();
  private reportedUnclosed = false;

  /** Validating the grammar takes time at every start, so only a test does it. */
  constructor(validate = false) {
    super(Object.values(T), { maxLookahead: 1, skipValidations: !validate, errorMessageProvider: EXPECTATIONS });
    this.performSelfAnalysis();
  }

  parse(tokens: readonly Token[], report: Diagnostics): Parsed {
    for (const token of tokens) token.tokenTypeIdx = typeIndex(token.kind);
    // A copy, because Chevrotain pads its input.
    this.input = [...tokens] as unknown as IToken[];
    this.tokens = tokens;
    this.report = report;
    this.grouped = new Set();
    this.salvaged = new Set();
    this.depth = 0;
    this.reportedUnclosed = false;
    try {
      return { statements: this.lab(), grouped: this.grouped, salvaged: this.salvaged };
    } finally {
      // The parser is reused, so it must not keep a large lab's tokens in memory.
      this.input = this.tokens = [];
    }
  }

  private readonly lab = this.RULE('lab', () =>
    this.ACTION(() => {
      const parts = [this.statements()];
      while (this.next.kind === '}') {
        const { span } = this.take(T.CloseBrace);
        this.report.error(span, t("this '{0}' has no opening bracket", '}'), remove(span, '}'));
        parts.push(this.statements());
      }
      this.SKIP_TOKEN();
      return parts.flat();
    }),
  );

  protected statements(): Statement[] {
    const statements: Statement[] = [];
    for (let { kind } = this.next; kind !== '}' && kind !== 'end'; { kind } = this.next) {
      const hopeless = this.report.full || this.salvaged.size > MOST_SALVAGED;
      if (kind === 'line-end' || kind === ';' || hopeless) this.SKIP_TOKEN();
      else statements.push(this.guarded());
    }
    return statements;
  }

  protected guarded(): Statement {
    const { depth, next: first } = this;
    try {
      return this.SUBRULE(this.statement);
    } catch (error) {
      if (!(error instanceof Error && isRecognitionException(error))) throw error;
      this.depth = depth;
      return this.recover(first, error.message);
    } finally {
      this.depth = depth;
    }
  }

  protected unclosed(brace: Token): void {
    if (this.reportedUnclosed) return;
    this.reportedUnclosed = true;
    this.report.error(likeliestUnclosed(this.tokens, brace).span, t("this '{0}' is never closed with '{1}'", '{', '}'));
  }

  private recover(first: Token, expected: string): Statement {
    const start = this.indexOf(first);
    const at = this.indexOf(this.next);
    const lines = [first.span.line, this.next.span.line];
    // A line's first mistake often causes its others.
    if (!this.report.errors.some(({ span }) => lines.includes(span.line))) {
      const { span, message, fixes = [] } = explainMistake(this.tokens, start, at, expected);
      this.report.error(span, message, ...fixes);
    }
    const stops = ['line-end', '{', '}', 'end', ...(first.kind === 'for' ? [] : [';'])];
    while (!stops.includes(this.next.kind)) this.SKIP_TOKEN();
    const header = this.tokens.slice(start, this.indexOf(this.next));
    const body = this.next.kind === '{' ? this.SUBRULE(this.block) : undefined;
    let otherwise: Statement | undefined;
    if (body && this.next.kind === 'else') {
      this.SKIP_TOKEN();
      this.descend();
      otherwise = this.guarded();
    }
    return salvage(first, header, body, otherwise, this.salvaged);
  }

  /** A line end has no width, so two tokens may begin at one offset. */
  private indexOf(token: Token): number {
    return this.tokens.indexOf(token, indexBefore(this.tokens, token.span.start) + 1);
  }
}

let parser: LabParser | undefined;

export function parse(tokens: readonly Token[], report: Diagnostics): Parsed {
  return (parser ??= new LabParser()).parse(tokens, report);
}
