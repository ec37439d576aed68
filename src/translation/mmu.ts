import type { Address } from '../machine/memory';
import {
  ACCESSED,
  DIRTY,
  PRESENT,
  WRITABLE,
  flagsOf,
  keyOf,
  lastLevel,
  makeEntry,
  pageOf,
  targetOf,
  withFlags,
  type Scheme,
} from './scheme';
import type { Tlb } from './tlb';
import { walkTables, type Lookup, type PageWalk, type Tables } from './walk';

export type Access = 'read' | 'write';

/** A PTE is an entry of the last level, and a PDE is one of any level above. */
export type PageFault = 'pde-absent' | 'pte-absent' | 'reserved-bit' | 'read-only';

/** What one walk found out about one page. Once it is in the TLB, it is frozen. */
export interface Mapping {
  readonly page: number;
  /** A physical address. */
  readonly frame: Address;
  /** The flags of the entry that named the frame. R/W is set only if every entry above has it too. */
  readonly flags: number;
  readonly walk: PageWalk;
}

/** What the MMU has just looked at or done. */
export interface MmuStep {
  readonly kind:
    'tlb-hit' | 'tlb-miss' | 'pde' | 'large-page' | 'pte' | 'tlb-fill' | 'accessed' | 'dirty' | 'done' | PageFault;
  readonly address: Address;
  readonly access: Access;
  /** The entry concerned; for `done`, the physical address. */
  readonly value: number;
  /** Where that entry lies in the tables. */
  readonly lookup?: Lookup;
  /** For `tlb-fill`: the page whose TLB entry was replaced. */
  readonly dropped?: number;
}

export type MmuObserver = (step: MmuStep) => void;

export interface WritableTables extends Tables {
  write(lookup: Lookup, value: number): void;
}

/** Turns virtual addresses into physical ones, under any scheme. Like an i386 with CR0.WP set, it always checks R/W. */
export class Mmu {
  readonly scheme: Scheme;
  private mayHoldLargePages = false;

  constructor(
    readonly tables: WritableTables,
    readonly tlb: Tlb<Mapping>,
  ) {
    this.scheme = tables.scheme;
  }

  /** One access: the physical address, or the fault. It counts as a hit or a miss of the TLB. */
  translate(address: Address, access: Access, observer?: MmuObserver): Address | PageFault {
    return this.perform(this.tlb.lookUp(pageOf(this.scheme, address)), address, access, observer);
  }

  /** The same access again, once the kernel has dealt with its fault. It is not counted twice. */
  retry(address: Address, access: Access, observer?: MmuObserver): Address | PageFault {
    return this.perform(this.cached(address), address, access, observer);
  }

  /**
   * The result that an access would have, without changing anything. A cached mapping is used even when it is stale.
   */
  probe(address: Address, access: Access, observer?: MmuObserver): Mapping | PageFault {
    return this.resolve(this.cached(address), address, access, observer);
  }

  /** Caches a page's mapping without an access, as a handler of page faults may. */
  preload(address: Address, observer?: MmuObserver): void {
    const mapping = this.walk(address, 'read');
    if (typeof mapping !== 'string') this.cache(mapping, mapping.flags, address, 'read', observer);
  }

  /** INVLPG. It drops all parts of a large page, whichever of its addresses is named. Tells whether any was cached. */
  invalidate(address: Address): boolean {
    const { scheme, tlb } = this;
    let dropped = tlb.drop(pageOf(scheme, address));
    if (!this.mayHoldLargePages) return dropped;
    for (const { page, walk } of tlb.entries()) {
      if (walk.last.key === keyOf(scheme, walk.last.level, address)) dropped = tlb.drop(page);
    }
    return dropped;
  }

  /** Returns how many mappings were dropped. */
  flush(): number {
    this.mayHoldLargePages = false;
    return this.tlb.flush();
  }

  /** Whether the tables now give another frame or other rights, or have lost an A or D that the TLB assumes is set. */
  isStale(cached: Mapping): boolean {
    const now = this.walk(cached.page * this.scheme.pageSize, 'read');
    if (typeof now === 'string' || now.frame !== cached.frame) return true;
    return ((cached.flags ^ now.flags) & ~(ACCESSED | DIRTY)) !== 0 || (cached.flags & ~now.flags) !== 0;
  }

  /** A mapping in the form of a PTE. */
  entryOf({ frame, flags }: Mapping): number {
    return makeEntry(this.scheme, frame / this.scheme.pageSize, flags);
  }

  private cached(address: Address): Mapping | undefined {
    return this.tlb.find(pageOf(this.scheme, address));
  }

  private perform(cached: Mapping | undefined, address: Address, access: Access, observer?: MmuObserver) {
    const mapping = this.resolve(cached, address, access, observer);
    if (typeof mapping === 'string') return mapping;
    this.use(mapping, mapping === cached, address, access, observer);
    const physical = mapping.frame + (address - mapping.page * this.scheme.pageSize);
    observer?.({ kind: 'done', address, access, value: physical, lookup: mapping.walk.last });
    return physical;
  }

  private resolve(cached: Mapping | undefined, address: Address, access: Access, observer?: MmuObserver) {
    observer?.({ kind: cached ? 'tlb-hit' : 'tlb-miss', address, access, value: cached ? this.entryOf(cached) : 0 });
    const mapping = cached ?? this.walk(address, access, observer);
    if (typeof mapping === 'string' || access === 'read' || mapping.flags & WRITABLE) return mapping;
    observer?.({ kind: 'read-only', address, access, value: this.entryOf(mapping), lookup: mapping.walk.last });
    return 'read-only';
  }

  private walk(address: Address, access: Access, observer?: MmuObserver): Mapping | PageFault {
    const { scheme } = this;
    const walk = walkTables(this.tables, address);
    const { path, last, physical } = walk;
    let flags = flagsOf(scheme, last.value);
    for (const lookup of path) {
      flags &= lookup.value | ~WRITABLE;
      if (lookup !== last) observer?.({ kind: 'pde', address, access, value: lookup.value, lookup });
    }
    const isPte = last.level === lastLevel(scheme);
    if (physical === undefined) {
      const fault = last.value & PRESENT ? 'reserved-bit' : isPte ? 'pte-absent' : 'pde-absent';
      observer?.({ kind: fault, address, access, value: last.value, lookup: last });
      return fault;
    }
    observer?.({ kind: isPte ? 'pte' : 'large-page', address, access, value: last.value, lookup: last });
    const page = pageOf(scheme, address);
    return { page, frame: physical - (address - page * scheme.pageSize), flags, walk };
  }

  /** A walk sets A in every entry that it read. The first write sets D, also when it goes through the TLB. */
  private use(mapping: Mapping, cached: boolean, address: Address, access: Access, observer?: MmuObserver): void {
    const wanted = access === 'write' ? ACCESSED | DIRTY : ACCESSED;
    if (cached && (mapping.flags & wanted) === wanted) return void this.tlb.keep(mapping, access === 'write');
    const { path, last } = mapping.walk;
    if (!cached) for (const lookup of path) if (lookup !== last) this.setBits(lookup, ACCESSED);
    this.cache(mapping, mapping.flags | wanted, address, access, cached ? undefined : observer);
    if (!this.stillMaps(last) || !this.setBits(last, wanted)) return;
    observer?.({
      kind: access === 'write' ? 'dirty' : 'accessed',
      address,
      access,
      value: this.now(last),
      lookup: last,
    });
  }

  private cache({ page, frame, walk }: Mapping, flags: number, address: Address, access: Access, tell?: MmuObserver) {
    if (this.tlb.shape.entries === 0) return;
    const mapping = Object.freeze({ page, frame, flags, walk });
    const dropped = this.tlb.keep(mapping, access === 'write')?.page;
    this.mayHoldLargePages ||= walk.last.level < lastLevel(this.scheme);
    tell?.({ kind: 'tlb-fill', address, access, value: this.entryOf(mapping), dropped });
  }

  private now({ address, level, key }: Lookup): number {
    return this.tables.read(address, level, key);
  }

  /**
   * False when a lab has since cleared the entry or pointed it elsewhere.
   * This access must then not set its A and D bits.
   */
  private stillMaps(lookup: Lookup): boolean {
    const { level, value } = lookup;
    const entry = this.now(lookup);
    return (entry & PRESENT) !== 0 && targetOf(this.scheme, level, entry) === targetOf(this.scheme, level, value);
  }

  /** Tells whether any of them was clear. */
  private setBits(lookup: Lookup, bits: number): boolean {
    const entry = this.now(lookup);
    if ((entry & bits) === bits) return false;
    this.tables.write(lookup, withFlags(entry, bits));
    return true;
  }
}
