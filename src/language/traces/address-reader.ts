import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import * as Byte from './ascii';
import type { Cursor } from './cursor';
import { VALGRIND_REMARK } from './line-kind';
import type { Batch, PageReader } from './page-reader';
import { checkFields, count, quoted, type Line, type Word } from './words';

/** No instruction touches more; it keeps one line from standing for millions of references. */
const MOST_ACCESS_BYTES = 65_536;
const ACCESS = /^(?:r|read|(w|write))$/i;
const LACKEY_ACCESS = /^(?:[il]|([sm]))$/i;

const HEX_VALUES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? Byte.NoDigit : value;
});

/** `0041f7a0 R` lines, and lackey's ` L 1fff000d80,8`. An access is one reference to each page that it touches. */
export class AddressReader implements PageReader {
  line = 0;
  /** The pages of the last access that are still to be given, and whether it wrote. */
  private nextPage = 0;
  private pagesLeft = 0;
  private writing = false;
  private readonly shift: number;

  /** `pageSize` is a power of two, below 2^31. */
  constructor(
    readonly cursor: Cursor,
    pageSize: number,
  ) {
    this.shift = Math.log2(pageSize);
  }

  read(batch: Batch): number {
    while (this.pagesLeft === 0) {
      const plain = this.readPlain(batch);
      if (plain > 0) return plain;
      const line = this.cursor.takeLine();
      if (!line) return 0;
      if (!VALGRIND_REMARK.test(line.text)) this.readAny(line);
    }
    this.pagesLeft--;
    batch.pages[0] = this.nextPage++;
    batch.writes[0] = Number(this.writing);
    return 1;
  }

  /** Takes lines as programs print them straight from the bytes, up to the first that needs more care. */
  private readPlain({ pages, writes }: Batch): number {
    const { cursor } = this;
    const shift = this.shift | 0;
    const pageSize = 1 << shift;
    const pagesPerHigh = 2 ** (32 - shift);
    const hexValues = HEX_VALUES;
    const bytes = cursor.plainBytes();
    let { offset } = cursor;
    let filled = 0;
    while (filled < pages.length && offset < bytes.length) {
      let at = offset;
      // Lackey begins a line with `I  `, ` L `, ` S ` or ` M `.
      const lackey =
        bytes[at] === Byte.Space
          ? (bytes[at + 1] ?? 0)
          : bytes[at] === Byte.I && bytes[at + 1] === Byte.Space
            ? Byte.I
            : 0;
      if (lackey !== 0) {
        if (bytes[at + 2] !== Byte.Space) break;
        at += 3;
      } else if (bytes[at] === Byte.Zero && ((bytes[at + 1] ?? 0) | Byte.LowerCase) === Byte.x) {
        at += 2;
      }

      const first = at;
      let high = 0;
      let low = 0;
      let byte = bytes[at++] ?? 0;
      for (
        let digit = hexValues[byte] ?? Byte.NoDigit;
        digit !== Byte.NoDigit;
        digit = hexValues[byte] ?? Byte.NoDigit
      ) {
        high = (high << 4) | (low >>> 28);
        low = (low << 4) | digit;
        byte = bytes[at++] ?? 0;
      }
      const digits = at - first - 1;
      const page = (high >>> 0) * pagesPerHigh + (low >>> shift);
      if (digits === 0 || digits > 16 || page > Number.MAX_SAFE_INTEGER) break;

      let write: boolean;
      if (lackey === 0) {
        const letter = (bytes[at++] ?? 0) | Byte.LowerCase;
        write = letter === Byte.w;
        if ((byte !== Byte.Space && byte !== Byte.Comma && byte !== Byte.Tab) || (!write && letter !== Byte.r)) break;
      } else {
        write = lackey === Byte.S || lackey === Byte.M;
        if (byte !== Byte.Comma || (!write && lackey !== Byte.I && lackey !== Byte.L)) break;
        let size = (bytes[at++] ?? 0) - Byte.Zero;
        if (size < 1 || size > 9) break;
        if (((bytes[at] ?? 0) - Byte.Zero) >>> 0 <= 9) size = size * 10 + (bytes[at++] ?? 0) - Byte.Zero;
        if ((low & (pageSize - 1)) + size > pageSize) break;
      }
      if (bytes[at] !== Byte.LF && (bytes[at] !== Byte.CR || bytes[++at] !== Byte.LF)) break;

      offset = at + 1;
      pages[filled] = page;
      writes[filled++] = write ? 1 : 0;
    }
    cursor.pass(offset, filled);
    if (filled > 0) this.line = cursor.line - 1;
    return filled;
  }

  private readAny(line: Line): void {
    const [first, second, third] = line.words;
    if (!first) return;
    const lackey = LACKEY_ACCESS.exec(first.text);
    const words = lackey ? 3 : 2;
    // Here a comma may well stand before zeros, so only the words are judged.
    checkFields({ ...line, text: '' }, words, words, lackey ? 'I|L|S|M ADDRESS,SIZE' : 'ADDRESS R|W');
    if (!second) return;
    const [address, access] = lackey || ACCESS.test(first.text) ? [second, first] : [first, second];
    const start = hexAddress(address);
    const kind = lackey ?? ACCESS.exec(access.text);
    if (!kind) throw new InputError(t('{0} is neither R nor W', quoted(access)), access);
    const shift = BigInt(this.shift);
    const lastPage = (start + BigInt(third ? accessBytes(third) - 1 : 0)) >> shift;
    if (lastPage > Number.MAX_SAFE_INTEGER) {
      throw new InputError(t('this address has a page number above 2^53; use a larger page size'), address);
    }
    this.line = line.number;
    this.nextPage = Number(start >> shift);
    this.pagesLeft = Number(lastPage) - this.nextPage + 1;
    this.writing = kind[1] !== undefined;
  }
}

function hexAddress(word: Word): bigint {
  const digits = /^(?:0x)?0*([\da-f]{1,16})$/i.exec(word.text)?.[1];
  if (digits) return BigInt(`0x${digits}`);
  throw new InputError(t('{0} is no hexadecimal address of at most 64 bits', quoted(word)), word);
}

function accessBytes(word: Word): number {
  const bytes = count(word);
  if (bytes >= 1 && bytes <= MOST_ACCESS_BYTES) return bytes;
  throw new InputError(t('an access has from 1 to {0} {0|byte|bytes}, not {1}', MOST_ACCESS_BYTES, bytes), word);
}
