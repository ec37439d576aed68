import { byteSize } from '../../base/format';
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { fold } from '../fold';
import * as Byte from './ascii';
import { PIECE_BYTES, type Pieces } from './pieces';
import { blankComments, splitLine, type Line } from './words';

const NO_BYTES = new Uint8Array(0);

/**
 * A position in an input. `takeLine` reads any line; for speed, a reader may instead take plain lines straight
 * from `plainBytes`, and then `pass` them.
 */
export class Cursor {
  line = 1;
  /** In the present piece. */
  offset = 0;
  private pieceStart = 0;
  /** The columns of this line that lay in earlier pieces. */
  private columnsBefore = 0;
  private commentLine = 0;

  constructor(
    private readonly pieces: Pieces,
    /** Everything before it, such as a title, reads as blank. */
    private readonly start: Place = { line: 1, column: 1 },
  ) {}

  /** How much of the input has been read, from 0 to 1; undefined for a pipe. */
  get progress(): number | undefined {
    const { size } = this.pieces.source;
    return size === undefined ? undefined : Math.min(1, (this.pieceStart + this.offset) / Math.max(1, size));
  }

  /** The present piece, which has whole lines from `offset` on. It is empty where `takeLine` must be used. */
  plainBytes(inParts = false): Uint8Array {
    const piece = this.piece();
    const { line, start, columnsBefore } = this;
    const started = line > start.line || (line === start.line && columnsBefore >= start.column - 1);
    const whole = piece?.ending === 'line' || (inParts && piece?.ending === 'separator');
    return started && whole && this.commentLine === 0 ? piece.bytes : NO_BYTES;
  }

  /** Moves on to `offset`, which is `lines` line ends further on in the present piece. */
  pass(offset: number, lines: number, columns = offset - this.offset - 1): void {
    if (lines === 0) return;
    const goesOn = this.pieces.at(this.pieceStart)?.ending !== 'line';
    this.columnsBefore = goesOn ? this.columnsBefore + columns : 0;
    if (!goesOn) this.line += lines;
    this.offset = offset;
  }

  /** The next line that has words. */
  takeWords(): Line | undefined {
    let line = this.takeLine();
    while (line?.words.length === 0) line = this.takeLine();
    return line;
  }

  /** The next line, or undefined at the end. With `inParts`, a very long line comes in several. */
  takeLine(inParts = false): Line | undefined {
    const { line, columnsBefore, start } = this;
    const raw = this.takeText(inParts);
    if (raw === undefined) {
      if (this.commentLine === 0) return undefined;
      throw new InputError(t('this comment is never closed with */'), { line: this.commentLine, column: 1 });
    }
    const folded = fold(raw);
    const text = this.withoutComments(folded, line);
    if (this.line === line && text !== folded) throw tooLong(line);
    const skipped = line === start.line ? Math.max(0, start.column - 1 - columnsBefore) : 0;
    return splitLine(line < start.line ? '' : text.slice(skipped).padStart(text.length), line, columnsBefore + 1);
  }

  /** The next line just as it was written. */
  takeText(inParts = false): string | undefined {
    const piece = this.piece();
    if (!piece) return undefined;
    const { bytes, ending } = piece;
    if (ending === 'anywhere' || (ending === 'separator' && !inParts)) throw tooLong(this.line);
    let end = this.offset;
    while (bytes[end] !== Byte.LF && bytes[end] !== Byte.CR) end++;
    const text = this.decode(this.offset, end);
    this.pass(end + (bytes[end] === Byte.CR && bytes[end + 1] === Byte.LF ? 2 : 1), 1, text.length);
    return text;
  }

  private piece() {
    const piece = this.pieces.at(this.pieceStart);
    if (!piece || this.offset < piece.bytes.length) return piece;
    this.pieceStart = piece.next;
    this.offset = 0;
    return this.pieces.at(this.pieceStart);
  }

  private decode(from: number, to: number): string {
    try {
      return this.pieces.text(from, to);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, { line: this.line, column: 1 }) : error;
    }
  }

  private withoutComments(raw: string, line: number): string {
    const { text, open } = blankComments(raw, this.commentLine !== 0);
    this.commentLine = open ? this.commentLine || line : 0;
    return text;
  }
}

function tooLong(line: number): InputError {
  return new InputError(t('this line is longer than {0}', byteSize(PIECE_BYTES)), { line, column: 1 });
}
