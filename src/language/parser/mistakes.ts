/** Says what is wrong with a statement that the grammar refused, in a student's words. */
import { t } from '../../base/messages';
import { add, changeTo, insert, remove, replace, type Fix } from '../diagnostic';
import { parseNumber } from '../number';
import { nearest } from '../suggest';
import { between, type Span } from '../syntax';
import { INFIX, isOpener, KEYWORDS, token, type Token } from './token';

interface Explanation {
  readonly span: Span;
  readonly message: string;
  readonly fixes?: readonly Fix[];
}

interface Mistake {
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

const CLOSER_OF: Readonly<Record<string, string>> = { '(': ')', '[': ']' };
const VALUE_STARTS = new Set(['name', 'label', 'number', 'string', 'true', 'false']);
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

/** What would be right in C or another language. */
function foreignHabit({ read, first, before, found, rest, expected }: Mistake): Explanation | undefined {
  const { span } = found;
  const valueWanted = expected === 'value' || expected === 'statement' || before.kind === '(' || before.kind === ',';
  if (found.kind === '*' && valueWanted) {
    return {
      span,
      message: t('A lab has no pointers to follow. Use read32(p) and write32(p, value), or read8 and write8.'),
    };
  }
  if (found.kind === '&' && valueWanted) {
    return { span, message: t("A lab's variables have no addresses. Get memory from malloc.") };
  }
  if (found.kind === '->') {
    return {
      span,
      message: t("A lab has no '->'. Read a word in memory with read32(p + offset), and a record's field with '.'."),
    };
  }
  if (first.kind === 'name' && ['do', 'switch', 'case', 'goto', 'struct', 'typedef', 'enum'].includes(first.image)) {
    return {
      span: first.span,
      message: t("A lab has no '{0}'. It has let, if, while, for and function.", first.image),
    };
  }
  if (found.kind === '{' && found.partner && before.kind === '=') {
    const edits = [replace(span, '['), replace(found.partner.span, ']')];
    return {
      span,
      message: t('A list is written in square brackets: [1, 2, 3].'),
      fixes: [{ title: t('Change to {0}', '[ ]'), edits }],
    };
  }
  const operator = { and: '&&', or: '||' }[found.image];
  if (found.kind === 'name' && typeof operator === 'string') {
    return {
      span,
      message: t("A lab writes '{0}' as '{1}'.", found.image, operator),
      fixes: [changeTo(span, operator)],
    };
  }
  if (before.kind === 'number' && found.kind === 'name' && parseNumber(before.image + found.image) !== undefined) {
    const whole = between(before.span, span);
    return {
      span: whole,
      message: t('A number and its unit have no space between them.'),
      fixes: [changeTo(whole, before.image + found.image)],
    };
  }
  if (first.kind === 'let' && found.kind === ',' && expected === 'terminator' && rest[0]?.kind === 'name') {
    return { span, message: t("Each variable needs a 'let' of its own."), fixes: [changeTo(span, '; let')] };
  }
  if (first.kind === 'name' && first.image !== 'test' && read.length === 1 && VALUE_STARTS.has(found.kind)) {
    const keyword = { def: 'function', func: 'function', fn: 'function', assert: 'expect' }[first.image];
    const meant = typeof keyword === 'string' ? keyword : nearest(first.image, [...KEYWORDS, 'test']);
    if (meant === undefined)
      return { span, message: t('A call needs its arguments in parentheses: {0}(...).', first.image) };
    return {
      span: first.span,
      message: t("No statement begins with '{0}'. Did you mean '{1}'?", first.image, meant),
      fixes: [changeTo(first.span, meant)],
    };
  }
  return undefined;
}

/** The part of an if, a loop or a test before its block. */
function headerMistake({ read, first, before, found, rest, expected }: Mistake): Explanation | undefined {
  const { span } = found;
  const brace = rest.findIndex(({ kind }) => kind === '{');
  if (expected === '(' && ['if', 'while', 'for'].includes(before.kind)) {
    const last = brace < 0 ? undefined : (rest[brace - 1] ?? found);
    const edits = last && [insert(span.start, '('), insert(last.span.end, ')')];
    const fixes = edits && [{ title: t('Add parentheses'), edits }];
    return { span: before.span, message: t("What follows '{0}' goes in parentheses, as in C.", before.kind), fixes };
  }
  if (first.kind === 'for' && expected === ';') {
    if (found.image === 'of' && read.length === 3) {
      return {
        span: before.span,
        message: t("The loop's variable needs 'let' before it."),
        fixes: [add(before.span.start, 'let ')],
      };
    }
    const overList = found.image === 'in' || found.kind === ':';
    const fixes = overList ? [changeTo(span, 'of')] : [];
    return { span, message: t('A loop is written for (let i = 0; i < n; i++), or for (let x of list).'), fixes };
  }
  if (first.image === 'test' && first.kind === 'name' && (read.length === 1 || found.kind === '{')) {
    return { span: first.span, message: t('A test is written test "its name" and then a block.') };
  }
  if (first.kind === 'expect' && read[1]?.kind === 'name' && read[1].image === 'error' && read.length === 2) {
    return { span: before.span, message: t('Name the kind of error in quotes, as in expect error "double-free".') };
  }
  if (found.kind === '{' && expected === 'terminator' && first.kind === 'name' && read[1]?.kind === '(') {
    const meant = first.image === 'elif' ? 'else if' : nearest(first.image, ['if', 'while', 'for']);
    return meant === undefined
      ? {
          span: first.span,
          message: t("A function's definition begins with 'function'."),
          fixes: [add(first.span.start, 'function ')],
        }
      : {
          span: first.span,
          message: t("No statement begins with '{0}'. Did you mean '{1}'?", first.image, meant),
          fixes: [changeTo(first.span, meant)],
        };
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
    return { span: opener.span, message: t("This '{0}' is never closed with '{1}'.", opener.kind, closer), fixes };
  }
  if ((found.kind === ')' || found.kind === ']') && !found.partner) {
    return {
      span: found.span,
      message: t("This '{0}' has nothing to close.", found.kind),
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
      message: t("A comma or an operator is missing before '{0}'.", shown(found)),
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
        ? explain(t("'{0}' is a keyword, so it cannot be a name.", found.image))
        : explain(t("A name is missing after '{0}'.", shown(before)));
    case 'value':
      return explain(t("A value is missing after '{0}'.", shown(before)));
    case 'statement':
      if (found.kind === 'else') return explain(t("This 'else' has no 'if' before it."));
      if (atEnd || found.kind === '}') return explain(t('A statement is missing here.'));
      return INFIX.has(found.kind)
        ? explain(
            t(
              "A statement cannot begin with '{0}'. To go on from the line before, put it at that line's end.",
              found.image,
            ),
          )
        : explain(t("A statement cannot begin with '{0}'.", shown(found)));
    case 'terminator':
      return explain(
        t("The statement is complete before '{0}'. Is an operator, a ';' or a line break missing?", shown(found)),
      );
    case ')':
    case ']':
      return KEYWORDS.has(found.kind)
        ? explain(t("'{0}' is a keyword, so it cannot be a name.", found.image))
        : explain(t("'{0}' does not belong here, after '{1}'.", shown(found), shown(before)));
    default:
      return explain(t("A '{0}' is missing here.", expected));
  }
}

function shown({ image }: Token): string {
  return image.length > 30 ? `${image.slice(0, 30)}…` : image;
}

/** Counting blames the outermost `{`. The indentation knows better: its `}` stands left of the line that it opens. */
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
