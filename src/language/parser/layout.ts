/** Decides what depends on a token's neighbours, so that the grammar needs to look only one token ahead. */
import { INFIX, isOpener, KEYWORDS, token, type Token } from './token';

const OPENER_OF: Readonly<Record<string, string>> = { ')': '(', ']': '[', '}': '{' };
const ONLY_BEGINS_A_STATEMENT = new Set('let if while for break continue return expect test'.split(' '));

/** Marks labels and the words that are keywords only here, pairs brackets, and adds the line ends that count. */
export function layOut(tokens: readonly Token[]): Token[] {
  tokens.forEach((current, index) => (current.kind = kindInContext(current, tokens, index)));
  pairBrackets(tokens);
  return withLineEnds(tokens);
}

function kindInContext({ kind, image, span }: Token, tokens: readonly Token[], index: number): string {
  if (kind !== 'name' && !KEYWORDS.has(kind)) return kind;
  const before = tokens[index - 1];
  const after = tokens[index + 1];
  if (before?.kind === '.' && before.span.line === span.line) return 'name';
  if (after?.kind === ':' && (before?.kind === '(' || before?.kind === ',')) return 'label';
  const stringFollows = after?.kind === 'string' && after.span.line === span.line;
  if (image === 'test' && stringFollows) return 'test';
  if (image === 'error' && before?.kind === 'expect' && stringFollows) return 'error';
  if (image === 'of' && tokens[index - 2]?.kind === 'let' && tokens[index - 4]?.kind === 'for') return 'of';
  return kind;
}

/**
 * A `(` or `[` that is still open when a statement begins stays without a partner, so that only its line has an error.
 */
function pairBrackets(tokens: readonly Token[]): void {
  const open: Token[] = [];
  let previous: Token | undefined;
  for (const current of tokens) {
    const beginsStatement =
      ONLY_BEGINS_A_STATEMENT.has(current.kind) && previous?.kind !== '(' && previous?.span.line !== current.span.line;
    if (beginsStatement || current.kind === '}') {
      while (open.length > 0 && open.at(-1)?.kind !== '{') open.pop();
    }
    const innermost = open.at(-1);
    if (isOpener(current)) open.push(current);
    else if (innermost && innermost.kind === OPENER_OF[current.kind]) {
      innermost.partner = current;
      current.partner = open.pop();
    }
    previous = current;
  }
}

function withLineEnds(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  const open: Token[] = [];
  let previous: Token | undefined;
  for (const current of tokens) {
    const insideBrackets = (open.at(-1)?.kind ?? '{') !== '{';
    if (previous && previous.span.endLine < current.span.line && !insideBrackets && endsStatement(previous, current)) {
      const { line, column, start, end } = previous.span;
      result.push(token('line-end', '', { line, column: column + end - start, start: end, end, endLine: line }));
    }
    if (current.partner === undefined) {
      if (current.kind === '{') open.push(current);
    } else if (isOpener(current)) open.push(current);
    else open.pop();
    result.push(current);
    previous = current;
  }
  return result;
}

function endsStatement(last: Token, next: Token): boolean {
  if (last.kind === ';' || last.kind === '{' || next.kind === 'else') return false;
  return !INFIX.has(last.kind) || ONLY_BEGINS_A_STATEMENT.has(next.kind) || next.kind === '}' || next.kind === 'end';
}
