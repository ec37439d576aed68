import type { Address, Memory, ReadonlyMemory } from '../../machine/memory';
import type { Access, Mmu } from '../../translation/mmu';
import { frameOf, inFirstPage } from '../../translation/page-format';
import { demand } from './demand';
import { outsideAddressSpace, refusedAccess } from './fault-errors';
import { KERNEL_BASE } from './layout';
import { narrator } from './mmu-story';
import type { Owner, Paging } from './paging';

/** A longer copy goes through a buffer of this size, piece by piece. */
const COPY_BYTES = 16 * 1024 * 1024;

/**
 * Memory as the CPU reaches it. An access is one reference to each page that it touches.
 * It finishes one page before it starts the next, so one frame is enough for any access.
 */
export class VirtualMemory implements Memory {
  constructor(
    private readonly paging: Paging,
    private readonly mmu: Mmu,
    private readonly view: ReadonlyMemory,
    private readonly owners: Readonly<Record<Owner['name'], Owner>>,
    /** Whether Step Into shows each translation. It always shows page faults. */
    private readonly narrated: boolean,
  ) {}

  covers(address: Address, length: number): boolean {
    return this.view.covers(address, length);
  }

  read8(address: Address): number {
    return this.paging.ram.read8(this.reach(address, 'read'));
  }

  read16(address: Address): number {
    return new DataView(this.read(address, 2).buffer).getUint16(0, true);
  }

  read32(address: Address): number {
    if (inFirstPage(address, 4) === 4) return this.paging.ram.read32(this.reach(address, 'read'));
    return new DataView(this.read(address, 4).buffer).getUint32(0, true);
  }

  write8(address: Address, value: number): void {
    this.paging.ram.write8(this.reach(address, 'write'), value);
  }

  write16(address: Address, value: number): void {
    this.write(address, Uint8Array.of(value, value >>> 8));
  }

  write32(address: Address, value: number): void {
    if (inFirstPage(address, 4) === 4) this.paging.ram.write32(this.reach(address, 'write'), value);
    else this.write(address, Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24));
  }

  fill(address: Address, byte: number, length: number): void {
    this.eachPage(address, length, 'write', (physical, _, count) => this.paging.ram.fill(physical, byte, count));
  }

  copy(to: Address, from: Address, length: number): void {
    for (let done = 0; done < length; done += COPY_BYTES) {
      const count = Math.min(COPY_BYTES, length - done);
      const offset = to > from ? length - done - count : done;
      this.write(to + offset, this.read(from + offset, count));
    }
  }

  private read(address: Address, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.eachPage(address, length, 'read', (physical, done, count) =>
      bytes.set(this.paging.ram.read(physical, count), done),
    );
    return bytes;
  }

  private write(address: Address, bytes: Uint8Array): void {
    this.eachPage(address, bytes.length, 'write', (physical, done, count) =>
      this.paging.ram.write(physical, bytes.subarray(done, done + count)),
    );
  }

  private eachPage(
    address: Address,
    length: number,
    access: Access,
    act: (physical: Address, done: number, count: number) => void,
  ): void {
    demand(this.paging, this.mmu, address, length, access);
    for (let done = 0, count: number; done < length; done += count) {
      count = inFirstPage(address + done, length - done);
      act(this.reach(address + done, access), done, count);
    }
  }

  /** One reference: the MMU translates, and if it faults, the pager brings the page in and the MMU tries again. */
  private reach(address: Address, access: Access): Address {
    const { paging, mmu } = this;
    const { context, space, pager } = paging;
    const write = access === 'write';
    if (address >>> 0 !== address) throw outsideAddressSpace(address, access);
    pager.residents.heedEdits();

    const tell = this.narrated && context.observer ? narrator(context.observer, mmu.scheme) : undefined;
    const canonical = space.canonical(address);
    let physical = mmu.translate(address, access, tell);
    const faulted = typeof physical === 'string';
    if (faulted) {
      demand(paging, mmu, address, 1, access);
      pager.pageIn(frameOf(canonical), write);
      physical = mmu.retry(address, access, tell);
    }
    if (typeof physical === 'string') throw refusedAccess(paging, address, access, physical);

    pager.residents.referenced(canonical, physical, write, faulted);
    pager.shrink();
    this.owners[canonical >= KERNEL_BASE ? 'KERNEL' : 'USER'].queue?.touched(canonical);
    return physical;
  }
}
