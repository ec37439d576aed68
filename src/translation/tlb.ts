import type { Address } from '../machine/memory';
import { directoryIndex } from './page-format';

/** What one walk found out about one 4 KiB page. It is frozen. */
export interface Mapping {
  /** The virtual address that the page begins at. */
  readonly page: Address;
  readonly frame: Address;
  /** The flags of the entry that named the frame. R/W is set only if the PDE has it too. */
  readonly flags: number;
  /** The physical address of that entry: a PTE, or the PDE of a 4 MiB page. */
  readonly entryAddress: Address;
  readonly large: boolean;
}

/** A fully associative cache of mappings. When it is full, the one that was used longest ago gives way. */
export class Tlb {
  hits = 0;
  misses = 0;
  /** By page number, from the least to the most recently used. */
  private readonly cache = new Map<number, Mapping>();
  private newest: Mapping | undefined = undefined;
  private mayHoldLargePages = false;

  constructor(readonly capacity: number) {}

  /** Looks without any effect. */
  find(address: Address): Mapping | undefined {
    return this.cache.get(address >>> 12);
  }

  /** Caches a mapping as the most recently used. */
  keep(mapping: Mapping): void {
    if (mapping === this.newest || this.capacity === 0) return;
    const { cache } = this;
    if (!cache.delete(mapping.page >>> 12) && cache.size === this.capacity)
      cache.delete(cache.keys().next().value ?? 0);
    cache.set(mapping.page >>> 12, mapping);
    this.newest = mapping;
    this.mayHoldLargePages ||= mapping.large;
  }

  /** INVLPG. It drops all parts of a 4 MiB page, whichever of its addresses is named. Tells whether any was cached. */
  invalidate(address: Address): boolean {
    const { cache } = this;
    const before = cache.size;
    cache.delete(address >>> 12);
    if (this.mayHoldLargePages) {
      for (const [key, { large, page }] of cache) {
        if (large && directoryIndex(page) === directoryIndex(address)) cache.delete(key);
      }
    }
    this.newest = undefined;
    return cache.size < before;
  }

  /** Returns how many mappings were dropped. */
  flush(): number {
    const { size } = this.cache;
    this.cache.clear();
    this.newest = undefined;
    this.mayHoldLargePages = false;
    return size;
  }

  /** From the least to the most recently used. */
  mappings(): Mapping[] {
    return [...this.cache.values()];
  }
}
