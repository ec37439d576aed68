import { PAGE_SIZE, type Address, type Memory } from '../machine/memory';
import {
  ACCESSED,
  DIRTY,
  PRESENT,
  WRITABLE,
  frameInLargePage,
  frameOf,
  pageOffset,
  pdeAddress,
  walk,
} from './page-format';
import type { Mapping, Tlb } from './tlb';

export type Access = 'read' | 'write';

export type PageFault = 'pde-absent' | 'pte-absent' | 'read-only';

/** What the MMU has just looked at or done. */
export interface MmuStep {
  readonly kind: 'tlb-hit' | 'tlb-miss' | 'pde' | 'large-page' | 'pte' | 'accessed' | 'dirty' | 'done' | PageFault;
  readonly address: Address;
  readonly access: Access;
  /** The entry concerned; for `done`, the physical address. */
  readonly value: number;
}

export type MmuObserver = (step: MmuStep) => void;

/** Turns virtual addresses into physical ones, as an i386 does in supervisor mode with CR4.PSE and CR0.WP set. */
export class Mmu {
  constructor(
    private readonly ram: Memory,
    readonly cr3: Address,
    readonly tlb: Tlb,
  ) {}

  /** One access: the physical address, or the fault. It counts as a hit or a miss of the TLB. */
  translate(address: Address, access: Access, observer?: MmuObserver): Address | PageFault {
    if (this.tlb.find(address)) this.tlb.hits++;
    else this.tlb.misses++;
    return this.retry(address, access, observer);
  }

  /** The same access again, once the kernel has dealt with its fault. It is not counted twice. */
  retry(address: Address, access: Access, observer?: MmuObserver): Address | PageFault {
    const mapping = this.probe(address, access, observer);
    if (typeof mapping === 'string') return mapping;
    this.use(mapping, address, access, observer);
    const physical = mapping.frame + pageOffset(address);
    observer?.({ kind: 'done', address, access, value: physical });
    return physical;
  }

  /** What an access would meet, found without any effect. A cached mapping serves even when it is stale. */
  probe(address: Address, access: Access, observer?: MmuObserver): Mapping | PageFault {
    const cached = this.tlb.find(address);
    observer?.({ kind: cached ? 'tlb-hit' : 'tlb-miss', address, access, value: cached ? entryOf(cached) : 0 });
    const mapping = cached ?? this.walk(address, access, observer);
    if (typeof mapping === 'string' || access === 'read' || mapping.flags & WRITABLE) return mapping;
    observer?.({ kind: 'read-only', address, access, value: entryOf(mapping) });
    return 'read-only';
  }

  /** Whether the tables now give another frame or other rights, or have lost an A or D that the TLB takes as set. */
  isStale(cached: Mapping): boolean {
    const now = this.walk(cached.page, 'read');
    if (typeof now === 'string' || now.frame !== cached.frame) return true;
    return ((cached.flags ^ now.flags) & ~(ACCESSED | DIRTY)) !== 0 || (cached.flags & ~now.flags) !== 0;
  }

  private walk(address: Address, access: Access, observer?: MmuObserver): Mapping | PageFault {
    const { pde, pdeAddress, pte = 0, pteAddress, physical } = walk(this.ram, this.cr3, address);
    if (!(pde & PRESENT)) {
      observer?.({ kind: 'pde-absent', address, access, value: pde });
      return 'pde-absent';
    }
    const large = pteAddress === undefined;
    observer?.({ kind: large ? 'large-page' : 'pde', address, access, value: pde });
    if (!large) observer?.({ kind: physical === undefined ? 'pte-absent' : 'pte', address, access, value: pte });
    if (physical === undefined) return 'pte-absent';
    const flags = pageOffset(large ? pde : pte) & (pde | ~WRITABLE);
    return { page: frameOf(address), frame: frameOf(physical), flags, entryAddress: pteAddress ?? pdeAddress, large };
  }

  /** A walk sets A in both entries. The first write sets D, also when it goes through the TLB. */
  private use(mapping: Mapping, address: Address, access: Access, observer?: MmuObserver): void {
    const cached = mapping === this.tlb.find(address);
    const wanted = access === 'write' ? ACCESSED | DIRTY : ACCESSED;
    if (cached && (mapping.flags & wanted) === wanted) return this.tlb.keep(mapping);
    if (!cached) this.setBits(pdeAddress(this.cr3, address), ACCESSED);
    this.tlb.keep(Object.freeze({ ...mapping, flags: mapping.flags | wanted }));
    if (!this.stillMaps(mapping) || !this.setBits(mapping.entryAddress, wanted)) return;
    const value = this.ram.read32(mapping.entryAddress);
    observer?.({ kind: access === 'write' ? 'dirty' : 'accessed', address, access, value });
  }

  /** False when a lab has since cleared the entry or pointed it elsewhere. Its bits then belong to no access of ours. */
  private stillMaps({ entryAddress, page, frame, large }: Mapping): boolean {
    const entry = this.ram.read32(entryAddress);
    return (entry & PRESENT) !== 0 && (large ? frameInLargePage(entry, page) : frameOf(entry)) === frame;
  }

  /** Tells whether any of them was clear. */
  private setBits(entryAddress: Address, bits: number): boolean {
    const entry = this.ram.read32(entryAddress);
    if ((entry & bits) === bits) return false;
    this.ram.write32(entryAddress, (entry | bits) >>> 0);
    return true;
  }
}

/** A mapping in the form of a PTE. */
export function entryOf({ frame, flags }: Mapping): number {
  return frame + flags;
}

/** How many of `length` bytes at `address` lie in its page. */
export function inFirstPage(address: Address, length: number): number {
  return Math.min(length, PAGE_SIZE - pageOffset(address));
}
