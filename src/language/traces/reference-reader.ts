import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import * as Byte from './ascii';
import type { Cursor } from './cursor';
import type { Batch, PageReader } from './page-reader';
import { count, quoted, refuseThousands, THOUSANDS, type Word } from './words';

/** `"1,200"` or `;1 200`: a spreadsheet's cell with its digits in groups. */
const GROUPED_CELL = /(?<=")\d{1,3}[, ]\d{3}(?=")|(?<=;)\d{1,3}[, ]\d{3}(?=;|$)|^\d{1,3}[, ]\d{3}(?=;)/;
const MOST_EXACT_DIGITS = 15;

/** Page numbers apart by spaces, commas or lines. */
export class ReferenceReader implements PageReader {
  line = 0;
  /** The pages of a line that did not fit in the last batch. Frozen, so that checkpoints share them. */
  private waiting: readonly number[] = [];
  private taken = 0;

  constructor(readonly cursor: Cursor) {}

  read(batch: Batch): number {
    while (this.taken === this.waiting.length) {
      const plain = this.readPlain(batch.pages);
      if (plain > 0) return plain;
      const line = this.cursor.takeLine(true);
      if (!line) return 0;
      refuseThousands(line, GROUPED_CELL);
      refuseThousands(line, THOUSANDS);
      this.waiting = Object.freeze(withoutFullStop(line.words).map(pageNumber));
      this.taken = 0;
      if (line.words.length > 0) this.line = line.number;
    }
    const pages = this.waiting.slice(this.taken, this.taken + batch.pages.length);
    batch.pages.set(pages);
    this.taken += pages.length;
    return pages.length;
  }

  /** Takes whole lines of decimal numbers straight from the bytes, while they fit. */
  private readPlain(pages: Float64Array): number {
    const { cursor } = this;
    const bytes = cursor.plainBytes(true);
    let { offset } = cursor;
    let lines = 0;
    let accepted = 0;
    for (let at = offset, filled = 0; at < bytes.length;) {
      const first = at;
      let page = 0;
      let byte = bytes[at++] ?? 0;
      for (; (byte - Byte.Zero) >>> 0 <= 9; byte = bytes[at++] ?? 0) page = page * 10 + byte - Byte.Zero;
      if (at - first > 1) {
        // A leading zero may be the 000 of 1,000.
        if (filled === pages.length || at - first > MOST_EXACT_DIGITS || (at - first === 4 && page < 100)) break;
        pages[filled++] = page;
      }
      if (byte === Byte.LF) {
        if (filled > accepted) this.line = cursor.line + lines;
        accepted = filled;
        offset = at;
        lines++;
      } else if (
        byte !== Byte.Space &&
        byte !== Byte.Comma &&
        byte !== Byte.Tab &&
        !(byte === Byte.CR && bytes[at] === Byte.LF)
      ) {
        break;
      }
    }
    cursor.pass(offset, lines);
    return accepted;
  }
}

/** A string that was copied from an exercise ends as a sentence does. */
function withoutFullStop(words: readonly Word[]): readonly Word[] {
  const last = words.at(-1);
  return last ? words.with(-1, { ...last, text: last.text.replace(/(?<=\d)[.。]$/, '') }) : words;
}

function pageNumber(word: Word): number {
  if (/^[-+]?\d/.test(word.text)) return count(word);
  throw new InputError(t('{0} is no page number; a comment begins with #', quoted(word)), word);
}
