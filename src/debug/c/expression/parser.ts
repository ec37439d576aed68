/** C's expressions. `(EMB *)p` and `(a) * p` differ only in what the name is, so the parser asks for types. */
import type { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { arrayOf, type CType, pointerTo } from '../../../debug-info/c-type';
import { basicType, sizeType, TYPE_WORDS } from './basic-types';
import { NotC } from './errors';
import { literal } from './literals';
import { isName, joinTokens, tooLong } from './tokens';
import { computed, type CValue } from './value';

type Shape =
  | { readonly kind: 'literal'; readonly value: CValue }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'member'; readonly owner: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'choice'; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: 'cast'; readonly type: CType; readonly operand: Expression }
  | { readonly kind: 'sizeof'; readonly operand: Expression };

/** `text` is for messages. */
export type Expression = Shape & { readonly text: () => string };

export interface TypeNames {
  readonly pointerSize: number;
  /** By a name such as `EMB` or `struct EMB`, unless a variable hides it. */
  type(name: string): CType | undefined;
  /** The error for a name that should have been a type's. */
  unknownType(name: string): InputError;
}

const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((marks, level) => marks.split(' ').map((mark) => [mark, level] as const)));
const PREFIXES = ['*', '&', '-', '+', '!', '~'];
const QUALIFIERS = ['const', 'volatile', 'restrict', '__restrict'];
const TAG_WORDS = ['struct', 'union', 'enum', 'class'];
const CHANGES = /^(?:\+\+|--|(?:[-+*/%&|^]|<<|>>)?=)$/;
const DEEPEST = 200;

export function parse(tokens: readonly string[], types: TypeNames): Expression {
  return new Parser(tokens, types).whole();
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly string[],
    private readonly types: TypeNames,
  ) {}

  whole(): Expression {
    const expression = this.sequence();
    this.accept(';');
    if (this.next !== undefined) throw this.unexpected();
    return expression;
  }

  private get next(): string | undefined {
    return this.tokens[this.at];
  }

  private sequence(): Expression {
    const start = this.at;
    let left = this.choice();
    while (this.accept(',')) left = this.made(start, { kind: 'binary', operator: ',', left, right: this.choice() });
    return left;
  }

  private choice(): Expression {
    const start = this.at;
    const test = this.binary(0);
    if (!this.accept('?')) return test;
    const yes = this.nested(() => this.sequence());
    this.expect(':');
    return this.made(start, { kind: 'choice', test, yes, no: this.nested(() => this.choice()) });
  }

  private binary(lowest: number): Expression {
    const start = this.at;
    let left = this.unary();
    for (;;) {
      const operator = this.next ?? '';
      const level = PRECEDENCE.get(operator) ?? -1;
      if (level < lowest) return left;
      this.at++;
      left = this.made(start, { kind: 'binary', operator, left, right: this.binary(level + 1) });
    }
  }

  private unary(): Expression {
    const [start, operator = ''] = [this.at, this.next];
    const operand = () => this.nested(() => this.unary());
    if (PREFIXES.includes(operator)) {
      this.at++;
      return this.made(start, { kind: 'unary', operator, operand: operand() });
    }
    const isSize = this.accept('sizeof');
    const type = this.typeInBrackets();
    if (!isSize) return type ? this.made(start, { kind: 'cast', type, operand: operand() }) : this.postfix();
    const sample = type && { kind: 'literal' as const, value: computed(type, 0n), text: () => type.name };
    return this.made(start, { kind: 'sizeof', operand: sample ?? operand() });
  }

  private postfix(): Expression {
    const start = this.at;
    for (let left = this.primary(); ;) {
      if (this.next === '(')
        throw new NotC(t('{0} cannot be called here: a call could change the machine', left.text()));
      const longer = this.part(start, left);
      if (!longer) return left;
      left = longer;
    }
  }

  /** `left.name`, `left->name` or `left[index]`, if one follows. */
  private part(start: number, left: Expression): Expression | undefined {
    if (this.accept('.') || this.accept('->'))
      return this.made(start, { kind: 'member', owner: left, name: this.name() });
    if (!this.accept('[')) return undefined;
    const right = this.nested(() => this.sequence());
    this.expect(']');
    return this.made(start, { kind: 'index', left, right });
  }

  private primary(): Expression {
    const start = this.at;
    if (this.accept('(')) {
      const inner = this.nested(() => this.sequence());
      this.expect(')');
      return this.made(start, inner);
    }
    if (this.accept('__builtin_offsetof') || this.accept('offsetof')) return this.offsetOf(start);
    const value = literal(this.next ?? '', this.types.pointerSize);
    if (!value && this.startsType(this.at)) throw new NotC(t('{0} is a type, not a value', this.type().name));
    if (!value) return this.made(start, { kind: 'name', name: this.name() });
    this.at++;
    return this.made(start, { kind: 'literal', value });
  }

  /** `offsetof(T, m)` is `(size_t)&((T *)0)->m`. */
  private offsetOf(start: number): Expression {
    const { pointerSize } = this.types;
    this.expect('(');
    const owner = this.made(start, { kind: 'literal', value: computed(pointerTo(this.type(), pointerSize), 0n) });
    this.expect(',');
    let member = this.made(start, { kind: 'member', owner, name: this.name() });
    for (let longer; (longer = this.part(start, member));) member = longer;
    this.expect(')');
    const operand = this.made(start, { kind: 'unary', operator: '&', operand: member });
    return this.made(start, { kind: 'cast', type: sizeType(pointerSize), operand });
  }

  private typeInBrackets(): CType | undefined {
    const [open, first, ...rest] = this.tokens.slice(this.at, this.at + 6);
    // `(EBM *)p` can only be meant as a cast.
    const looksLikeCast = isName(first) && /^\*+\)/.test(rest.join(''));
    if (open !== '(' || !(looksLikeCast || this.startsType(this.at + 1))) return undefined;
    this.at++;
    const type = this.type();
    this.expect(')');
    return type;
  }

  private startsType(at: number): boolean {
    const word = this.tokens[at];
    return isName(word) && ([...QUALIFIERS, ...TAG_WORDS, ...TYPE_WORDS].includes(word) || !!this.types.type(word));
  }

  private type(): CType {
    const words = this.takeAll([...QUALIFIERS, ...TYPE_WORDS]).filter((word) => !QUALIFIERS.includes(word));
    const keyword = words.length === 0 && TAG_WORDS.find((word) => this.accept(word));
    const name = words.join(' ') || (keyword ? `${keyword.replace('class', 'struct')} ${this.name()}` : this.name());
    const base = words.length > 0 ? basicType(words, this.types.pointerSize) : this.types.type(name);
    if (!base) throw this.types.unknownType(name);
    return this.declarator()(base);
  }

  /** What follows a type's name, as in `*`, `[4]` and `(*)[4]`. */
  private declarator(): (base: CType) => CType {
    const stars = this.takeAll([...QUALIFIERS, '*']).filter((token) => token === '*');
    let inner = (type: CType) => type;
    if (this.next === '(' && this.tokens[this.at + 1] === '*') {
      this.at++;
      inner = this.nested(() => this.declarator());
      this.expect(')');
    }
    const counts: number[] = [];
    while (this.accept('[')) {
      const count = Number(this.next);
      if (!Number.isInteger(count) || count >= 2 ** 32) throw this.unexpected();
      this.at++;
      counts.push(count);
      this.expect(']');
    }
    if (stars.length + counts.length > 8) throw tooLong();
    const pointer = (base: CType) => stars.reduce((type) => pointerTo(type, this.types.pointerSize), base);
    return (base) => inner(counts.reduceRight((type, count) => arrayOf(type, count), pointer(base)));
  }

  private takeAll(wanted: readonly string[]): string[] {
    const start = this.at;
    while (wanted.includes(this.next ?? '')) this.at++;
    return this.tokens.slice(start, this.at);
  }

  private name(): string {
    const name = this.next;
    if (!isName(name)) throw this.unexpected();
    this.at++;
    return name;
  }

  private accept(token: string): boolean {
    if (this.next !== token) return false;
    this.at++;
    return true;
  }

  private expect(token: string): void {
    if (this.accept(token)) return;
    throw this.next === undefined && token !== ':' && token !== ',' && token !== '('
      ? new NotC(t('the closing {0} is missing', token))
      : this.unexpected();
  }

  private unexpected(): NotC {
    const { next, tokens, at } = this;
    if (next === undefined) return new NotC(t('the expression is not complete'));
    if (next === '=') return new NotC(t('= would change the machine; to compare, write =='));
    if (CHANGES.test(next)) return new NotC(t('{0} would change the machine', next));
    if (at === 0) return new NotC(t('an expression cannot start with {0}', next));
    return new NotC(t('{0} cannot follow {1}', next, joinTokens(tokens.slice(Math.max(0, at - 12), at))));
  }

  private nested<Result>(read: () => Result): Result {
    if (++this.depth > DEEPEST) throw tooLong();
    const result = read();
    this.depth--;
    return result;
  }

  private made(start: number, shape: Shape): Expression {
    const end = this.at;
    return { ...shape, text: () => joinTokens(this.tokens.slice(start, end)) };
  }
}
