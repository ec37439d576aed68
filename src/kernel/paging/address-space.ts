import { PAGE_SIZE, type Address } from '../../machine/memory';
import type { Mmu } from '../../translation/mmu';
import {
  LARGE_PAGE_SIZE,
  PRESENT,
  directoryIndex,
  frameOf,
  hasTable,
  pdeAddress,
  pteAddress,
} from '../../translation/page-format';
import { walkTables } from '../../translation/walk';
import type { Ram } from '../../machine/ram';
import { FLAGS, KERNEL_BASE, toPTE } from './layout';

/** How the kernel reads and writes the page tables. Each change also drops the affected entries from the TLB. */
export class AddressSpace {
  constructor(
    private readonly ram: Ram,
    private readonly mmu: Mmu,
  ) {}

  pde(address: Address): number {
    return this.ram.read32(pdeAddress(this.mmu.tables.root, address));
  }

  /** 0 where there is no table. */
  pte(address: Address): number {
    const pde = this.pde(address);
    return this.hasTable(pde) ? this.ram.read32(pteAddress(pde, address)) : 0;
  }

  /** The physical address that the page tables give for `address`. The TLB is not used. */
  physical(address: Address): Address | undefined {
    return address >>> 0 === address ? walkTables(this.mmu.tables, address).physical : undefined;
  }

  hasTable(pde: number): boolean {
    return hasTable(pde, this.mmu.scheme);
  }

  needsTable(address: Address): boolean {
    return !(this.pde(address) & PRESENT);
  }

  /** False where a lab has made the PDE a 4 MiB page, or pointed it outside RAM. */
  canMap(address: Address): boolean {
    const pde = this.pde(address);
    return this.needsTable(address) || (this.hasTable(pde) && this.ram.covers(frameOf(pde), PAGE_SIZE));
  }

  setPde(address: Address, value: number): void {
    this.ram.write32(pdeAddress(this.mmu.tables.root, address), value);
    this.mmu.invalidate(toPTE(address));
  }

  /** Zeroes `frame` and makes it the page table of `address`. */
  addTable(address: Address, frame: Address): void {
    this.ram.fill(frame, 0, PAGE_SIZE);
    this.setPde(address, frame + FLAGS);
  }

  /** Where there is no table, only the TLB changes. */
  setPte(address: Address, value: number): void {
    const pde = this.pde(address);
    if (this.hasTable(pde)) this.ram.write32(pteAddress(pde, address), value >>> 0);
    this.mmu.invalidate(address);
    if (directoryIndex(address) === directoryIndex(KERNEL_BASE)) this.mmu.invalidate(address - KERNEL_BASE);
  }

  /**
   * PDE 0 shares its table with PDE 768, so a low address is another name for a kernel address.
   * Returns the kernel address.
   */
  canonical(address: Address): Address {
    const shared =
      address < LARGE_PAGE_SIZE &&
      this.hasTable(this.pde(0)) &&
      frameOf(this.pde(0)) === frameOf(this.pde(KERNEL_BASE));
    return shared ? address + KERNEL_BASE : address;
  }
}

/** One address for each PDE that the range from `start` to `end` needs. */
export function directorySlots(start: Address, end: Address): Address[] {
  const slots: Address[] = [];
  for (let address = start; address < end; address = (directoryIndex(address) + 1) * LARGE_PAGE_SIZE)
    slots.push(address);
  return slots;
}
