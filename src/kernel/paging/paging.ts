import type { Ram } from '../../machine/ram';
import type { CallContext } from '../core/context';
import type { Registry } from '../core/registry';
import type { AddressSpace } from './address-space';
import type { AllocationQueue } from './allocation-queue';
import type { Pager } from './pager';
import type { Pool, Pools } from './pool';

/** What `KERNEL` or `USER` stands for. */
export interface Owner {
  readonly name: 'KERNEL' | 'USER';
  readonly virtual: Pool;
  readonly frames: Pool;
  /** Its allocations in the order of their eviction; absent with `evict: "none"`. */
  readonly queue: AllocationQueue | undefined;
}

/** The parts of the paged kernel that its calls work on. */
export interface Paging {
  readonly context: CallContext;
  readonly ram: Ram;
  readonly cr4: number;
  readonly allocators: Registry;
  readonly pools: Pools;
  readonly space: AddressSpace;
  readonly pager: Pager;
}
