import type { AllocatorState, Hole, Site, Statistics } from '../../model/allocator-state';
import type { Address } from '../../machine/memory';
import type { BlockMap } from './block-map';
import type { StrayWrites } from './misuse/stray-writes';
import type { Usage } from './usage';

/** What every partition, coremap, buddy system and page pool offers to the code that treats them alike. */
export interface Allocator {
  /** Unique on this machine, and never changes. A pool's id is its name. */
  readonly id: string;
  /** Where it was set up. `site.name` is its name in messages and views. */
  readonly site: Site;
  readonly start: Address;
  readonly size: number;
  /** Whether a lab's pointers reach its blocks. False where the addresses are only numbers, or frames. */
  readonly addressable: boolean;
  readonly blocks: BlockMap;
  readonly usage: Usage;
  /** Only for allocators that keep their records between their blocks, where a lab can damage them. */
  readonly strayWrites?: StrayWrites;
  /** The free list in the structure's own order. Throws a `corrupt-chain` Refusal on damage. */
  holes(): Hole[];
  statistics(): Statistics;
  /** For the Chains view; never throws and never changes the machine. Pools are described by their kernel. */
  describe?(): AllocatorState;
}
