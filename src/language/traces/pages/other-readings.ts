/** Finds other likely ways to read a page trace. Each becomes a warning. */
import { t } from '../../../base/messages';
import { parseNumber } from '../../number';
import type { Line } from '../words';
import type { Column } from './columns';
import { MARKED_HEX } from './fields';
import type { PageFormat, PageHints } from './format';
import { leadingColumn } from './presets';
import { columnOf, type Row } from './sample';

export interface OtherReading {
  /** Why it is likely, and the option that chooses it. */
  readonly message: string;
  readonly options: PageHints;
  /** Its page size is only an example, since the file does not tell it. */
  readonly guessesPageSize?: true;
}

export interface Evidence {
  readonly format: PageFormat;
  readonly hints: PageHints;
  /** The header's columns, and the sample's rows after it. */
  readonly header: readonly Column[];
  readonly rows: readonly Row[];
  readonly lines: readonly Line[];
  readonly complete: boolean;
  readonly titles: readonly Line[];
}

/** `[1,0] [2,1]` or `1,0; 2,1`. */
const PAIRS = /^\W*(?:\d+, ?\d+(?:\][\s,;]*\[|; ?| (?=\d+,\d)))+\d+, ?\d+\W*$/;
/** No exercise has this many pages. */
const SURELY_LARGE = 1000;

/** There is no warning about anything that an option has set. */
export function otherReadings(evidence: Evidence): OtherReading[] {
  const { hints } = evidence;
  const ofColumns = hints.columns ? [] : [...headerReadings(evidence), ...columnReadings(evidence)];
  const ofPages = hints.columns || ofColumns.length > 0 ? [] : addressReadings(evidence);
  return [...ofColumns, ...ofPages, ...(hints.radix ? [] : radixReadings(evidence)), ...titleReadings(evidence)];
}

function byColumns(why: string, columns: readonly Column[], more: PageHints = {}): OtherReading {
  const flags = `--columns ${columns.join(',')}${more.radix ? ` --radix ${more.radix}` : ''}`;
  return { message: t('{0}; if so, use {1}', why, flags), options: { columns, ...more } };
}

/** A first line that is not like the others may hold the number of frames, or of references. */
function headerReadings({ format, header, rows, complete }: Evidence): OtherReading[] {
  const [first = [], second = [], ...rest] = rows;
  if (header.length > 0 || format.columns.length > 1 || format.letters || second.length === 0) return [];
  const numbers = rows.flat().map(({ text }) => Number(text));
  const counts = (at: number, leading: number): boolean =>
    complete && numbers.length > 5 && numbers[at] === numbers.length - leading;
  const leading = (...columns: Column[]): OtherReading[] => {
    const why = columns.includes('frames')
      ? t('the first numbers are read as references, but may give the number of frames')
      : t('the first numbers are read as references, but may be a header, such as their count');
    return [byColumns(why, [...columns, ...format.columns])];
  };
  const twoApart = first.length === 2 ? second.length !== 2 : first.length === 1 && second.length === 1;
  if (twoApart && counts(1, 2)) return leading('frames', 'count');
  if (twoApart && counts(0, 2)) return leading('count', 'frames');
  if (first.length === 1 && counts(0, 1)) return leading('count');
  if (first.length === 1 && second.length >= 3) return leading('frames');
  if (twoApart && (first.length === 2 ? second : (rest[0] ?? [])).length >= 5) return leading('frames', 'count');
  const aboveSingles =
    first.length > 1 && first.length <= 4 && rest.length >= 3 && rows.slice(1).every((row) => row.length === 1);
  return aboveSingles ? leading(...first.map(() => 'count' as const)) : [];
}

function columnReadings(evidence: Evidence): OtherReading[] {
  const { format, hints, header, rows } = evidence;
  const { form, columns } = format;
  const instead = (column: Column, other: Column) => [
    ...header,
    ...columns.map((each) => (each === column ? other : each)),
  ];
  const areSmall =
    hints.pageSize === undefined && columnOf(rows, columns).every((word) => /^(\d{1,3}|[a-f])$/i.test(word));
  const asPages = byColumns(
    t('the numbers are read as addresses, but are so small that they may be pages'),
    instead('address', 'page'),
  );
  if (form === 'packed-digits' && !format.letters) {
    const why = t('each digit is read as one page, but the digits may be one number');
    return [byColumns(why, instead('digits', 'page'))];
  }
  if (form === 'read-write' || form === 'load-store') return areSmall ? [asPages] : [];
  if (form === 'columns') {
    const why = t('the columns are read as {0}, but they may mean something else', columns.join(','));
    const other: Column[] =
      columns[0] === 'access'
        ? ['access', 'process', 'address']
        : [columns[0] === 'skip' ? 'process' : 'skip', ...columns.slice(1)];
    return [areSmall ? asPages : byColumns(why, other)];
  }
  if (form === 'addresses' && hints.pageSize === undefined && columnOf(rows, columns).every((word) => word.length <= 3))
    return [asPages];
  return form === 'pages' || form === 'addresses' ? tableReadings(evidence) : [];
}

/** Lines that all have the same few numbers are more likely a table than a string. */
function tableReadings({ format, header, rows: given, lines }: Evidence): OtherReading[] {
  const inPairs = lines.every(({ text }) => PAIRS.test(text));
  const all = inPairs
    ? given.flat().flatMap((_, at, words) => (at % 2 === 1 ? [words.slice(at - 1, at + 1)] : []))
    : given;
  const width = all.at(-1)?.length ?? 0;
  // A first line of another width is the table's header.
  const above = all[0]?.length === width ? [] : (all[0] ?? []).map(() => 'count' as const);
  const rows = above.length > 0 ? all.slice(1) : all;
  if (
    width < 2 ||
    width > 5 ||
    above.length > 4 ||
    rows.length < Math.min(width, 4) ||
    rows.some((row) => row.length !== width)
  )
    return [];
  const cells = Array.from({ length: width }, (_, at) => rows.map((row) => row[at]?.text ?? ''));
  const access = cells.findLastIndex((column) => column.every((word) => word === '0' || word === '1'));
  const lengths = cells.map((column, at) => (at === access ? 0 : column.join('').length));
  const target = lengths.lastIndexOf(Math.max(...lengths));
  if (width > 3 && access < 0 && leadingColumn(rows) !== 'skip') return [];
  const isLarge = medianOf(cells[target] ?? []) >= SURELY_LARGE;
  const columns = cells.map((_, at): Column => {
    if (at === target) return format.pageSize !== undefined || isLarge ? 'address' : 'page';
    return at === access ? 'access' : at === 0 ? leadingColumn(rows) : 'skip';
  });
  const why = t('every number is read as a reference, but they come in groups of {0}, so they may be columns', width);
  const readings = [byColumns(why, [...header, ...above, ...columns])];
  if (access === 0 && width === 2)
    readings.push(
      byColumns(t('the first column may also be a process'), [...header, ...above, 'process', ...columns.slice(1)]),
    );
  if (width === 2 && isLarge && target === 1 && cells[0]?.every((word) => /^[012]$/.test(word))) {
    readings.push(
      byColumns(t("this may be Dinero's form, with hexadecimal addresses"), ['access', 'address'], { radix: 16 }),
    );
  }
  return readings.map((reading) =>
    isLarge && format.pageSize === undefined ? { ...reading, guessesPageSize: true } : reading,
  );
}

function addressReadings({ format, rows }: Evidence): OtherReading[] {
  const words = columnOf(rows, format.columns);
  if (format.form !== 'pages' || !looksLikeAddresses(words)) return [];
  const largest = Math.max(...words.map(valueOf));
  const message = t(
    'the numbers are read as pages, but they look like addresses; if so, give the page size with --page-size',
  );
  return [
    { message, options: { pageSize: largest < 1000 ? 100 : largest < 2 ** 16 ? 256 : 4096 }, guessesPageSize: true },
  ];
}

/** Page numbers are small, and repeat. Addresses are large, or aligned, or seldom repeat. */
function looksLikeAddresses(words: readonly string[]): boolean {
  const values = words.map(valueOf);
  const middle = medianOf(words);
  if (values.length < 2 || !(middle >= 100)) return false;
  return (
    middle >= SURELY_LARGE || values.every((value) => value % 4 === 0) || new Set(values).size > 0.7 * values.length
  );
}

function valueOf(word: string): number {
  return Number(word) || (parseNumber(word) ?? 0);
}

function medianOf(words: readonly string[]): number {
  return words.map(valueOf).sort((a, b) => a - b)[words.length >> 1] ?? 0;
}

function radixReadings({ format, rows }: Evidence): OtherReading[] {
  const words = columnOf(rows, format.columns);
  const byRadix = (why: string, radix: 2 | 10) => [
    { message: t('{0}; if so, use {1}', why, `--radix ${radix}`), options: { radix } },
  ];
  if (words.length < 1 || format.letters || format.form === 'packed-digits' || format.columns.includes('digits'))
    return [];
  if (
    words.length > 1 &&
    words.every((word) => /^[01]{6,}$/.test(word) && word.length === words[0]?.length) &&
    words.some((word) => word.endsWith('1'))
  ) {
    return byRadix(t('the numbers have only the digits 0 and 1, so they may be binary'), 2);
  }
  const isToolOutput = ['lackey', 'dinero', 'pin'].includes(format.form);
  const showsHex = (word: string): boolean => MARKED_HEX.test(word) || /[a-f]|^0\d{7}/i.test(word);
  if (format.radix !== 16 || isToolOutput || words.some(showsHex) || words.every((word) => word.length === 1))
    return [];
  return byRadix(t('the addresses are read as hexadecimal, but they have no letter, so they may be decimal'), 10);
}

/** A title is skipped, even one such as `Frames: 4`. */
function titleReadings({ hints, titles, header }: Evidence): OtherReading[] {
  const stated = (pattern: RegExp): number | undefined => {
    const [, digits, kilo] = titles.map(({ text }) => pattern.exec(text)).find(Boolean) ?? [];
    return digits === undefined ? undefined : Number(digits) * (kilo ? 1024 : 1) || undefined;
  };
  const frames =
    stated(/(?:frames|物理块数?|页框数?|内存块数?)\s*[:=为]?\s*(\d{1,6})\b/i) ??
    stated(/\b(\d{1,6})\s*(?:(?:page )?frames|个?物理块|个?页框)/i);
  const pageSize = stated(/(?:page ?size|页面?大小)\s*[:=为]?\s*(\d{1,6})\s*(k)?/i);
  const options = {
    ...(frames && hints.frames === undefined && !header.includes('frames') && { frames }),
    ...(pageSize && hints.pageSize === undefined && { pageSize }),
  };
  const flags = [
    options.frames && `--frames ${options.frames}`,
    options.pageSize && `--page-size ${options.pageSize}`,
  ].filter(Boolean);
  if (flags.length === 0) return [];
  return [
    {
      message: t(
        '{0}; if so, use {1}',
        t('a title line is skipped, but it may give the sizes for this run'),
        flags.join(' '),
      ),
      options,
    },
  ];
}
