/** Tells what kind of input a file is from its first lines. */
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { Cursor } from './cursor';
import type { Pieces } from './pieces';
import type { Line } from './words';

export type TraceKind = 'commands' | 'malloc-trace' | 'reference-string' | 'address-trace';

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

export const VALGRIND_REMARK = /^\s*(==|--|\*\*)[\d:. ]+\1/;
const LAB_KEYWORD = /^\s*(let\s+\S+\s*(=|;|$)|function\s+\S+\s*\(|test\s*"|(for|while|if)\s*\(|expect\s)/;
const CODE = /^\s*[\p{ID_Continue}]+\s*[(=]/u;
const LEFT_OPEN = /[([{]\s*$|\([^)]*$|\[[^\]]*$/;
const OPERATOR = /[(){}=+*/<>&|]/;
const NUMBER = /^[-+]?\d/;
const PROSE = /[g-wyz].*[a-z]|[a-z].*[g-wyz]|[^ -~]/i;
const BARE_ADDRESS = /^(?=.*\d)(?=.*[a-f])(?!0b[01]+$)[\da-f]{6,}$/i;
const ACCESS = /^(r|w|read|write)$/i;
const LABEL = /^[^:=]*[^\s\d:=][^:=]*[:=](?=[\s["]*\d+[\s,;"]+\d+[\s,;"]+\d)/;

const EXTENSIONS: Readonly<Record<string, TraceKind>> = { rep: 'malloc-trace', trace: 'address-trace' };

/** Undefined for a lab. The name's extension settles only what the content leaves open. */
export function traceShape(pieces: Pieces, name: string): TraceShape | undefined {
  const extension = /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '';
  const cursor = new Cursor(pieces);
  const titles: number[] = [];
  for (let line = nextWords(cursor); line && titles.length <= MOST_TITLES; line = nextWords(cursor)) {
    if (LAB_KEYWORD.test(line.text) || (extension === 'memlab' && CODE.test(line.text))) return undefined;
    const label = LABEL.exec(line.text)?.[0];
    const start = { line: line.number, column: (label?.length ?? 0) + 1 };
    const found = label && !/[()]/.test(line.text.slice(label.length)) ? 'reference-string' : lineKind(line);
    if (found === 'numbers') return { kind: afterNumbers(line, cursor, EXTENSIONS[extension]), start, titles };
    if (found === 'faulty') {
      const kind = laterKind(cursor) ?? EXTENSIONS[extension];
      return kind && { kind, start, titles };
    }
    if (found) return { kind: found, start: found === 'reference-string' ? start : { ...start, column: 1 }, titles };
    if (LEFT_OPEN.test(line.text)) return undefined;
    titles.push(line.number);
  }
  if (!EXTENSIONS[extension] || isLabLike(pieces)) return undefined;
  const [first] = titles;
  throw new InputError(
    t('{0} has no operations: none of its first lines is a line of a trace', name),
    first ? { line: first, column: 1 } : undefined,
  );
}

/** The kind that one line belongs to. A slightly wrong line counts too, so that its reader can say what is wrong. */
function lineKind({ text, words }: Line): TraceKind | 'numbers' | 'faulty' | undefined {
  if (VALGRIND_REMARK.test(text)) return 'address-trace';
  const texts = words.map((word) => word.text);
  const [first = '', second = '', third = ''] = texts;
  const numbers = texts.filter((word) => NUMBER.test(word)).length;
  const mostlyNumbers = numbers * 2 > texts.length;
  if (OPERATOR.test(text)) return mostlyNumbers && !LEFT_OPEN.test(text) ? 'faulty' : undefined;
  const isAddress = (word: string): boolean => /^(0x)?[\da-f]+$/i.test(word) || NUMBER.test(word);
  if ((isAddress(first) && ACCESS.test(second)) || (texts.length === 1 && BARE_ADDRESS.test(first)))
    return 'address-trace';
  if (texts.length === 2 && /^w$/i.test(first) && isAddress(second)) return 'address-trace';
  if (texts.length === 3 && isAddress(second) && NUMBER.test(third)) {
    // `m 1,000` is a size with a thousands separator, and `m 10 20` a command with a word too many.
    const modifies = /^m$/i.test(first) && /[,;]/.test(text) && !/^\d{3}$/.test(third);
    if (modifies || /^[ils]$/i.test(first)) return 'address-trace';
  }
  if (/^[hq]$/i.test(texts.join(' ')) || (/^m$/i.test(first) && (texts.length <= 2 || NUMBER.test(second)))) {
    return 'commands';
  }
  if (/^f$/i.test(first) && NUMBER.test(second)) return third === '' ? 'malloc-trace' : 'commands';
  if (/^r$/i.test(first) && texts.length === 2 && isAddress(second)) return 'address-trace';
  if (/^[ar]$/i.test(first) && NUMBER.test(second)) return 'malloc-trace';
  const isTitle = texts.some((word) => PROSE.test(word)) && !mostlyNumbers;
  if (isTitle) return /^(m?alloc|realloc|free)$/i.test(first) && numbers === texts.length - 1 ? 'faulty' : undefined;
  if (numbers === texts.length || (numbers >= 2 && NUMBER.test(first))) return 'numbers';
  return numbers > 0 ? 'faulty' : undefined;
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
    const kind = lineKind(line);
    if (kind === 'numbers') return afterNumbers(line, cursor, undefined);
    if (kind && kind !== 'faulty') return kind;
  }
  return undefined;
}

function isLabLike(pieces: Pieces): boolean {
  return CODE.test(nextWords(new Cursor(pieces))?.text ?? '');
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
