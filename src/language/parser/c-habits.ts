/**
 * C pasted from a handout: declarations, function headers, casts and sizeof. Each such line gets one error, whose fix
 * rewrites it in the lab language. The parser gets the fixed tokens, so the rest of the lab is checked as it will be
 * after the fix.
 */
import { t } from '../../base/messages';
import { changeTo, type Diagnostics, type Edit } from '../diagnostic';
import { fold } from '../fold';
import { between, type Span } from '../syntax';
import { sizeOf, typeAt } from './c-types';
import { misspeltKeyword } from './mistake';
import { INFIX, isOpener, token, type Token } from './token';

const CLOSERS = new Set([')', ']', '}']);
const ENDS_OPERAND = new Set(['name', 'number', 'string', ')', ']', 'if', 'while', 'for', 'function']);
const BEGINS_OPERAND = new Set(['name', 'number', 'string', '(', '~', '!']);
const LONGEST_SPELT_ARRAY = 32;

export function translateC(tokens: readonly Token[], report: Diagnostics): Token[] {
  return new Translator(tokens, report).run();
}

/** `#define N 10` would be read as a comment. */
export function checkDirective({ image, span }: Token, report: Diagnostics): void {
  const [, name, value] = /^#define\s+(\w+)\s+(\S.*)/.exec(fold(image.slice(0, 7)) + image.slice(7)) ?? [];
  if (name === undefined || value === undefined) return;
  report.warn(
    span,
    t("'#' begins a comment, so this defines nothing; use 'let'"),
    changeTo(span, `let ${name} = ${value}`),
  );
}

class Translator {
  private readonly result: Token[] = [];
  private at = 0;
  private depth = 0;
  /** The depth of the declaration or the parameter list that is being read. */
  private declaring: number | undefined;
  private parameters: number | undefined;
  /** The depths of the braces that stand for a list's brackets. */
  private readonly listBraces: number[] = [];
  private pending: { span: Span; message: string; edits: Edit[] } | undefined;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly report: Diagnostics,
  ) {}

  run(): Token[] {
    for (let next = this.tokens[0]; next; next = this.tokens[this.at]) {
      const begins = this.beginsStatement(next);
      if (begins && this.listBraces.length === 0) {
        this.declaring = this.parameters = undefined;
        if (next.span.line !== this.pending?.span.line) this.flush();
      }
      const translated = (begins && this.declaration()) || this.cast(next) || this.sizeof(next) || this.continued(next);
      if (!translated) this.keep(next);
    }
    this.flush();
    return this.result;
  }

  private kindAt(index: number): string | undefined {
    return this.tokens[index]?.kind;
  }

  private beginsStatement(next: Token): boolean {
    const last = this.result.at(-1);
    if (!last || last.kind === ';' || last.kind === '{' || last.kind === '}') return true;
    if (last.kind === '[') return false;
    if (last.kind === '(') return this.result.at(-2)?.kind === 'for';
    return last.span.line < next.span.line && last.kind !== ',' && !INFIX.has(last.kind) && next.kind !== '{';
  }

  private keep(next: Token): void {
    if (next.kind === '(' && [this.result.at(-1), this.result.at(-2)].some((before) => before?.kind === 'function')) {
      this.parameters = this.depth + 1;
    }
    if (isOpener(next)) this.depth++;
    else if (CLOSERS.has(next.kind) && this.depth-- === this.parameters) this.parameters = undefined;
    this.result.push(next);
    this.at++;
  }

  /** Puts `text`, which reads as tokens of these kinds, in place of the tokens up to `end`. */
  private rewrite(end: number, text: string, kinds: readonly string[], message: string): true {
    const [first, last, following] = [this.tokens[this.at], this.tokens[end - 1], this.tokens[end]];
    if (first && last) {
      const span = between(first.span, last.span);
      const takesSpace = (text === '' || text.endsWith(' ')) && following?.span.line === span.endLine;
      const keepsSpace = first.kind === '[';
      this.pending ??= { span, message, edits: [] };
      this.pending.edits.push({
        start: span.start,
        end: takesSpace && !keepsSpace ? following.span.start : span.end,
        text,
      });
      for (const kind of kinds) this.result.push(token(kind, kind, span, kind === 'number' ? Number(text) : undefined));
    }
    this.at = end;
    return true;
  }

  private flush(): void {
    if (!this.pending) return;
    const { span, message, edits } = this.pending;
    this.report.error(span, message, { title: t("Rewrite in the lab's language"), edits, translatesC: true });
    this.pending = undefined;
  }

  /** `unsigned long x`, `EMB *p =`, `void f(`. */
  private declaration(): boolean {
    const type = typeAt(this.tokens, this.at);
    const [name, after] = type ? [this.tokens[type.end], this.tokens[type.end + 1]] : [];
    if (!type || name?.kind !== 'name' || !after || name.span.line !== this.tokens[this.at]?.span.line) return false;
    if (after.kind === '(') return this.functionHeader(type.end, type.known);
    const ends = after.span.line > name.span.line || [';', ',', '[', 'end'].includes(after.kind);
    // `EMB *e;` could be a product, but nobody spaces one like that.
    const starHugsName = type.pointer && this.tokens[type.end - 1]?.span.end === name.span.start && after.kind === ';';
    const spacedAsPointer = starHugsName && this.tokens[this.at]?.span.end !== this.tokens[this.at + 1]?.span.start;
    if (after.kind !== '=' && !(type.known && ends) && !spacedAsPointer) return false;
    this.declaring = this.result.at(-1)?.kind === '(' ? undefined : this.depth;
    const message = this.slipFor('let') ?? t("a lab's variables have no types; declare '{0}' with 'let'", name.image);
    return this.rewrite(type.end, 'let ', ['let'], message);
  }

  private functionHeader(name: number, known: boolean): boolean {
    let close = name + 2;
    while (['name', '*', ',', '[', ']'].includes(this.kindAt(close) ?? '')) close++;
    if (this.kindAt(close) !== ')') return false;
    if (this.kindAt(close + 1) === '{') {
      const message = this.slipFor('function') ?? t("a lab's functions have no types; begin with 'function'");
      return this.rewrite(name, 'function ', ['function'], message);
    }
    if (!known || this.kindAt(close + 1) !== ';') return false;
    const message = t('a lab needs no prototypes: a function can be called before its definition');
    return this.rewrite(close + 2, '', [], message);
  }

  /** In `fucntion f() {` the first word is a typo and not a type, but the same fix works. */
  private slipFor(keyword: string): string | undefined {
    const first = this.tokens[this.at];
    return first && misspeltKeyword(first, [keyword])?.message;
  }

  /** The rest of a declaration or of a parameter list. */
  private continued(next: Token): boolean {
    const last = this.result.at(-1)?.kind;
    if (this.depth === this.parameters) return this.parameter(next, last);
    const message = t('a list is written in square brackets: [1, 2, 3]');
    if (next.kind === '}' && this.listBraces.at(-1) === this.depth) {
      this.listBraces.pop();
      this.depth--;
      return this.rewrite(this.at + 1, ']', [']'], message);
    }
    if (this.declaring === undefined) return false;
    if (next.kind === '{' && (last === '=' || this.listBraces.length > 0)) {
      this.listBraces.push(++this.depth);
      return this.rewrite(this.at + 1, '[', ['['], message);
    }
    if (this.depth !== this.declaring) return false;
    if (next.kind === '[' && this.result.at(-2)?.kind === 'let') return this.arraySize(message);
    return next.kind === ',' && this.nextVariable(next);
  }

  /** The `, *b` of `int a, *b`, which may go on to another line. */
  private nextVariable(comma: Token): boolean {
    let end = this.at + 1;
    while (this.kindAt(end) === '*') end++;
    const [first, name] = [this.tokens[this.at + 1], this.tokens[end]];
    if (!first || name?.kind !== 'name') return false;
    this.rewrite(this.at + 1, ';', [';'], t("each variable needs its own 'let'"));
    const text = first.span.start === comma.span.end ? ' let ' : 'let ';
    this.pending?.edits.push({ start: first.span.start, end: name.span.start, text });
    this.result.push(token('let', 'let', first.span));
    this.at = end;
    return true;
  }

  private parameter(next: Token, last: string | undefined): boolean {
    const message = t("a lab's parameters have no types");
    if (next.kind === '[' && this.kindAt(this.at + 1) === ']') return this.rewrite(this.at + 2, '', [], message);
    const type = last === '(' || last === ',' ? typeAt(this.tokens, this.at) : undefined;
    const typed = type && this.kindAt(type.end) === 'name' && (type.known || type.pointer);
    const none = next.image === 'void' && last === '(' && this.kindAt(this.at + 1) === ')';
    return type !== undefined && (typed === true || none) && this.rewrite(type.end, '', [], message);
  }

  /** The `[4]` of `int a[4]`. Without an initialiser the list begins as zeros, if they are few. */
  private arraySize(message: string): boolean {
    let end = this.at;
    while (this.kindAt(end) === '[') {
      end += this.kindAt(end + 1) === ']' ? 2 : 3;
      if (this.kindAt(end - 1) !== ']') return false;
    }
    if (this.kindAt(end) === '=') return this.rewrite(end, '', [], message);
    const size = this.tokens[this.at + 1]?.value;
    const zeros = typeof size === 'number' && size <= LONGEST_SPELT_ARRAY && end === this.at + 3 ? size : 0;
    return this.rewrite(end, ` = [${Array<number>(zeros).fill(0).join(', ')}]`, ['=', '[', ']'], message);
  }

  /** `(char *)`, but not `(size) - 1` or the `(a * b)` of a call. */
  private cast(next: Token): boolean {
    if (next.kind !== '(') return false;
    const endsOperand = (last?: Token) => last && ENDS_OPERAND.has(last.kind) && last.span.line === next.span.line;
    // Dropping the cast of `*(int *)p` would not help; the parser has better advice.
    const dereferenced = this.result.at(-1)?.kind === '*' && !endsOperand(this.result.at(-2));
    if (endsOperand(this.result.at(-1)) === true || dereferenced) return false;
    const type = typeAt(this.tokens, this.at + 1);
    if (!type || this.kindAt(type.end) !== ')') return false;
    const operand = this.tokens[type.end + 1];
    const operandFollows = operand?.span.line === next.span.line && BEGINS_OPERAND.has(operand.kind);
    if (!type.pointer && type.words.length === 1 && !(type.known && operandFollows)) return false;
    return this.rewrite(type.end + 1, '', [], t('a lab needs no casts: an address is an integer'));
  }

  private sizeof(next: Token): boolean {
    if (next.image !== 'sizeof' || this.kindAt(this.at + 1) !== '(') return false;
    const type = typeAt(this.tokens, this.at + 2);
    const size = type && this.kindAt(type.end) === ')' ? sizeOf(type) : undefined;
    if (!type || size === undefined) return false;
    return this.rewrite(
      type.end + 1,
      String(size),
      ['number'],
      t('a lab has no sizeof; on i386 this size is {0}', size),
    );
  }
}
