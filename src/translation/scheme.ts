/**
 * A paging scheme as data.
 *
 *   address   | index of level 0 | index of level 1 | ... | offset |
 *   entry     | frame number | flags |
 */
import type { Address } from '../machine/memory';

/** The flags that every scheme has. They are at the same bits as on the i386. */
export const PRESENT = 0x1;
export const WRITABLE = 0x2;
export const ACCESSED = 0x20;
export const DIRTY = 0x40;

/** How an entry above the last level maps one large page, in place of a table. */
export interface LargePages {
  /** The bit that says so. */
  readonly flag: number;
  /** With any of these bits set, the walk faults. */
  readonly reserved: number;
  /** These bits of the entry, times `highScale`, are the top of the physical address. */
  readonly highBits: number;
  readonly highScale: number;
}

/** Plain JSON, so that a snapshot can carry it. */
export interface Scheme {
  /** A textbook's tables are not in RAM, and their entries have no layout that a student needs to know. */
  readonly name: 'i386' | 'textbook';
  readonly pageSize: number;
  /** The bits of each level's index, from the top table down. */
  readonly levels: readonly number[];
  readonly entrySize: number;
  /** An entry is its frame number times this power of two, plus its flags. */
  readonly frameUnit: number;
  readonly largePages?: LargePages;
  /** Whether its problem is written in decimal, so that messages should be too. */
  readonly decimal?: boolean;
}

/** `2 ** bits` is slow where `bits` is a variable. */
const POWERS_OF_TWO = Float64Array.from({ length: 54 }, (_, bits) => 2 ** bits);

export const entriesAt = ({ levels }: Scheme, level: number): number => POWERS_OF_TWO[levels[level] ?? 0] ?? 1;

export const lastLevel = ({ levels }: Scheme): number => levels.length - 1;

/** How many pages one entry of this level covers. */
export function pagesUnder({ levels }: Scheme, level: number): number {
  let bits = 0;
  for (let below = level + 1; below < levels.length; below++) bits += levels[below] ?? 0;
  return POWERS_OF_TWO[bits] ?? 1;
}

export const bytesUnder = (scheme: Scheme, level: number): number => pagesUnder(scheme, level) * scheme.pageSize;

export const pageCount = (scheme: Scheme): number => pagesUnder(scheme, -1);

/** One past the highest virtual address. */
export const addressLimit = (scheme: Scheme): number => bytesUnder(scheme, -1);

export const pageOf = ({ pageSize }: Scheme, address: Address): number => Math.floor(address / pageSize);

/** Undefined where the page size is not a power of two, as in a problem with pages of 1,000 bytes. */
export function offsetBits({ pageSize }: Scheme): number | undefined {
  const bits = POWERS_OF_TWO.indexOf(pageSize);
  return bits < 0 ? undefined : bits;
}

/** Names one entry among all those of its level: its index, with the indexes above it in front. */
export const keyOf = (scheme: Scheme, level: number, address: Address): number =>
  Math.floor(address / bytesUnder(scheme, level));

export const indexesOf = (scheme: Scheme, address: Address): number[] =>
  scheme.levels.map((_, level) => keyOf(scheme, level, address) % entriesAt(scheme, level));

export const flagsOf = ({ frameUnit }: Scheme, entry: number): number => entry & (frameUnit - 1);

export const frameNumberOf = (scheme: Scheme, entry: number): number => Math.floor(entry / scheme.frameUnit);

export const makeEntry = ({ frameUnit }: Scheme, frame: number, flags: number): number => frame * frameUnit + flags;

/** `entry | flags`, for an entry that may be wider than 32 bits. */
export const withFlags = (entry: number, flags: number): number => entry + (flags & ~entry);

export const withoutFlags = (entry: number, flags: number): number => entry - (flags & entry);

export const isLarge = (scheme: Scheme, level: number, entry: number): boolean =>
  (entry & (scheme.largePages?.flag ?? 0)) !== 0 && level < lastLevel(scheme);

export const hasReservedBit = (scheme: Scheme, level: number, entry: number): boolean =>
  isLarge(scheme, level, entry) && (entry & (scheme.largePages?.reserved ?? 0)) !== 0;

/** The physical address of the table, the frame or the large page that an entry points at. */
export function targetOf(scheme: Scheme, level: number, entry: number): Address {
  const { largePages, pageSize } = scheme;
  const address = frameNumberOf(scheme, entry) * pageSize;
  if (!largePages || !isLarge(scheme, level, entry)) return address;
  return address - (address % bytesUnder(scheme, level)) + (entry & largePages.highBits) * largePages.highScale;
}
