/** Strings and character constants. Their quotes may be curly; what is between them stays as written. */
import { t } from '../../base/messages';
import { add, changeTo, type Diagnostics } from '../diagnostic';
import type { Span } from '../syntax';
import { token, type Token } from './token';

const ESCAPES: Readonly<Record<string, string>> = {
  n: '\n',
  t: '\t',
  r: '\r',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  v: '\v',
};
const ESCAPE = /\\(?:x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|([0-7]{1,3})|(.))/gsu;

/**
 * Where the string that opens at `start` has its closing quote, or else where its line ends. A quote of the opening
 * one's style is preferred, so that "他说“好”" is one string, and "half-typed” is one too.
 */
export function closingQuote(text: string, folded: string, start: number): { at: number; closed: boolean } {
  const straight = text[start] === folded[start];
  let otherStyle: number | undefined;
  let at = start + 1;
  for (; at < text.length && !endsLine(text[at]); at++) {
    if (text[at] === '\\' && !endsLine(text[at + 1])) at++;
    else if (folded[at] !== folded[start]) continue;
    else if ((text[at] === folded[at]) === straight) return { at, closed: true };
    else otherStyle ??= at;
  }
  return { at: otherStyle ?? at, closed: otherStyle !== undefined };
}

function endsLine(character: string | undefined): boolean {
  return character === undefined || character === '\n' || character === '\r';
}

/** `image` includes the quotes; `quote` is the ASCII form of the first. */
export function quotedToken(image: string, quote: string, closed: boolean, span: Span, report: Diagnostics): Token {
  const body = closed ? image.slice(1, -1) : image.slice(1);
  if (!closed) {
    report.error(span, t('this string has no closing quote on its line'), add(span.end, quote));
    return token('string', image, span, body);
  }
  const value = unescape(body, span, report);
  if (quote === '"') return token('string', image, span, value);
  const code = value.codePointAt(0);
  if (code !== undefined && String.fromCodePoint(code) === value) return token('number', image, span, code);
  report.error(
    span,
    t('single quotes hold exactly one character; a string needs double quotes'),
    changeTo(span, JSON.stringify(value)),
  );
  return token('string', image, span, value);
}

function unescape(body: string, string: Span, report: Diagnostics): string {
  type Group = string | undefined;
  return body.replace(ESCAPE, (escape: string, byte: Group, unit: Group, octal: Group, other: Group, at: number) => {
    if (other === undefined) return String.fromCharCode(parseInt(byte ?? unit ?? octal ?? '', octal ? 8 : 16));
    if (/[\\"'?“”‘’]/.test(other)) return other;
    const known = ESCAPES[other];
    if (known !== undefined) return known;
    const start = string.start + 1 + at;
    const span = { ...string, column: string.column + 1 + at, start, end: start + escape.length };
    report.error(
      span,
      t('{0} is not an escape sequence; for one backslash, write two', escape),
      changeTo(span, `\\${escape}`),
    );
    return escape;
  });
}
