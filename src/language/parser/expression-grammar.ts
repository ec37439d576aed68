/**
 * The grammar of expressions. Chevrotain first runs each rule with dummy tokens, to record the grammar.
 * So any code that looks inside a token or a node must be in an ACTION.
 */
import { EmbeddedActionsParser, type IToken, type TokenType } from 'chevrotain';
import { LIMITS } from '../../base/limits';
import { Diagnostics } from '../diagnostic';
import { between, type Argument, type Block, type Expression, type Name, type Span } from '../syntax';
import { checkParameterCount, nestedTooDeeply } from './limit';
import { assignment, binaryTree, literal, nameOf, prefixed, update } from './nodes';
import type { Token } from './token';
import { T } from './vocabulary';

/** Our tokens have the one field of Chevrotain's that its parser reads. */
const ours = (token: IToken) => token as unknown as Token;

export abstract class ExpressionGrammar extends EmbeddedActionsParser {
  protected report = new Diagnostics();
  /** The expressions that stand in parentheses of their own. */
  protected grouped = new Set<Expression>();
  protected depth = 0;

  protected abstract readonly block: () => Block;

  protected get next(): Token {
    return ours(this.LA(1));
  }

  protected get previous(): Token {
    return ours(this.LA(0));
  }

  /** `index` distinguishes a rule's uses of one token type. */
  protected take(type: TokenType, index = 0): Token {
    return ours(this.consume(index, type));
  }

  protected name(index = 0): Name {
    return nameOf(this.take(T.Name, index));
  }

  protected since(first: Token): Span {
    return this.ACTION(() => between(first.span, this.previous.span));
  }

  protected descend(): void {
    if (++this.depth > LIMITS.nesting + 1) throw nestedTooDeeply(this.next.span);
  }

  /** Items separated by commas; a last comma is allowed. */
  private separated<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    let more = true;
    this.MANY({
      GATE: () => more,
      DEF: () => {
        items.push(item());
        more = this.OPTION(() => this.take(T.Comma)) !== undefined;
      },
    });
    return items;
  }

  protected readonly expression: () => Expression = this.RULE('expression', () => {
    const first = this.next;
    this.descend();
    let result = this.SUBRULE(this.operation);
    this.OPTION(() => {
      this.take(T.Question);
      const whenTrue = this.SUBRULE(this.expression);
      this.take(T.Colon);
      const whenFalse = this.SUBRULE1(this.expression);
      result = { kind: 'conditional', condition: result, whenTrue, whenFalse, span: this.since(first) };
    });
    this.OPTION1(() => {
      const operator = this.take(T.Assign);
      const value = this.SUBRULE2(this.expression);
      result = this.ACTION(() => assignment(result, operator, value, this.since(first), this.report));
    });
    this.depth--;
    return result;
  });

  /** Reads a flat list and arranges it by precedence afterwards, so that a long sum needs no deep recursion. */
  private readonly operation = this.RULE('operation', (): Expression => {
    const first = this.next;
    const node = this.SUBRULE(this.unary);
    const head = { node, first, last: this.previous };
    const tail: (typeof head & { operator: Token })[] = [];
    this.MANY(() => {
      const operator = this.take(T.Infix);
      tail.push({ operator, first: this.next, node: this.SUBRULE1(this.unary), last: this.previous });
    });
    return tail.length === 0 ? node : this.ACTION(() => binaryTree(head, tail));
  });

  private readonly unary = this.RULE('unary', (): Expression => {
    const operators: Token[] = [];
    this.MANY(() => operators.push(this.take(T.Prefix)));
    const first = this.next;
    let result = this.SUBRULE(this.primary);
    this.MANY1(() => (result = this.SUBRULE(this.suffix, { ARGS: [result, first] })));
    if (operators.length === 0) return result;
    return this.ACTION(() =>
      operators.reduceRight(
        (operand, operator) => prefixed(operator, operand, this.since(operator), this.report),
        result,
      ),
    );
  });

  private readonly suffix = this.RULE('suffix', (operand: Expression, first: Token) =>
    this.OR<Expression>([
      {
        ALT: () => {
          this.take(T.OpenParen);
          const args = this.separated(() => this.SUBRULE(this.argument));
          this.take(T.CloseParen);
          return { kind: 'call', callee: operand, args, span: this.since(first) };
        },
      },
      {
        ALT: () => {
          this.take(T.OpenBracket);
          const index = this.SUBRULE(this.expression);
          this.take(T.CloseBracket);
          return { kind: 'index', list: operand, index, span: this.since(first) };
        },
      },
      {
        ALT: () => {
          this.take(T.Dot);
          return { kind: 'member', record: operand, field: this.name(), span: this.since(first) };
        },
      },
      {
        ALT: () => {
          const operator = this.take(T.Step);
          return this.ACTION(() => update(operator, operand, false, this.since(first), this.report));
        },
      },
    ]),
  );

  private readonly argument = this.RULE('argument', (): Argument => {
    const name = this.OPTION(() => {
      const label = nameOf(this.take(T.Label));
      this.take(T.Colon);
      return label;
    });
    const value = this.SUBRULE(this.expression);
    return name ? { name, value } : { value };
  });

  private readonly primaries = [
    { ALT: () => this.name() },
    { ALT: () => literal(this.take(T.Literal)) },
    { ALT: () => literal(this.take(T.String)) },
    {
      ALT: (): Expression => {
        this.take(T.OpenParen);
        const inner = this.SUBRULE(this.expression);
        this.take(T.CloseParen);
        this.grouped.add(inner);
        return inner;
      },
    },
    {
      ALT: (): Expression => {
        const first = this.take(T.OpenBracket);
        const items = this.separated(() => this.SUBRULE1(this.expression));
        this.take(T.CloseBracket);
        return { kind: 'list', items, span: this.since(first) };
      },
    },
    {
      ALT: (): Expression => {
        const first = this.take(T.Function);
        const parameters = this.SUBRULE(this.parameters);
        return { kind: 'function-literal', parameters, body: this.SUBRULE(this.block), span: this.since(first) };
      },
    },
  ];

  private readonly primary = this.RULE('primary', () => this.OR<Expression>(this.primaries));

  protected readonly parameters = this.RULE('parameters', (): Name[] => {
    this.take(T.OpenParen);
    const names = this.separated(() => this.name());
    this.take(T.CloseParen);
    checkParameterCount(names);
    return names;
  });
}
