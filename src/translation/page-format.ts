/**
 * The i386's scheme, and its names for the parts of it.
 *
 *   address   | directory index: 10 | table index: 10 | offset: 12 |
 *   entry     | frame: 20 | available: 3 | G | PS | D | A | PCD | PWT | U/S | R/W | P |
 *   4 MiB PDE | frame: 10 | reserved: 1 | address bits 39-32: 8 | PAT | available: 3 | G | PS = 1 | ... | P |
 */
import { PAGE_SIZE, type Address, type Memory, type ReadonlyMemory } from '../machine/memory';
import { PRESENT, WRITABLE, isLarge, type Scheme } from './scheme';
import { walkTables, type Lookup, type PageWalk, type Tables } from './walk';

export { ACCESSED, DIRTY, PRESENT, WRITABLE } from './scheme';
export const USER_ACCESS = 0x4;
/** In a PDE, while CR4.PSE is set: it maps a 4 MiB page itself, and has no table. */
export const LARGE = 0x80;
export const CR4_PSE = 0x10;

export const TABLE_ENTRIES = 1024;
export const LARGE_PAGE_SIZE = 0x400000;
export const ADDRESS_SPACE = 2 ** 32;

/** With CR4.PSE clear, the CPU ignores the PS bit. */
export const I386_WITHOUT_PSE: Scheme = Object.freeze({
  name: 'i386',
  pageSize: PAGE_SIZE,
  levels: [10, 10],
  entrySize: 4,
  frameUnit: PAGE_SIZE,
  largePages: undefined,
  decimal: undefined,
});

export const I386: Scheme = Object.freeze({
  ...I386_WITHOUT_PSE,
  largePages: { flag: LARGE, reserved: 0x200000, highBits: 0x1fe000, highScale: 2 ** 19 },
});

export const schemeUnder = (cr4: number): Scheme => (cr4 & CR4_PSE ? I386 : I386_WITHOUT_PSE);

export const directoryIndex = (address: Address): number => address >>> 22;
export const tableIndex = (address: Address): number => (address >>> 12) & 0x3ff;
export const pageOffset = (address: Address): number => address & 0xfff;

/** The frame, or the page table, that an entry points at. */
export const frameOf = (entry: number): Address => (entry & ~0xfff) >>> 0;

export const hasTable = (pde: number, scheme = I386): boolean => (pde & PRESENT) !== 0 && !isLarge(scheme, 0, pde);

export const isReadOnly = (entry: number): boolean => (entry & (PRESENT | WRITABLE)) === PRESENT;

/** The physical address of the PDE that translates `address`. */
export const pdeAddress = (cr3: Address, address: Address): Address => frameOf(cr3) + 4 * directoryIndex(address);

/** The physical address of its PTE, in the table that `pde` points at. */
export const pteAddress = (pde: number, address: Address): Address => frameOf(pde) + 4 * tableIndex(address);

/** How many of `length` bytes at `address` lie in its page. */
export const inFirstPage = (address: Address, length: number): number =>
  Math.min(length, PAGE_SIZE - pageOffset(address));

/** The i386's tables in physical memory. */
export class RamTables implements Tables {
  constructor(
    private readonly ram: Memory,
    readonly root: Address,
    readonly scheme: Scheme,
  ) {}

  read(address: Address): number {
    return this.ram.read32(address);
  }

  write({ address }: Lookup, value: number): void {
    this.ram.write32(address, value);
  }
}

/** A walk, in the i386's words. */
export interface Walk {
  readonly pdeAddress: Address;
  readonly pde: number;
  /** Absent where the PDE has no table. */
  readonly pteAddress?: Address;
  readonly pte?: number;
  /** Absent where the walk faults. */
  readonly physical?: Address;
}

export function inI386Words({ path, last, physical }: PageWalk): Walk {
  const [pde = last, pte] = path;
  return { pdeAddress: pde.address, pde: pde.value, pteAddress: pte?.address, pte: pte?.value, physical };
}

/** Follows the tables in physical `memory` as the CPU would, but changes no bit. */
export function walk(memory: Pick<ReadonlyMemory, 'read32'>, cr3: Address, address: Address, cr4 = CR4_PSE): Walk {
  const tables = { scheme: schemeUnder(cr4), root: frameOf(cr3), read: (at: Address) => memory.read32(at) };
  return inI386Words(walkTables(tables, address >>> 0));
}
