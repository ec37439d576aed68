/**
 * Most allocators put a word with the block's size and a flag before each payload. Those words lead through the heap.
 *
 *   | size, flag | payload ... | size, flag | payload ... | 0
 *   <------- size ------------>
 */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Address, ReadonlyMemory } from '../../machine/memory';
import type { RecordLayout } from '../../model/allocator-state';

/** A block takes `((word & mask) >>> shift) * unit + extra` bytes. */
export interface SizeCode {
  /** How far the word lies before the payload. */
  readonly offset: number;
  readonly mask: number;
  readonly shift: number;
  readonly unit: number;
  readonly extra: number;
}

export interface SizeWords extends SizeCode {
  /** How far the first block's word lies from the start of the heap. */
  readonly first: number;
  /** The bit that tells a used block from a free one, and its value in a used one. */
  readonly flag: { readonly mask: number; readonly used: number };
  /** Whether a free block, and a used one, ends with a copy of its size. */
  readonly footers: { readonly free: boolean; readonly used: boolean };
  /** How far from a free block's size word it keeps pointers to other free blocks. */
  readonly links: readonly number[];
  /** The fields at the start of a free block, and of a used one. */
  readonly holeLayout: RecordLayout;
  readonly headerLayout: RecordLayout;
}

export interface WalkedBlock {
  /** The address of its size word. */
  readonly start: Address;
  readonly size: number;
  readonly word: number;
}

/** A word that cannot be right. `objection` is a clause that follows "but". */
export interface BadSize {
  readonly address: Address;
  readonly value: number;
  readonly objection: string;
}

export interface Walk {
  readonly blocks: readonly WalkedBlock[];
  /** Why it ended before the end of the heap. */
  readonly broken?: BadSize;
}

/** What may follow the last block: an epilogue, and padding. */
const TAIL = 24;

export function sizeIn(word: number, { mask, shift, unit, extra }: SizeCode): number {
  const count = (word & mask) >>> shift;
  return count === 0 ? 0 : count * unit + extra;
}

export function isUsed({ word }: WalkedBlock, { flag }: Pick<SizeWords, 'flag'>): boolean {
  return (word & flag.mask) >>> 0 === flag.used;
}

export function walk(memory: ReadonlyMemory, code: SizeCode, from: Address, end: Address): Walk {
  const blocks: WalkedBlock[] = [];
  for (let start = from; start + code.offset < end;) {
    const word = memory.read32(start);
    const size = sizeIn(word, code);
    const left = end - start;
    if (size === 0 && left <= TAIL) break;
    if (size === 0 || size > left || size % 4 !== 0) {
      const objection =
        size > left
          ? t('only {0} {0|byte|bytes} of the heap {0|is|are} left', hex(left))
          : size === 0
            ? t('a size of 0 marks the end of the heap, and the heap has {0} more {0|byte|bytes}', hex(left))
            : t('that size is not a whole number of words');
      return { blocks, broken: { address: start, value: word, objection } };
    }
    blocks.push({ start, size, word });
    start += size;
  }
  return { blocks };
}

/** Where a block's footer lies, if it has one. */
export function footerOf({ start, size }: WalkedBlock, { offset }: SizeCode): Address {
  return start + size - offset;
}
