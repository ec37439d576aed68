import { t } from '../../base/messages';
import { changeTo, type Fix } from '../diagnostic';
import { nearest } from '../suggest';
import type { Span } from '../syntax';
import type { Token } from './token';

export interface Explanation {
  readonly span: Span;
  readonly message: string;
  readonly fixes?: readonly Fix[];
}

export interface Mistake {
  /** The statement's tokens before the one that was refused. */
  readonly read: readonly Token[];
  readonly first: Token;
  readonly before: Token;
  readonly found: Token;
  /** The rest of the line, after `found`. */
  readonly rest: readonly Token[];
  /** A token's kind, or `value`, `statement` or `terminator`. */
  readonly expected: string;
}

export const VALUE_STARTS = new Set(['name', 'label', 'number', 'string', 'true', 'false']);

const KEYWORD_FOR = new Map([
  ['def', 'function'],
  ['func', 'function'],
  ['fn', 'function'],
  ['assert', 'expect'],
  ['elif', 'else if'],
]);

/** For a statement that begins with a misspelling of one of these keywords, or another language's word for one. */
export function misspeltKeyword({ image, span }: Token, keywords: readonly string[]): Explanation | undefined {
  const foreign = KEYWORD_FOR.get(image);
  const meant = foreign !== undefined && keywords.includes(foreign) ? foreign : nearest(image, keywords);
  if (meant === undefined) return undefined;
  return {
    span,
    message: t("no statement begins with '{0}'; did you mean '{1}'?", image, meant),
    fixes: [changeTo(span, meant)],
  };
}
