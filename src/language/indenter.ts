/** Computes the indentation of each line from the tokens alone, so that it also works for a lab with mistakes. */
import { INFIX, isOpener, type Token } from './parser/token';

/** Deeper lines are indented no further: the parser refuses such nesting anyway. */
const DEEPEST = 200;

interface Bracket {
  readonly opener: Token | undefined;
  /** The level of the line that it belongs to. */
  readonly level: number;
  readonly base: number;
  /** The levels of the current statement's `if`s that have no `else` yet. */
  ifs: number[];
}

export class Indenter {
  private readonly top: Bracket = { opener: undefined, level: -1, base: 0, ifs: [] };
  private readonly open: Bracket[] = [];
  /** The tokens after which a body comes: `else`, and the `)` of an `if`, `while` or `for`. */
  private readonly beforeBody = new Set<Token | undefined>();
  private last: Token | undefined;
  /** The level of the line on which the current construct began. */
  private base = 0;
  private lineLevel = 0;

  constructor(tokens: readonly Token[]) {
    tokens.forEach((current, index) => {
      if (current.kind === 'else') this.beforeBody.add(current);
      const closer = ['if', 'while', 'for'].includes(current.kind) ? tokens[index + 1]?.partner : undefined;
      if (closer) this.beforeBody.add(closer);
    });
  }

  /** Call it for every token and comment, in order. The answer matters for those that begin a line. */
  levelOf(next: Token, beginsLine: boolean): number {
    const bracket = this.open.at(-1) ?? this.top;
    const inside = bracket.level + 1;
    const continues = this.last !== undefined && INFIX.has(this.last.kind);
    const isBody = this.beforeBody.has(this.last);
    let level = inside;
    if (next.partner && next.partner === bracket.opener) level = bracket.level;
    else if (next.kind === 'else') level = bracket.ifs.pop() ?? inside;
    else if (isBody) level = this.base + (next.kind === '{' ? 0 : 1);
    else if (continues) level = (bracket.opener?.kind ?? '{') === '{' ? this.base + 1 : inside;
    else if (beginsLine && next.kind !== 'comment') bracket.ifs = [];
    level = Math.min(level, DEEPEST);
    if (next.kind !== 'comment') this.pass(next, bracket, beginsLine ? level : undefined, continues);
    return level;
  }

  private pass(next: Token, bracket: Bracket, level: number | undefined, continues: boolean): void {
    if (level !== undefined) {
      this.lineLevel = level;
      if (!continues) this.base = level;
    }
    if (next.kind === 'if') bracket.ifs.push(this.base);
    if (next.partner && next.partner === bracket.opener) {
      this.open.pop();
      this.lineLevel = Math.min(this.lineLevel, bracket.level);
      this.base = bracket.base;
    } else if (isOpener(next) && (next.partner ?? next.kind === '{')) {
      this.open.push({ opener: next, level: this.lineLevel, base: this.base, ifs: [] });
    }
    this.last = next;
  }
}
