import type { Address } from '../machine/memory';
import type { ByteReader } from './byte-reader';

export interface CodeSymbol {
  readonly name: string;
  readonly address: Address;
  /** 0 for a label in assembly code. */
  readonly size: number;
  readonly isCode: boolean;
  readonly isGlobal: boolean;
}

/** A file of compiled code: an ELF file or a WebAssembly module. */
export interface Container {
  readonly symbols: readonly CodeSymbol[];
  /** Whether a pointer to a function holds its address. In WebAssembly it holds an index into a table. */
  readonly hasCodePointers?: boolean;
  /** A new reader for a section such as `.debug_info`. One that is missing or damaged is empty. */
  section(name: string): ByteReader;
  /** Where a section is loaded, in a container that loads them. */
  addressOf?(section: string): Address | undefined;
}

/** The code from `start` up to `end`. In WebAssembly, a code address is an offset in the code section. */
export interface CodeRange {
  readonly start: Address;
  readonly end: Address;
}

export function holds({ start, end }: CodeRange, address: Address): boolean {
  return address >= start && address < end;
}

/** Linkers give what they dropped the address 0 or 1 (GNU ld), or -1 or -2 (lld and wasm-ld). */
export function isDropped(address: Address): boolean {
  return address <= 1 || address >= 0xfffffffe;
}
