export type Address = number;

export const PAGE_SIZE = 4096;

/** Little-endian bytes. Reading has no effect on the machine. */
export interface ReadonlyMemory {
  /** Whether all of these bytes exist. A byte that does not exist reads as 0. */
  covers(address: Address, length: number): boolean;
  read8(address: Address): number;
  read16(address: Address): number;
  read32(address: Address): number;
}

/** Reads 32-bit words below `byteLength`. What lies beyond that is 0. */
export interface Words extends Pick<DataView, 'byteLength' | 'getUint32'> {
  /** Only where a read has no effect. A read through the MMU sets accessed bits, and can fault. */
  readonly getUint8?: DataView['getUint8'];
}

export interface Memory extends ReadonlyMemory {
  /** Direct access to the bytes, for memory without address translation. It is valid until the next write. */
  readonly words?: Words;
  write8(address: Address, value: number): void;
  write16(address: Address, value: number): void;
  write32(address: Address, value: number): void;
  fill(address: Address, byte: number, length: number): void;
  /** Like C's memmove. */
  copy(to: Address, from: Address, length: number): void;
}

/** The quickest way to read many words of `memory` in a row. */
export function wordsOf(memory: Memory): Words {
  return memory.words ?? { byteLength: Infinity, getUint32: (address) => memory.read32(address) };
}

export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((word, byte) => word * 256 + byte, 0);
}
