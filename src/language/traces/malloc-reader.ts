/** Reads CS:APP malloc traces as that course's driver does. */
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import * as Byte from './ascii';
import type { Cursor } from './cursor';
import { checkFields, count, quoted, type Line } from './words';

/** Something in an input that is odd, but does not stop it. */
export interface Warning extends Place {
  readonly message: string;
}

interface Header {
  readonly ids: number;
  readonly operations: number;
  readonly line: number;
}

const FORMS = { a: 'a ID SIZE', r: 'r ID SIZE', f: 'f ID' };
const MOST_EXACT_DIGITS = 15;
/** `f -1` stands for `free(NULL)`. */
export const NULL_ID = -1;

/** What a malloc trace is replayed from. After `next`, the fields describe the operation that it read. */
export interface MallocOperations {
  readonly cursor: Cursor;
  readonly letter: 'a' | 'r' | 'f';
  readonly id: number;
  readonly size: number;
  readonly line: number;
  /** Complete once `next` has returned false. */
  readonly warnings: Warning[];
  next(): boolean;
}

export class MallocReader implements MallocOperations {
  letter: keyof typeof FORMS = 'a';
  id = 0;
  /** A line without a size repeats the one before. */
  size = 0;
  line = 0;
  operations = 0;
  readonly warnings: Warning[] = [];

  private readonly header: Header | undefined;
  /** The first operation. It has been read already, to find the end of the header. */
  private waiting: Line | undefined;
  private sized = false;
  private idsExceeded = false;

  constructor(readonly cursor: Cursor) {
    this.header = this.readHeader();
  }

  next(): boolean {
    const { header } = this;
    if (this.operations === header?.operations) return this.end(this.countRest());
    if (!this.readPlain() && !this.readAny()) return this.end(0);
    this.operations++;
    if (header && this.id >= header.ids && !this.idsExceeded) {
      this.idsExceeded = true;
      const message = t('the header announces {0} {0|id|ids}, counted from 0, but this is id {1}', header.ids, this.id);
      this.warnings.push({ message, line: this.line, column: 1 });
    }
    return true;
  }

  /**
   * A header of four numbers has the counts of ids and operations in the middle. A header of two has only those. The
   * header is optional.
   */
  private readHeader(): Header | undefined {
    const words = [];
    let line = this.cursor.takeWords();
    for (; line && words.length <= 4 && !/^[a-z]/i.test(line.words[0]?.text ?? ''); line = this.cursor.takeWords()) {
      checkFields(line, 1, Infinity, '20000 6 12 1');
      words.push(...line.words);
    }
    this.waiting = line && Object.freeze(line);
    if (words.length === 0) return undefined;
    words.forEach(count);
    const [ids, operations] = words.length === 4 ? words.slice(1) : words;
    if (ids && operations && [2, 4].includes(words.length)) {
      return Object.freeze({ ids: count(ids), operations: count(operations), line: operations.line });
    }
    throw new InputError(
      t("a malloc trace's header has four numbers or two, but this one has {0}", words.length),
      words[0],
    );
  }

  /** `a 12 2040`, exactly so, straight from the bytes. */
  private readPlain(): boolean {
    if (this.waiting) return false;
    const { cursor } = this;
    const bytes = cursor.plainBytes();
    let at = cursor.offset;
    if (at >= bytes.length) return false;
    const letter = bytes[at] === Byte.a ? 'a' : bytes[at] === Byte.f ? 'f' : bytes[at] === Byte.r ? 'r' : undefined;
    if (!letter) return false;
    at++;
    let id = 0;
    let value = 0;
    for (let field = letter === 'f' ? 1 : 2; field > 0; field--) {
      if (bytes[at++] !== Byte.Space) return false;
      const first = at;
      id = value;
      value = 0;
      for (let digit = (bytes[at] ?? 0) - Byte.Zero; digit >>> 0 <= 9; digit = (bytes[++at] ?? 0) - Byte.Zero) {
        value = value * 10 + digit;
      }
      if (at === first || at - first > MOST_EXACT_DIGITS) return false;
    }
    if (bytes[at] !== Byte.LF && (bytes[at] !== Byte.CR || bytes[++at] !== Byte.LF)) return false;
    this.line = cursor.line;
    cursor.pass(at + 1, 1);
    this.letter = letter;
    this.id = letter === 'f' ? value : id;
    if (letter !== 'f') this.setSize(value);
    return true;
  }

  private readAny(): boolean {
    const line = this.takeWords();
    const [name, id, size] = line?.words ?? [];
    if (!line || !name) return false;
    const letter = name.text.toLowerCase();
    if (letter !== 'a' && letter !== 'r' && letter !== 'f') {
      throw new InputError(
        t('{0} is not an operation; the operations are "a ID SIZE", "r ID SIZE" and "f ID"', quoted(name)),
        name,
      );
    }
    checkFields(line, letter === 'f' || this.sized ? 2 : 3, letter === 'f' ? 2 : 3, FORMS[letter]);
    this.line = line.number;
    this.letter = letter;
    if (id) this.id = letter === 'f' && id.text === String(NULL_ID) ? NULL_ID : count(id);
    if (size) this.setSize(count(size));
    return true;
  }

  private setSize(size: number): void {
    this.size = size;
    this.sized = true;
  }

  private takeWords(): Line | undefined {
    const line = this.waiting ?? this.cursor.takeWords();
    this.waiting = undefined;
    return line;
  }

  private countRest(): number {
    let rest = 0;
    while (this.takeWords()) rest++;
    return rest;
  }

  private end(unread: number): false {
    const { header, operations } = this;
    if (!header || header.operations === operations + unread) return false;
    const message =
      unread > 0
        ? t(
            'the header announces {0} {0|operation|operations}, but there {1|is|are} {1}; the rest is not run',
            operations,
            operations + unread,
          )
        : t(
            'the header announces {0} {0|operation|operations}, but there {1|is|are} only {1}',
            header.operations,
            operations,
          );
    this.warnings.push({ message, line: header.line, column: 1 });
    return false;
  }
}
