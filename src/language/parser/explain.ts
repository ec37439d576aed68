/** Says what is wrong with a statement that the grammar refused, in a student's words. */
import { t } from '../../base/messages';
import { add, changeTo, insert, remove, type Fix } from '../diagnostic';
import { foreignHabit } from './foreign-habits';
import { misspeltKeyword, VALUE_STARTS, type Explanation, type Mistake } from './mistake';
import { INFIX, isOpener, KEYWORDS, token, type Token } from './token';

const CLOSER_OF: Readonly<Record<string, string>> = { '(': ')', '[': ']' };
const endsLine = ({ kind }: Token) => kind === 'line-end' || kind === 'end';

/** The statement begins at `tokens[start]`, and `tokens[at]` is not what was `expected`. */
export function explainMistake(tokens: readonly Token[], start: number, at: number, expected: string): Explanation {
  const nowhere = token('end', '', { line: 1, column: 1, start: 0, end: 0, endLine: 1 });
  const found = tokens[at] ?? nowhere;
  let end = at;
  while (!endsLine(tokens[end] ?? nowhere)) end++;
  const mistake: Mistake = {
    read: tokens.slice(start, at),
    first: tokens[start] ?? found,
    before: tokens[at - 1] ?? found,
    found,
    rest: tokens.slice(at + 1, end),
    expected,
  };
  return foreignHabit(mistake) ?? headerMistake(mistake) ?? bracketMistake(mistake) ?? plainMistake(mistake);
}

/** The part of an if, a loop or a test before its block. */
function headerMistake({ read, first, before, found, rest, expected }: Mistake): Explanation | undefined {
  const { span } = found;
  const brace = rest.findIndex(({ kind }) => kind === '{');
  if (expected === '(' && ['if', 'while', 'for'].includes(before.kind)) {
    const last = brace < 0 ? undefined : (rest[brace - 1] ?? found);
    const edits = last && [insert(span.start, '('), insert(last.span.end, ')')];
    const fixes = edits && [{ title: t('Add parentheses'), edits }];
    return { span: before.span, message: t("what follows '{0}' goes in parentheses, as in C", before.kind), fixes };
  }
  if (first.kind === 'for' && expected === ';') {
    if (found.image === 'of' && read.length === 3) {
      return {
        span: before.span,
        message: t("the loop's variable needs 'let' before it"),
        fixes: [add(before.span.start, 'let ')],
      };
    }
    const overList = found.image === 'in' || found.kind === ':';
    const fixes = overList ? [changeTo(span, 'of')] : [];
    return { span, message: t('a loop is written for (let i = 0; i < n; i++), or for (let x of list)'), fixes };
  }
  if (first.image === 'test' && first.kind === 'name' && (read.length === 1 || found.kind === '{')) {
    return { span: first.span, message: t('a test is written as test "its name", followed by a block') };
  }
  if (first.kind === 'expect' && read[1]?.kind === 'name' && read[1].image === 'error' && read.length === 2) {
    return { span: before.span, message: t('name the kind of error in quotes, as in expect error "double-free"') };
  }
  if (found.kind === '{' && expected === 'terminator' && first.kind === 'name' && read[1]?.kind === '(') {
    const message = t("a function's definition begins with 'function'");
    const fixes = [add(first.span.start, 'function ')];
    return misspeltKeyword(first, ['if', 'else if', 'while', 'for']) ?? { span: first.span, message, fixes };
  }
  return undefined;
}

function bracketMistake({ read, before, found, expected }: Mistake): Explanation | undefined {
  const inBrackets = expected === ')' || expected === ']';
  const opener = read.findLast((candidate) => isOpener(candidate) && !candidate.partner);
  const closer = opener && CLOSER_OF[opener.kind];
  if (opener && closer && (endsLine(found) || [';', '{', '}', ')', ']'].includes(found.kind))) {
    const mismatched = (found.kind === ')' || found.kind === ']') && !found.partner;
    const fixes = expected === closer ? [mismatched ? changeTo(found.span, closer) : add(before.span.end, closer)] : [];
    return { span: opener.span, message: t("this '{0}' is never closed with '{1}'", opener.kind, closer), fixes };
  }
  if ((found.kind === ')' || found.kind === ']') && !found.partner) {
    return {
      span: found.span,
      message: t("this '{0}' has no opening bracket", found.kind),
      fixes: [remove(found.span, found.kind)],
    };
  }
  if (
    inBrackets &&
    VALUE_STARTS.has(found.kind) &&
    (VALUE_STARTS.has(before.kind) || before.kind === ')' || before.kind === ']')
  ) {
    return {
      span: found.span,
      message: t("a comma or an operator is missing before '{0}'", shown(found)),
      fixes: [add(before.span.end, ',')],
    };
  }
  return undefined;
}

function plainMistake({ before, found, expected }: Mistake): Explanation {
  const atEnd = endsLine(found);
  const { span } = atEnd ? before : found;
  const explain = (message: string, ...fixes: Fix[]) => ({ span, message, fixes });
  switch (expected) {
    case 'name':
      return KEYWORDS.has(found.kind)
        ? explain(t("'{0}' is a keyword, so it cannot be a name", found.image))
        : explain(t("a name is missing after '{0}'", shown(before)));
    case 'value':
      return explain(t("a value is missing after '{0}'", shown(before)));
    case 'statement':
      if (found.kind === 'else') return explain(t("this 'else' has no 'if' before it"));
      if (atEnd || found.kind === '}') return explain(t('a statement is missing here'));
      return INFIX.has(found.kind)
        ? explain(
            t(
              "a statement cannot begin with '{0}'; to continue the previous line, put it at the end of that line",
              found.image,
            ),
          )
        : explain(t("a statement cannot begin with '{0}'", shown(found)));
    case 'terminator':
      return explain(
        t("the statement is complete before '{0}'; is an operator, a ';' or a line break missing?", shown(found)),
      );
    case ')':
    case ']':
      return KEYWORDS.has(found.kind)
        ? explain(t("'{0}' is a keyword, so it cannot be a name", found.image))
        : explain(t("'{0}' does not belong here, after '{1}'", shown(found), shown(before)));
    default:
      return explain(t("a '{0}' is missing here", expected));
  }
}

function shown({ image }: Token): string {
  return image.length > 30 ? `${image.slice(0, 30)}…` : image;
}

/**
 * Counting braces blames the outermost `{`. Indentation is a better clue: an unclosed `{` is paired with a `}` that is
 * indented less than its line.
 */
export function likeliestUnclosed(tokens: readonly Token[], outermost: Token): Token {
  const indents = new Map<number, Token>();
  for (const current of tokens) if (!indents.has(current.span.line)) indents.set(current.span.line, current);
  const misaligned = ({ kind, span, partner }: Token) =>
    kind === '{' &&
    span.start > outermost.span.start &&
    partner !== undefined &&
    indents.get(partner.span.line) === partner &&
    partner.span.column < (indents.get(span.line)?.span.column ?? 0);
  return tokens.findLast(misaligned) ?? outermost;
}
