/**
 * 32-bit paging, as the i386 defines it.
 *
 *   address   | directory index: 10 | table index: 10 | offset: 12 |
 *   entry     | frame: 20 | available: 3 | G | PS | D | A | PCD | PWT | U/S | R/W | P |
 */
import type { Address, ReadonlyMemory } from '../machine/memory';

export const PRESENT = 0x1;
export const WRITABLE = 0x2;
export const USER_ACCESS = 0x4;
export const ACCESSED = 0x20;
export const DIRTY = 0x40;
/** In a PDE: it maps a 4 MiB page itself, and has no table. */
export const LARGE = 0x80;

export const TABLE_ENTRIES = 1024;
export const LARGE_PAGE_SIZE = 0x400000;
export const ADDRESS_SPACE = 2 ** 32;

export const directoryIndex = (address: Address): number => address >>> 22;
export const tableIndex = (address: Address): number => (address >>> 12) & 0x3ff;
export const pageOffset = (address: Address): number => address & 0xfff;

/** The frame, or the page table, that an entry points at. */
export const frameOf = (entry: number): Address => (entry & ~0xfff) >>> 0;

/** The 4 KiB frame that holds `address` inside a 4 MiB page. */
export const frameInLargePage = (pde: number, address: Address): Address =>
  ((pde & 0xffc00000) | (address & 0x3ff000)) >>> 0;

export const hasTable = (pde: number): boolean => (pde & (PRESENT | LARGE)) === PRESENT;

export const isReadOnly = (entry: number): boolean => (entry & (PRESENT | WRITABLE)) === PRESENT;

/** The physical address of the PDE that translates `address`. */
export const pdeAddress = (cr3: Address, address: Address): Address => frameOf(cr3) + 4 * directoryIndex(address);

/** The physical address of its PTE, in the table that `pde` points at. */
export const pteAddress = (pde: number, address: Address): Address => frameOf(pde) + 4 * tableIndex(address);

/** Every step of one translation. */
export interface Walk {
  readonly pdeAddress: Address;
  readonly pde: number;
  /** Absent where the PDE has no table. */
  readonly pteAddress?: Address;
  readonly pte?: number;
  /** Absent where nothing is mapped. */
  readonly physical?: Address;
}

/** Follows the tables in physical `memory` as the CPU would, but changes no bit. */
export function walk(memory: Pick<ReadonlyMemory, 'read32'>, cr3: Address, address: Address): Walk {
  const pdeAt = pdeAddress(cr3, address);
  const pde = memory.read32(pdeAt);
  if (!(pde & PRESENT)) return { pdeAddress: pdeAt, pde };
  if (pde & LARGE) return { pdeAddress: pdeAt, pde, physical: frameInLargePage(pde, address) + pageOffset(address) };
  const pteAt = pteAddress(pde, address);
  const pte = memory.read32(pteAt);
  if (!(pte & PRESENT)) return { pdeAddress: pdeAt, pde, pteAddress: pteAt, pte };
  return { pdeAddress: pdeAt, pde, pteAddress: pteAt, pte, physical: frameOf(pte) + pageOffset(address) };
}
