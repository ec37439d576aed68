/** Tells what kind of input a file is from its first lines. */
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { policyNamed } from '../policy-names';
import { Cursor } from './cursor';
import { MTRACE_LINE } from './heap-logs/mtrace';
import { isValgrindCall } from './heap-logs/valgrind';
import { LEFT_OPEN, lineKind, VALGRIND_REMARK, type TraceFamily } from './line-kind';
import { isHeader, isTarget, type Column } from './pages/columns';
import { fieldsOf } from './pages/fields';
import type { Pieces } from './pieces';
import { beginsRequests } from './requests';
import type { Line } from './words';

export interface TraceShape {
  readonly family: TraceFamily;
  /** Where its data begins. */
  readonly start: Place;
  /** The lines before that which are skipped as titles. */
  readonly titles: readonly Line[];
  /** Of the file's name, in lower case. */
  readonly extension: string;
}

const MOST_TITLES = 3;
/** Only this much of a line is judged, which also keeps the patterns below quick. */
const TELLING_COLUMNS = 400;
/** A malloc trace's header, even a faulty one, has no more numbers than this. */
const MOST_HEADER_NUMBERS = 6;
/** How far to look where the first line fits two kinds. */
const MOST_LINES_AHEAD = 500;

const LAB_KEYWORD = /^\s*(let\s+\S+\s*(=|;|$)|function\s+\S+\s*\(|test\s*"|(for|while|if)\s*\(|expect\s)/;
const CODE = /^\s*[\p{ID_Continue}]+\s*[(=]/u;
/** `Pages:` or `pages =`, before three numbers or more. */
const LABEL = /^[^:=]*[^\s\d:=][^:=]*[:=](?=[\s["]*\d+[\s,;"]+\d+[\s,;"]+\d[^()]*$)/;
/** Before pages of any other form, a label must say what they are: `ID: 20240101` is a title. */
const NAMING_LABEL =
  /^[^:=]*(?:string|references|pages|addresses|sequence|走向|序列|串|地址)\s*:(?=\s*(?:\d{5,}|[A-Z]{5,}|(?:(?:[a-z]|(?=\w*\d)\w+)(?:[\s,;]+|->|→|\.?$)){3,})[\s.]*$)/i;
/** `Consider the reference string 7, 0, 1`. */
const SENTENCE = /^\D*(?:string(?: is)?|(?:走向|序列|串)[为是]?)(?=\s*\d+[\s,]+\d+[\s,]+\d[\d\s,.]*$)/i;
/** Some textbooks name pages by letters. */
const LETTERS = /^[\s"[]*[a-z](?:(?:[\s,;"→]|->)+[a-z])*[\s,;."\]]*$/i;
/** `ABCABD`: a word in which the same few capitals come again. */
const PACKED_LETTERS = /^\s*(?=(?:.*?([A-Z])(?=.*\1)){3})[A-Z]{6,}\s*$/;

const DATUM = /^(?:\d\w*|[a-z]|[\da-f]+|read|write|load|store)$/i;

const EXTENSIONS = new Map<string, TraceFamily>([
  ['rep', 'malloc-trace'],
  ['trace', 'pages'],
  ['din', 'pages'],
]);

/**
 * Undefined for a lab. With `columns`, any trace is a page trace. The file's extension decides only if the content does
 * not.
 */
export function traceShape(pieces: Pieces, name: string, columns?: readonly Column[]): TraceShape | undefined {
  const extension = /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '';
  const byExtension = EXTENSIONS.get(extension);
  const cursor = new Cursor(pieces);
  const titles: Line[] = [];
  const opening = nextWords(cursor);
  for (let line = opening; line && titles.length <= MOST_TITLES; line = nextWords(cursor)) {
    if (LAB_KEYWORD.test(line.text) || (extension === 'memlab' && CODE.test(line.text))) return undefined;
    const from = { line: line.number, column: 1 };
    const shape = (family: TraceFamily, start: Place = from): TraceShape => ({ family, start, titles, extension });
    const ahead = (): Line[] => linesAfter(pieces, from.line);
    if (columns && fitsColumns(line, columns)) return shape('pages');
    if (VALGRIND_REMARK.test(line.text) || isValgrindCall(line.text))
      return shape(columns ? 'pages' : valgrindFamily([line, ...ahead()]));
    if (MTRACE_LINE.test(line.text)) return shape('mtrace');
    if (beginsRequests(line, ahead)) return shape('requests');
    const label = (LABEL.exec(line.text) ?? NAMING_LABEL.exec(line.text) ?? SENTENCE.exec(line.text))?.[0];
    if (label) return shape('pages', { ...from, column: label.length + 1 });
    if (areLetters(line, ahead)) return shape('pages');
    const found = lineKind(line);
    if (columns && found) return shape('pages');
    if (found === 'numbers') {
      const family = afterNumbers(line, cursor, byExtension);
      // A number above requests is the size of the memory.
      if (family !== 'requests') return shape(family);
      titles.push(line);
      return shape(family, { ...from, line: from.line + 1 });
    }
    if (found === 'faulty') {
      const family = laterFamily(cursor) ?? byExtension;
      return family ? shape(family) : logAfterOutput(pieces, extension);
    }
    // `R 1000 4` may be a read or a realloc. It is a read if the file also has writes.
    const reads =
      found === 'malloc-trace' && /^\W*r/i.test(line.text) && ahead().some(({ text }) => /^\W*w\W/i.test(text));
    if (found) return shape(reads ? 'pages' : found);
    if (LEFT_OPEN.test(line.text)) return undefined;
    titles.push(line);
  }
  if (!opening && !byExtension) return undefined;
  if (CODE.test(opening?.text ?? '')) return undefined;
  const log = logAfterOutput(pieces, extension);
  if (log) return log;
  const start = { line: opening?.number ?? 1, column: 1 };
  if (columns && extension !== 'memlab') return { family: 'pages', start, titles: [], extension };
  if (!byExtension) return undefined;
  throw new InputError(t('{0} has no operations: its first lines do not look like a trace', name), opening && start);
}

/** Whether a text that does not parse as a lab was meant as one. */
export function resemblesLab(text: string, name: string): boolean {
  const lines = text.split(/[\r\n]+/, MOST_LINES_AHEAD).map((line) => line.slice(0, TELLING_COLUMNS));
  return (
    /\.memlab$/i.test(name) ||
    lines.some(
      (line) => LAB_KEYWORD.test(line) || /^\s*(?:\w+\s+)?[\p{ID_Continue}]+(?:\s*[-+*]?=|[(（])|[{}]\s*$/u.test(line),
    )
  );
}

/** Whether a line holds references under these columns, even faulty ones. If not, it is a title. */
function fitsColumns(line: Line, columns: readonly Column[]): boolean {
  const words = fieldsOf(line, columns.length > 1).map(({ text }) => text);
  const [first = ''] = words;
  if (columns[0] === 'policy') return first.length === 1 || policyNamed(first) !== undefined;
  if (columns.some(isHeader)) return /^\d/.test(first);
  if (words.filter((word) => DATUM.test(word)).length * 2 > words.length) return true;
  // Names and skipped columns may be any words.
  const isWhole = columns.at(-1) === 'skip' || words.length === columns.length;
  return (
    columns.length > 1 &&
    isWhole &&
    /^\d|^[a-z]$/i.test(words[columns.findIndex(isTarget)] ?? '') &&
    columns.every((column, at) => column !== 'access' || DATUM.test(words[at] ?? ''))
  );
}

/** `A,B,C` above numbers names their columns, and `h` or `q` alone is a command. */
function areLetters(line: Line, ahead: () => Line[]): boolean {
  if (PACKED_LETTERS.test(line.text)) return ahead().every(({ text }) => /^\s*[A-Z]+\s*$/.test(text));
  if (!LETTERS.test(line.text) || /^\s*[hq]\s*$/i.test(line.text)) return false;
  const next = ahead().slice(0, 2);
  const letters = [line, ...next].flatMap(({ text }) => text.match(/[a-z]/gi) ?? []);
  return next.every(({ text }) => LETTERS.test(text)) && letters.length >= 3;
}

/** Lackey and `--trace-malloc` begin with the same kind of banner. */
function valgrindFamily(lines: readonly Line[]): TraceFamily {
  for (const line of lines) {
    if (isValgrindCall(line.text)) return 'valgrind';
    if (/^\s*[ILSM]\s+[\da-f]+,\d/i.test(line.text)) return 'pages';
  }
  if (lines.length > MOST_LINES_AHEAD) return lines.some(({ text }) => /lackey/i.test(text)) ? 'pages' : 'valgrind';
  if (lines.some((line) => !VALGRIND_REMARK.test(line.text) && lineKind(line) === 'pages')) return 'pages';
  throw new InputError(
    t('this valgrind log has no operations; run valgrind with --trace-malloc=yes, or --tool=lackey --trace-mem=yes'),
    { line: lines[0]?.number ?? 1, column: 1 },
  );
}

/** With `valgrind -q`, the program may print much before its first call. */
function logAfterOutput(pieces: Pieces, extension: string): TraceShape | undefined {
  const lines = extension === 'memlab' ? [] : linesAfter(pieces, 0);
  const isLog = lines.some(({ text }) => text.startsWith('--') && isValgrindCall(text));
  return isLog ? { family: 'valgrind', start: { line: 1, column: 1 }, titles: [], extension } : undefined;
}

/** A few numbers are a malloc trace's header if its operations follow, and otherwise pages. */
function afterNumbers(first: Line, cursor: Cursor, byExtension: TraceFamily | undefined): TraceFamily {
  let numbers = first.words.length;
  for (let lines = 1; numbers <= MOST_HEADER_NUMBERS && lines <= MOST_HEADER_NUMBERS; lines++) {
    const line = nextWords(cursor);
    if (!line) return byExtension === 'malloc-trace' && [2, 4].includes(numbers) ? byExtension : 'pages';
    if (numbers === 1 && lines === 1 && beginsRequests(line)) return 'requests';
    const kind = lineKind(line);
    if (kind === 'numbers') numbers += line.words.length;
    else if (/^[arf]$/i.test(line.words[0]?.text ?? '') && line.words.length > 1 && !LETTERS.test(line.text))
      return 'malloc-trace';
    else if (kind && kind !== 'faulty') return kind;
  }
  return 'pages';
}

/** After a faulty first line, the next few lines show the kind of trace. */
function laterFamily(cursor: Cursor): TraceFamily | undefined {
  for (let lines = 0, line = nextWords(cursor); line && lines < MOST_TITLES; lines++, line = nextWords(cursor)) {
    if (LAB_KEYWORD.test(line.text) || LEFT_OPEN.test(line.text)) return undefined;
    if (beginsRequests(line)) return 'requests';
    const kind = lineKind(line);
    if (kind === 'numbers') return afterNumbers(line, cursor, undefined);
    if (kind && kind !== 'faulty') return kind;
  }
  return undefined;
}

function linesAfter(pieces: Pieces, number: number): Line[] {
  const cursor = new Cursor(pieces, { line: number + 1, column: 1 });
  const lines: Line[] = [];
  for (let line; lines.length < MOST_LINES_AHEAD && (line = nextWords(cursor));) {
    lines.push(line);
    // One line from lackey, or one call, is enough to tell the kind of a valgrind log.
    if (isValgrindCall(line.text) || /^I {2}[\da-f]+,/.test(line.text)) break;
  }
  return lines;
}

/** What a trace's reader would refuse is left for the reader, or the lab's parser, to explain. */
function nextWords(cursor: Cursor): Line | undefined {
  try {
    let line = cursor.takeLine(true);
    while (line?.words.length === 0 && !line.text.includes('[')) line = cursor.takeLine(true);
    const end = (line?.words[0]?.column ?? 1) + TELLING_COLUMNS;
    const cut = line?.words.find(({ column }) => column > end)?.column ?? end + TELLING_COLUMNS;
    return (
      line && {
        ...line,
        text: line.text.slice(0, Math.min(cut - 1, end + TELLING_COLUMNS)),
        words: line.words.filter(({ column }) => column <= end),
      }
    );
  } catch (error) {
    if (error instanceof InputError && error.place) return undefined;
    throw error;
  }
}
