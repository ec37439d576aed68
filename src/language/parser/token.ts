import { firstWhere } from '../../base/search';
import { PRECEDENCE, type Span } from '../syntax';

/** Never names. `test`, `error` and `of` are keywords only where a name could not stand. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  'let if else while for break continue function return expect true false'.split(' '),
);

export const ASSIGNMENT_OPERATORS = ['=', '+=', '-=', '*=', '/=', '%=', '&=', '|=', '^=', '<<=', '>>='];

/** After these a statement goes on past the end of its line. */
export const INFIX: ReadonlySet<string> = new Set([...Object.keys(PRECEDENCE), ...ASSIGNMENT_OPERATORS, '?', ':']);

export interface Token {
  /**
   * A keyword or punctuation is its own kind. The others are `name`, `label` (an argument's name), `number`,
   * `string`, `comment`, `invalid` (reported already), `line-end` (one that ends a statement) and `end`.
   */
  kind: string;
  /** In ASCII where an input method's characters were typed; strings and comments are as written. */
  readonly image: string;
  readonly span: Span;
  readonly value: number | string | undefined;
  /** The bracket that closes or opens this one. */
  partner: Token | undefined;
  /** Chevrotain's number for the kind. */
  tokenTypeIdx: number;
}

export function token(kind: string, image: string, span: Span, value?: number | string): Token {
  return { kind, image, span, value, partner: undefined, tokenTypeIdx: 0 };
}

export function isOpener({ kind }: Token): boolean {
  return kind === '(' || kind === '[' || kind === '{';
}

/** The index of the last token that begins before `offset`, or -1. */
export function indexBefore(tokens: readonly Token[], offset: number): number {
  return firstWhere(tokens, ({ span }) => span.start >= offset) - 1;
}
