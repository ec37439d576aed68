/** Cuts an input into pieces that end at a line end, so that a reader never meets half a line. */
import { detectEncoding, type Encoding } from '../decode';
import * as Byte from './ascii';
import type { ByteSource } from './byte-source';

export const PIECE_BYTES = 256 * 1024;
const SEPARATORS = [Byte.Space, Byte.Comma, Byte.Tab];

export interface Piece {
  /** UTF-8 or GBK, which both encode ASCII unchanged. The last byte is a line end, added if necessary. */
  readonly bytes: Uint8Array;
  /** Where the next piece starts in the input. */
  readonly next: number;
  /** A line longer than a piece is cut at a separator, or anywhere if it has none. It continues in the next piece. */
  readonly ending: 'line' | 'separator' | 'anywhere';
}

/** It is frozen, so a checkpoint leaves the buffers out; a reader's own state is only its position. */
export class Pieces {
  private readonly encoding: Encoding;
  private readonly unitBytes: 1 | 2;
  private readonly cache: { start: number; piece?: Piece; decoder?: TextDecoder } = { start: -1 };

  constructor(readonly source: ByteSource) {
    const head = source.read(0, PIECE_BYTES, 2);
    this.encoding = detectEncoding(head, head.length === source.size);
    this.unitBytes = this.encoding.startsWith('utf-16') ? 2 : 1;
    Object.freeze(this);
  }

  /** The piece that begins at `start`; undefined at the end of the input. */
  at(start: number): Piece | undefined {
    if (this.cache.start !== start) Object.assign(this.cache, { piece: this.cut(start), start, decoder: undefined });
    return this.cache.piece;
  }

  /**
   * Part of the latest piece as text. A long file may show its encoding only late, so it is detected for each piece.
   */
  text(from: number, to: number): string {
    const bytes = this.cache.piece?.bytes ?? new Uint8Array(0);
    const part = Buffer.from(bytes.buffer, bytes.byteOffset + from, to - from);
    if (part.every((byte) => byte < 0x80)) return part.toString('latin1');
    this.cache.decoder ??= new TextDecoder(this.unitBytes === 2 ? 'utf-8' : detectEncoding(bytes, true));
    return this.cache.decoder.decode(part).replace(/^\ufeff/, '');
  }

  private cut(start: number): Piece | undefined {
    for (let least = 1; ;) {
      const raw = this.source.read(start, PIECE_BYTES, least);
      if (raw.length === 0) return undefined;
      if (raw.length < least) return this.piece(start, raw, raw.length, 'line');
      const units = Math.floor(raw.length / this.unitBytes);
      // A last CR may be half of a CRLF.
      const lineEnd = this.endOfLast(raw, this.unit(raw, units - 1) === Byte.CR ? units - 1 : units, [
        Byte.LF,
        Byte.CR,
      ]);
      if (lineEnd > 0) return this.piece(start, raw, lineEnd, 'line');
      if (raw.length === PIECE_BYTES) {
        const separator = this.endOfLast(raw, units, SEPARATORS);
        return this.piece(start, raw, separator || raw.length, separator ? 'separator' : 'anywhere');
      }
      least = raw.length + 1;
    }
  }

  private piece(start: number, raw: Uint8Array, length: number, ending: Piece['ending']): Piece {
    const part = raw.subarray(0, length);
    const text = this.unitBytes === 1 ? part : Buffer.from(new TextDecoder(this.encoding).decode(part));
    const last = text.at(-1);
    const bytes = last === Byte.LF || last === Byte.CR ? text : Buffer.concat([text, Uint8Array.of(Byte.LF)]);
    // Always the same class, which keeps the readers' loops fast.
    return { bytes: new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), next: start + length, ending };
  }

  /** The offset just past the last of the first `units` that is one of `wanted`, or 0. */
  private endOfLast(raw: Uint8Array, units: number, wanted: readonly number[]): number {
    for (let index = units - 1; index >= 0; index--) {
      if (wanted.includes(this.unit(raw, index))) return (index + 1) * this.unitBytes;
    }
    return 0;
  }

  private unit(raw: Uint8Array, index: number): number {
    if (this.unitBytes === 1) return raw[index] ?? 0;
    const [first = 0, second = 0] = raw.subarray(index * 2, index * 2 + 2);
    return this.encoding === 'utf-16le' ? first | (second << 8) : (first << 8) | second;
  }
}
