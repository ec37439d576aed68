/**
 * The pointers that a student's code has for the heap of `mem_sbrk`. Usually they are simply addresses in RAM.
 *
 * CS:APP's memlib.c for 64 bits puts the heap at 0x800000000, and some correct solutions rely on that: they keep only
 * the low 32 bits of a pointer, as its offset in the heap. Our RAM does not reach so far. Such code gets a high heap:
 * its pointers have those values, and each is translated when it is used.
 */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { type Address, PAGE_SIZE, type ReadonlyMemory } from '../../machine/memory';
import { RAM_END } from './layout';

const HIGH_START = 0x8_0000_0000;

export class HeapPointers {
  /** From an address in RAM to its pointer. */
  private readonly distance: number;
  /** An access just before the heap is translated too, so that its message can say where it went. */
  private readonly lowest: Address;

  constructor(
    private readonly start: Address,
    readonly isHigh: boolean,
  ) {
    this.distance = isHigh ? HIGH_START - start : 0;
    this.lowest = start - PAGE_SIZE;
  }

  /** Anything that does not point into the heap stays as it is. */
  toAddress(pointer: number): Address {
    return this.isInHeap(pointer - this.distance) ? pointer - this.distance : pointer;
  }

  toPointer(address: Address): number {
    return this.isInHeap(address) ? address + this.distance : address;
  }

  /** `ram` as the code sees it. */
  seenByCode(ram: ReadonlyMemory): ReadonlyMemory {
    if (!this.isHigh) return ram;
    return {
      covers: (pointer, length) => ram.covers(this.toAddress(pointer), length),
      read8: (pointer) => ram.read8(this.toAddress(pointer)),
      read16: (pointer) => ram.read16(this.toAddress(pointer)),
      read32: (pointer) => ram.read32(this.toAddress(pointer)),
    };
  }

  /** Explains why the code's pointers differ from the addresses that we show, if they do. */
  notes(): string[] {
    if (!this.isHigh) return [];
    return [
      t(
        "In your C, the heap begins at {0}, as in CS:APP's memlib.c for 64 bits. Labs, views and messages show that address as {1}.",
        hex(HIGH_START),
        hex(this.start),
      ),
    ];
  }

  private isInHeap(address: Address): boolean {
    return address >= this.lowest && address < RAM_END;
  }
}
