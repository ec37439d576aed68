import { PAGE_SIZE, type Address, type ReadonlyMemory } from '../../machine/memory';
import { frameOf, inFirstPage, pageOffset } from '../../translation/page-format';
import type { Paging } from './paging';

/** Virtual memory for views and checks: no fault, no TLB, no accessed bit. It reads evicted pages in swap. */
export class VirtualView implements ReadonlyMemory {
  constructor(private readonly paging: Paging) {}

  covers(address: Address, length: number): boolean {
    for (let at = address; at < address + length; at = frameOf(at) + PAGE_SIZE) {
      const physical = this.physical(at);
      if (physical === undefined ? !this.isReserved(at) : !this.paging.ram.covers(physical, 1)) return false;
    }
    return true;
  }

  read8(address: Address): number {
    const { ram, space, pager } = this.paging;
    const physical = this.physical(address);
    if (physical !== undefined) return ram.read8(physical);
    return this.isReserved(address) ? (pager.swap.read(space.canonical(address) >>> 12)[pageOffset(address)] ?? 0) : 0;
  }

  read16(address: Address): number {
    return this.read8(address) | (this.read8(address + 1) << 8);
  }

  read32(address: Address): number {
    const physical = inFirstPage(address, 4) === 4 ? this.physical(address) : undefined;
    if (physical !== undefined) return this.paging.ram.read32(physical);
    return this.read16(address) + this.read16(address + 2) * 0x10000;
  }

  /** Where an address lies in RAM now. A resident page is found even while it has no PTE. */
  physical(address: Address): Address | undefined {
    const { space, pager } = this.paging;
    const mapped = space.physical(address);
    if (mapped !== undefined || !this.isReserved(address)) return mapped;
    const resident = pager.residents.find(space.canonical(address));
    return resident && resident.frame + pageOffset(address);
  }

  private isReserved(address: Address): boolean {
    const { space, pager } = this.paging;
    return address >= 0 && pager.reserved.at(space.canonical(address)) !== undefined;
  }
}
