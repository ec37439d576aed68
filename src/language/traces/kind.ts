/** Tells what kind of input a file is from its first lines. */
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { Cursor } from './cursor';
import { LEFT_OPEN, lineKind, type TraceKind } from './line-kind';
import type { Pieces } from './pieces';
import type { Line } from './words';

export interface TraceShape {
  readonly kind: TraceKind;
  /** Where its data begins. */
  readonly start: Place;
  /** The lines before that which are skipped as titles. */
  readonly titles: readonly number[];
}

const MOST_TITLES = 3;
/** Only this much of a line is judged, which also keeps the patterns below quick. */
const TELLING_COLUMNS = 400;
/** More numbers than this are no malloc trace's header, even a faulty one. */
const MOST_HEADER_NUMBERS = 6;

const LAB_KEYWORD = /^\s*(let\s+\S+\s*(=|;|$)|function\s+\S+\s*\(|test\s*"|(for|while|if)\s*\(|expect\s)/;
const CODE = /^\s*[\p{ID_Continue}]+\s*[(=]/u;
/** `Pages:` or `pages =`, before three numbers or more. */
const LABEL = /^[^:=]*[^\s\d:=][^:=]*[:=](?=[\s["]*\d+[\s,;"]+\d+[\s,;"]+\d[^()]*$)/;
/** Some textbooks name pages by letters. */
const LETTERS = /^\s*[a-z]([\s,]+[a-z]){2,}[\s,.]*$/i;

const EXTENSIONS = new Map<string, TraceKind>([
  ['rep', 'malloc-trace'],
  ['trace', 'address-trace'],
]);

/** Undefined for a lab. The name's extension settles only what the content leaves open. */
export function traceShape(pieces: Pieces, name: string): TraceShape | undefined {
  const extension = /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '';
  const byExtension = EXTENSIONS.get(extension);
  const cursor = new Cursor(pieces);
  const titles: number[] = [];
  const opening = nextWords(cursor);
  for (let line = opening; line && titles.length <= MOST_TITLES; line = nextWords(cursor)) {
    if (LAB_KEYWORD.test(line.text) || (extension === 'memlab' && CODE.test(line.text))) return undefined;
    const label = LABEL.exec(line.text)?.[0];
    const start = { line: line.number, column: (label?.length ?? 0) + 1 };
    const found = label ? 'reference-string' : lineKind(line);
    if (found === 'numbers') return { kind: afterNumbers(line, cursor, byExtension), start, titles };
    if (found === 'faulty') {
      const kind = laterKind(cursor) ?? byExtension;
      return kind && { kind, start, titles };
    }
    if (found) return { kind: found, start, titles };
    if (LEFT_OPEN.test(line.text)) return undefined;
    titles.push(line.number);
  }
  if (opening && LETTERS.test(opening.text)) {
    const place = { line: opening.number, column: opening.words[0]?.column ?? 1 };
    throw new InputError(t('the pages of a reference string are numbers: write 1 for A, 2 for B and so on'), place);
  }
  if (!byExtension || CODE.test(opening?.text ?? '')) return undefined;
  const [first] = titles;
  throw new InputError(
    t('{0} has no operations: none of its first lines is a line of a trace', name),
    first ? { line: first, column: 1 } : undefined,
  );
}

/** A few numbers are a malloc trace's header if its operations follow, and otherwise pages. */
function afterNumbers(first: Line, cursor: Cursor, byExtension: TraceKind | undefined): TraceKind {
  let numbers = first.words.length;
  for (let lines = 1; numbers <= MOST_HEADER_NUMBERS && lines <= MOST_HEADER_NUMBERS; lines++) {
    const line = nextWords(cursor);
    if (!line) return byExtension === 'malloc-trace' && [2, 4].includes(numbers) ? byExtension : 'reference-string';
    const kind = lineKind(line);
    if (kind === 'numbers') numbers += line.words.length;
    else if (/^[arf]$/i.test(line.words[0]?.text ?? '') && line.words.length > 1) return 'malloc-trace';
    else if (kind && kind !== 'faulty') return kind;
  }
  return 'reference-string';
}

/** After a faulty first line, the next few tell whose line it should have been. */
function laterKind(cursor: Cursor): TraceKind | undefined {
  for (let lines = 0, line = nextWords(cursor); line && lines < MOST_TITLES; lines++, line = nextWords(cursor)) {
    if (LAB_KEYWORD.test(line.text) || LEFT_OPEN.test(line.text)) return undefined;
    const kind = lineKind(line);
    if (kind === 'numbers') return afterNumbers(line, cursor, undefined);
    if (kind && kind !== 'faulty') return kind;
  }
  return undefined;
}

/** What a trace's reader would refuse is left for the reader, or the lab's parser, to explain. */
function nextWords(cursor: Cursor): Line | undefined {
  try {
    let line = cursor.takeLine(true);
    while (line?.words.length === 0 && !line.text.includes('[')) line = cursor.takeLine(true);
    const end = (line?.words[0]?.column ?? 1) + TELLING_COLUMNS;
    return line && { ...line, text: line.text.slice(0, end), words: line.words.filter(({ column }) => column <= end) };
  } catch (error) {
    if (error instanceof InputError && error.place) return undefined;
    throw error;
  }
}
