/** The one reader of page traces. The format says what each word means. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Cursor } from '../cursor';
import { VALGRIND_REMARK } from '../line-kind';
import { count, quoted, refuseThousands, THOUSANDS, type Line, type Word } from '../words';
import type { Batch } from './batch';
import { isTarget, type Column } from './columns';
import { END_MARK, fieldsOf, isAccess, isWrite, targetOf, unjoined } from './fields';
import type { PageFormat } from './format';
import type { PlainReader } from './plain';
import { readAccesses } from './plain-accesses';
import { columnReader } from './plain-columns';
import { readNumbers } from './plain-numbers';
import type { Processes } from './processes';

/** No instruction touches more bytes. The limit keeps one line from standing for millions of references. */
const MOST_ACCESS_BYTES = 65_536;
/** `"1,200"` or `;1 200`: a spreadsheet's cell with its digits in groups. */
const GROUPED_CELL = /(?<=")\d{1,3}[, ]\d{3}(?=")|(?<=;)\d{1,3}[, ]\d{3}(?=;|$)|^\d{1,3}[, ]\d{3}(?=;)/;
/** One file may mix these, since the letter shows where the access stands. */
const ACCESS_LAYOUTS: readonly (readonly Column[])[] = [
  ['address', 'access'],
  ['access', 'address'],
  ['access', 'address', 'size'],
];

interface References {
  readonly pages: number[];
  readonly writes: number[];
}

export class PageReader {
  /** The line of the last reference read. */
  line = 0;
  /** The references of a line that did not fit in the last batch. Frozen, so that checkpoints share them. */
  private waiting: References = Object.freeze({ pages: [], writes: [] });
  private taken = 0;
  private endMark: Word | undefined = undefined;
  private readonly readPlain: PlainReader | undefined;
  private readonly layouts: readonly (readonly Column[])[];

  constructor(
    readonly cursor: Cursor,
    private readonly format: PageFormat,
    private readonly processes: Processes,
  ) {
    const { columns, accessDigits } = format;
    const mixes = !accessDigits && ACCESS_LAYOUTS.some((layout) => layout.join() === columns.join());
    this.layouts = Object.freeze(mixes ? [columns, ...ACCESS_LAYOUTS] : []);
    this.readPlain = plainReaderFor(format, processes, mixes);
  }

  /**
   * Fills the front of `batch` and returns the count, which is 0 only at the end. Throws an InputError for a bad line.
   */
  read(batch: Batch): number {
    while (this.taken === this.waiting.pages.length) {
      const plain = this.endMark ? 0 : (this.readPlain?.(this, batch) ?? 0);
      if (plain > 0) return plain;
      const line = this.cursor.takeLine(this.format.columns.length === 1);
      if (!line) return 0;
      if (VALGRIND_REMARK.test(line.text)) continue;
      this.waiting = Object.freeze(this.referencesOf(line));
      this.taken = 0;
      if (this.waiting.pages.length > 0) this.line = line.number;
    }
    const { pages, writes } = this.waiting;
    const end = Math.min(pages.length, this.taken + batch.pages.length);
    let filled = 0;
    for (; this.taken < end; this.taken++) {
      batch.pages[filled] = pages[this.taken] ?? 0;
      batch.writes[filled++] = writes[this.taken] ?? 0;
    }
    return filled;
  }

  private referencesOf(line: Line): References {
    const found: References = { pages: [], writes: [] };
    const { columns, radix } = this.format;
    const words = this.beforeEndMark(fieldsOf(line, columns.length > 1));
    if (columns.length > 1) {
      for (const [layout, fields] of this.recordsOf(words)) this.add(found, layout, fields);
    } else if (columns[0] === 'digits') {
      for (const word of words.flatMap(characters)) this.add(found, columns, [word]);
    } else {
      if (radix === 10) for (const pattern of [GROUPED_CELL, THOUSANDS]) refuseThousands(line, pattern);
      const withAccess = [...columns, 'access'] as const;
      for (const word of words) this.add(found, withAccess, unjoined(word) ?? [word]);
    }
    return found;
  }

  /** Many exercises end their list with -1. */
  private beforeEndMark(words: readonly Word[]): readonly Word[] {
    const at = this.endMark ? 0 : words.findIndex(({ text }) => text === END_MARK);
    if (at < 0 || (at > 0 && this.format.columns.length > 1)) return words;
    this.endMark ??= words[at];
    if (words.slice(at).every(({ text }) => text === END_MARK)) return words.slice(0, at);
    throw new InputError(t('-1 ends the list of references, but more follows it'), this.endMark);
  }

  /** A line has one reference, or several in a row. A last `skip` stands for all that is left of the line. */
  private recordsOf(given: readonly Word[]): [readonly Column[], readonly Word[]][] {
    const { columns } = this.format;
    const isPair = columns.length === 2 && columns.includes('access');
    const apart = (word: Word) => (columns[0] === 'access' ? unjoined(word)?.reverse() : unjoined(word)) ?? word;
    const words = isPair ? given.flatMap(apart) : given;
    const last = words.at(-1);
    if (!last) return [];
    const layout = this.layouts.find((each) => {
      const access = words[each.indexOf('access')];
      return each.length === words.length && access && isAccess(access);
    });
    if (layout) return [[layout, words]];
    const needed = columns.findLastIndex((column) => column !== 'skip') + 1;
    const form = columns
      .map((column) => (column === 'access' && !this.format.accessDigits ? 'R|W' : column.toUpperCase()))
      .join(' ');
    if (words.length < needed) {
      const place = { line: last.line, column: last.column + last.text.length };
      throw new InputError(t('the line ends too soon; the form is {0} (--columns can change it)', form), place);
    }
    if (needed < columns.length) return [[columns, words]];
    // Many large accesses on one line would be too many references to hold.
    const surplus = words[columns.includes('size') ? needed : words.length - (words.length % needed)];
    if (surplus) {
      const message = t('{0} is an extra word; the form is {1} (--columns can change it)', quoted(surplus), form);
      throw new InputError(message, surplus);
    }
    return Array.from({ length: words.length / needed }, (_, at) => [
      columns,
      words.slice(at * needed, (at + 1) * needed),
    ]);
  }

  /** An access is one reference to each page that it touches. */
  private add({ pages, writes }: References, layout: readonly Column[], fields: readonly Word[]): void {
    const { format } = this;
    const field = (column: Column): Word | undefined => fields[layout.indexOf(column)];
    const [target, access, size, process] = [
      fields[layout.findIndex(isTarget)],
      field('access'),
      field('size'),
      field('process'),
    ];
    if (!target) return;
    const start = targetOf(target, format);
    const write = access ? Number(isWrite(access, format)) : 0;
    const pageSize = BigInt(format.pageSize ?? 1);
    const lastPage = (start + BigInt(size ? accessBytes(size) - 1 : 0)) / pageSize;
    if (lastPage > Number.MAX_SAFE_INTEGER) {
      throw new InputError(
        format.pageSize === undefined
          ? t('{0} is too large for a page number; if it is an address, use --page-size', quoted(target))
          : t('this address has a page number above 2^53; use a larger page size'),
        target,
      );
    }
    for (let page = Number(start / pageSize); page <= lastPage; page++) {
      pages.push(process ? this.processes.pageOf(process.text, page, target) : page);
      writes.push(write);
    }
  }
}

/** Undefined for a format that is only written by hand. */
function plainReaderFor(format: PageFormat, processes: Processes, mixes: boolean): PlainReader | undefined {
  const { columns, radix, letters, pageSize = 1 } = format;
  if (letters || columns.includes('digits') || (radix !== 10 && radix !== 16)) return undefined;
  if (columns.length === 1 && radix === 10) return (position, batch) => readNumbers(position, batch, pageSize);
  const general = columnReader(format, processes);
  const shift = 31 - Math.clz32(pageSize);
  if (!mixes || radix !== 16 || pageSize !== 1 << shift) return general;
  return (position, batch) => readAccesses(position, batch, shift) || general(position, batch);
}

function characters({ text, line, column }: Word): Word[] {
  return Array.from(text, (character, at) => ({ text: character, line, column: column + at }));
}

function accessBytes(word: Word): number {
  const bytes = count(word);
  if (bytes >= 1 && bytes <= MOST_ACCESS_BYTES) return bytes;
  throw new InputError(t('an access has from 1 to {0} {0|byte|bytes}, not {1}', MOST_ACCESS_BYTES, bytes), word);
}
