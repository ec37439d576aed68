/** The scheme of a textbook's problem: any page size, and any levels. */
import { hex } from '../base/format';
import { offsetBits, type Scheme } from './scheme';

/** In an entry above the last level: nobody said where its table lies, so its frame number means nothing. */
export const UNPLACED = 0x4;

const FRAME_UNIT = 0x100;

/** With these, every address and every entry is an exact number. */
export const MOST_ADDRESS_BITS = 48;
export const MOST_ENTRY_BYTES = 16;
export const PHYSICAL_LIMIT = 2 ** 52;
export const frameLimit = ({ pageSize }: Scheme): number => Math.min(2 ** 44, Math.floor(PHYSICAL_LIMIT / pageSize));

export function textbookScheme(
  pageSize: number,
  levels: readonly number[],
  entrySize: number,
  decimal: boolean,
): Scheme {
  return Object.freeze({
    name: 'textbook',
    pageSize,
    levels: [...levels],
    entrySize,
    frameUnit: FRAME_UNIT,
    largePages: undefined,
    decimal,
  });
}

/** Hexadecimal shows the parts of an address only where the page size is a power of two. */
export const writerFor = (scheme: Scheme, inHex = !scheme.decimal): ((value: number) => string) =>
  inHex && offsetBits(scheme) !== undefined ? (value) => hex(value) : String;
