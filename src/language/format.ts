/** Lays a lab out. It keeps the author's line breaks and comments, and changes no token's meaning. */
import { analyse } from './analyse';
import { Diagnostics, type Edit } from './diagnostic';
import { fold } from './fold';
import { Indenter } from './indenter';
import { layOut } from './parser/layout';
import { scan } from './parser/scan';
import type { Token } from './parser/token';

const ENDS_OPERAND = new Set(['name', 'number', 'string', 'true', 'false', ')', ']', '}']);
const PREFIXES = new Set(['-', '+', '!', '~', '++', '--']);
const NO_SPACE_BEFORE = new Set([')', ']', ',', ';']);

/** The edits that format `text`, in order. A line with a syntax error is only indented. */
export function formatEdits(text: string, indentUnit: string): Edit[] {
  const analysis = analyse(text);
  if (analysis.tokens.length === 0) return [];
  // Which `{` is blamed for being unclosed depends on the indentation, and says nothing about its line.
  const mistakes = analysis.syntaxErrors.filter(({ span }) => fold(text.charAt(span.start)) !== '{');
  const brokenLines = new Set(mistakes.map(({ span }) => span.line));
  const scanned = scan(text, new Diagnostics());
  const laidOut = layOut(scanned.tokens);
  const prefixes = prefixOperators(laidOut);
  const indenter = new Indenter(laidOut);
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const edits: Edit[] = [];
  const put = (start: number, end: number, wanted: string) => {
    if (text.slice(start, end) !== wanted) edits.push({ start, end, text: wanted });
  };

  let previous: Token | undefined;
  for (const next of [...scanned.tokens, ...scanned.comments].sort((a, b) => a.span.start - b.span.start)) {
    const gapStart = previous?.span.end ?? 0;
    const breaks = previous ? next.span.line - previous.span.endLine : 0;
    const broken = brokenLines.has(next.span.line) || brokenLines.has(previous?.span.line ?? 0);
    if (next.kind === 'end') {
      if (!broken || breaks > 0) put(gapStart, text.length, previous ? lineEnd : '');
      break;
    }
    const level = indenter.levelOf(next, !previous || breaks > 0);
    if (!previous || breaks > 0) {
      const mostBreaks = previous?.kind === '{' || next.kind === '}' ? 1 : 2;
      put(gapStart, next.span.start, lineEnd.repeat(Math.min(breaks, mostBreaks)) + indentUnit.repeat(level));
    } else if (next.kind === 'comment') {
      // Comments at the ends of lines are often aligned with care.
      put(gapStart, next.span.start, ' '.repeat(Math.max(1, next.span.start - gapStart)));
    } else if (!broken) put(gapStart, next.span.start, spaced(previous, next, prefixes) ? ' ' : '');
    if (!brokenLines.has(next.span.line)) put(next.span.start, next.span.end, spelling(next));
    previous = next;
  }
  return edits;
}

/** Finds the prefix operators: the `-` of `-a` but not of `a - b`, and the `++` of `++a` but not of `a++`. */
function prefixOperators(tokens: readonly Token[]): Set<Token> {
  const prefixes = new Set<Token>();
  const headerEnds = new Set<Token | undefined>();
  let afterOperand = false;
  tokens.forEach((current, index) => {
    if (['if', 'while', 'for'].includes(current.kind)) headerEnds.add(tokens[index + 1]?.partner);
    if (PREFIXES.has(current.kind) && !afterOperand) prefixes.add(current);
    if (current.kind === '(' || current.kind === '[') {
      if (!afterOperand) prefixes.add(current);
    }
    if (current.kind !== '++' && current.kind !== '--')
      afterOperand = ENDS_OPERAND.has(current.kind) && !headerEnds.has(current);
  });
  return prefixes;
}

function spaced(left: Token, right: Token, prefixes: ReadonlySet<Token>): boolean {
  if (NO_SPACE_BEFORE.has(right.kind) || left.kind === '(' || left.kind === '[' || left.kind === '.') return false;
  // `1 .x` and `- -a` would read differently without their space.
  if (right.kind === '.') return left.kind === 'number';
  if (prefixes.has(left)) return /[-+]$/.test(left.kind) && right.kind.startsWith(left.kind.charAt(0));
  if (left.kind === 'label' || (left.kind === '{' && right.kind === '}')) return false;
  return ['(', '[', '++', '--'].includes(right.kind) ? prefixes.has(right) : true;
}

/** ASCII in place of an input method's characters, except inside strings and comments. */
function spelling({ kind, image }: Token): string {
  if (kind === 'comment') return image.startsWith('/*') ? image : image.replace(/^(?:／／|、、)/, '//').trimEnd();
  if (kind !== 'string' && (kind !== 'number' || /^\d/.test(image))) return image;
  const body = image.slice(1, -1);
  const quote = kind === 'string' ? '"' : "'";
  return body.includes(quote) ? image : quote + body + quote;
}
