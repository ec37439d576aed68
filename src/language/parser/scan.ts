/** Text to tokens. It reads the folded text, whose offsets are the original's, and never gives up. */
import { t } from '../../base/messages';
import { changeTo, remove, type Diagnostics } from '../diagnostic';
import { fold } from '../fold';
import { readNumber } from '../number';
import type { Span } from '../syntax';
import { checkPieceCount } from './limit';
import { closingQuote, quotedToken } from './quoted';
import { KEYWORDS, token, type Token } from './token';

const ASCII_WORD = /[A-Za-z_]\w*(?![\w\x80-\uffff])/y;
const OPERATOR = /[()[\]{},;?:~]|[=!]==|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\.(?!\d)/y;
const NUMBER = /(?:0×|\.?\d)[\w.]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const LINE_END = /\r\n?|\n/g;

/** Built when first needed: Unicode's tables take a millisecond to load. */
let wordInAnyScript: RegExp | undefined;

/** What a symbol from a textbook or an input method stands for. */
const MEANT: Readonly<Record<string, string>> = {
  '×': '*',
  '÷': '/',
  '≤': '<=',
  '≥': '>=',
  '≠': '!=',
  '===': '==',
  '!==': '!=',
};

interface Scanned {
  /** The last is of kind `end`. */
  readonly tokens: Token[];
  readonly comments: Token[];
}

export function scan(text: string, report: Diagnostics): Scanned {
  return new Scanner(text, report).run();
}

class Scanner {
  private readonly folded: string;
  private at = 0;
  private line = 1;
  private lineStart = 0;

  constructor(
    private readonly text: string,
    private readonly report: Diagnostics,
  ) {
    this.folded = fold(text);
  }

  run(): Scanned {
    const { folded } = this;
    const tokens: Token[] = [];
    const comments: Token[] = [];
    const here = () => this.take(0);
    while (this.at < folded.length) {
      checkPieceCount(tokens.length + comments.length + this.line, here);
      const first = folded.charAt(this.at);
      if (first === ' ' || first === '\t' || first === '\f' || first === '\v') this.at++;
      else if (first === '\n' || first === '\r') this.newLine();
      else if (this.beginsLineComment(first)) comments.push(this.lineComment());
      else if (folded.startsWith('/*', this.at)) comments.push(this.blockComment());
      else if (first === '"' || first === "'") tokens.push(this.quoted(first));
      else tokens.push(this.word(ASCII_WORD) ?? this.operator() ?? this.number() ?? this.foreignWord() ?? this.stray());
    }
    this.warnOfEnumerationComma(tokens);
    tokens.push(token('end', '', here()));
    return { tokens, comments };
  }

  /** In a Chinese input method the slash key types `、` too, so a division may have been meant. */
  private warnOfEnumerationComma(tokens: readonly Token[]): void {
    const span = tokens.find(({ kind, span }) => kind === ',' && this.text[span.start] === '、')?.span;
    if (!span) return;
    const message = t("'、' is read as a comma, here and below; to divide, write '/'");
    this.report.warn(span, message, changeTo(span, ','), changeTo(span, '/'));
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.test(this.folded) ? this.folded.slice(this.at, pattern.lastIndex) : undefined;
  }

  private take(length: number): Span {
    const { line, at: start } = this;
    this.at += length;
    return { line, column: start - this.lineStart + 1, start, end: this.at, endLine: line };
  }

  private newLine(): void {
    this.at += this.folded.startsWith('\r\n', this.at) ? 2 : 1;
    this.line++;
    this.lineStart = this.at;
  }

  /** The slash key types `、` in a Chinese input method. */
  private beginsLineComment(first: string): boolean {
    return first === '#' || this.folded.startsWith('//', this.at) || this.text.startsWith('、、', this.at);
  }

  private lineComment(): Token {
    const span = this.take(this.match(REST_OF_LINE)?.length ?? 1);
    return token('comment', this.text.slice(span.start, span.end), span);
  }

  private blockComment(): Token {
    const close = this.folded.indexOf('*/', this.at + 2);
    const span = this.take((close < 0 ? this.folded.length : close + 2) - this.at);
    if (close < 0) this.report.error({ ...span, end: span.start + 2 }, t("this comment is never closed with '*/'"));
    for (const lineEnd of this.folded.slice(span.start, span.end).matchAll(LINE_END)) {
      this.line++;
      this.lineStart = span.start + lineEnd.index + lineEnd[0].length;
    }
    return token('comment', this.text.slice(span.start, span.end), { ...span, endLine: this.line });
  }

  private quoted(quote: string): Token {
    const { at, closed } = closingQuote(this.text, this.folded, this.at);
    const span = this.take(at + Number(closed) - this.at);
    return quotedToken(this.text.slice(span.start, span.end), quote, closed, span, this.report);
  }

  private word(pattern: RegExp): Token | undefined {
    const image = this.match(pattern);
    if (image === undefined) return undefined;
    const spelling = pattern === ASCII_WORD ? image : image.normalize();
    return token(KEYWORDS.has(image) ? image : 'name', spelling, this.take(image.length));
  }

  private foreignWord(): Token | undefined {
    return this.word((wordInAnyScript ??= new RegExp('[\\p{L}\\p{Nl}_][\\p{L}\\p{Nl}\\p{M}\\p{Nd}_]*', 'uy')));
  }

  private operator(): Token | undefined {
    const image = this.match(OPERATOR);
    return image === undefined ? undefined : (this.lookalike(image) ?? token(image, image, this.take(image.length)));
  }

  private lookalike(image: string): Token | undefined {
    const meant = MEANT[image];
    if (meant === undefined) return undefined;
    const span = this.take(image.length);
    this.report.error(span, t("a lab writes '{0}' as '{1}'", image, meant), changeTo(span, meant));
    return token(meant, image, span);
  }

  private number(): Token | undefined {
    const image = this.match(NUMBER);
    if (image === undefined) return undefined;
    const span = this.take(image.length);
    const value = readNumber(image);
    if (typeof value === 'number') return token('number', image, span, value);
    this.report.error(span, value.message, ...value.meant.map((spelling) => changeTo(span, spelling)));
    return token('invalid', image, span);
  }

  private stray(): Token {
    const code = this.folded.codePointAt(this.at) ?? 0;
    const image = String.fromCodePoint(code);
    const known = this.lookalike(image);
    if (known) return known;
    const span = this.take(image.length);
    if (!this.report.full) {
      const codePoint = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
      const shown = /\p{C}/u.test(image) ? codePoint : `${image} (${codePoint})`;
      const message =
        image === '\ufffd'
          ? t('a character was lost here, because the file was opened in the wrong encoding; try reopening it as GBK')
          : t('the character {0} has no meaning outside a string or a comment', shown);
      this.report.error(span, message, remove(span, shown));
    }
    return token('invalid', image, span);
  }
}
