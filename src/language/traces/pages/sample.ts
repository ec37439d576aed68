/** The first lines of a page trace, from which its format is detected. */
import { InputError } from '../../../base/input-error';
import type { Cursor } from '../cursor';
import { VALGRIND_REMARK } from '../line-kind';
import type { Line, Word } from '../words';
import { isTarget, type Column } from './columns';
import { END_MARK, fieldsOf, unjoined } from './fields';

const MOST_LINES = 64;
const MOST_WORDS = 256;

export type Row = readonly Word[];

export interface Sample {
  readonly lines: readonly Line[];
  /** The words of each line, without end marks. In `pairedRows`, colons and parentheses separate words too. */
  readonly rows: readonly Row[];
  readonly pairedRows: readonly Row[];
  /** Whether the file has no more. */
  readonly complete: boolean;
}

export function takeSample(cursor: Cursor): Sample {
  const lines: Line[] = [];
  try {
    for (let words = 0; lines.length < MOST_LINES && words < MOST_WORDS;) {
      const line = cursor.takeLine(true);
      if (!line) return sampleOf(lines, true);
      if (line.words.length === 0 || VALGRIND_REMARK.test(line.text)) continue;
      const beyond = line.words[MOST_WORDS]?.column;
      const text = beyond ? line.text.slice(0, beyond - line.firstColumn) : line.text;
      lines.push({ ...line, text, words: line.words.slice(0, MOST_WORDS) });
      words += line.words.length;
    }
  } catch (error) {
    // The reader will meet the same fault, after the references that come before it.
    if (!(error instanceof InputError && error.place)) throw error;
  }
  return sampleOf(lines, false);
}

function sampleOf(lines: readonly Line[], complete: boolean): Sample {
  const split = (paired: boolean): Row[] =>
    lines.map((line) => fieldsOf(line, paired).filter(({ text }) => text !== END_MARK)).filter((row) => row.length > 0);
  const rows = split(false);
  return { lines, rows, pairedRows: lines.some(({ text }) => /[:()]/.test(text)) ? split(true) : rows, complete };
}

/** What these rows have in one column; by default, their pages or addresses. */
export function columnOf(
  rows: readonly Row[],
  columns: readonly Column[],
  index = columns.findIndex(isTarget),
): string[] {
  const oneALine = columns.at(-1) === 'skip';
  return rows
    .flatMap((row) => row.filter((_, at) => (oneALine ? at : at % columns.length) === index))
    .map((word) => unjoined(word)?.[0].text ?? word.text);
}
