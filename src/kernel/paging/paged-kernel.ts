import type { Fit } from '../../model/allocator-state';
import { readPageTables } from '../../decode/page-tables';
import type { PagerState, PagingCounts } from '../../model/paging-state';
import type { Snapshot } from '../../model/snapshot';
import type { Address } from '../../machine/memory';
import { Mmu, type Access } from '../../translation/mmu';
import { RamTables, pageOffset, schemeUnder } from '../../translation/page-format';
import type { CallContext } from '../core/context';
import type { Kernel } from '../core/kernel';
import { Registry } from '../core/registry';
import type { FramesOptions } from '../replacement/frames';
import { newTlb, type TlbOptions } from '../replacement/new-tlb';
import { AddressSpace } from './address-space';
import { AllocationQueue, type EvictionOrder } from './allocation-queue';
import { demand } from './demand';
import { BITMAPS, DIRECTORY, bitmapBytes, planPools } from './layout';
import * as story from './mmu-story';
import { Pager } from './pager';
import type { Owner, Paging } from './paging';
import { Pool, type Pools } from './pool';
import { Residents } from './residents';
import { VirtualMemory } from './virtual-memory';
import { VirtualView } from './virtual-view';
import { WatchedRam } from './watched-ram';

export interface PagedSettings {
  readonly ram: number;
  readonly fit: Fit;
  readonly evict: EvictionOrder | 'none';
  readonly tlb: TlbOptions;
  readonly cr4: number;
  readonly replacement: FramesOptions;
  /** Whether the lab asked for demand paging. If not, the views leave the pager out until it is used. */
  readonly showsPager: boolean;
}

/** Joins the parts of the paged kernel. Its calls are in allocate.ts and release.ts. */
export class PagedKernel implements Kernel, Paging {
  readonly name = 'paged';
  readonly allocators = new Registry();
  readonly ram: WatchedRam;
  readonly cr4: number;
  readonly pools: Pools;
  readonly owners: Readonly<Record<Owner['name'], Owner>>;
  readonly space: AddressSpace;
  readonly pager: Pager;
  readonly view = new VirtualView(this);
  readonly memory: VirtualMemory;
  /**
   * Like `memory`, for a lab's own reads and writes. Step Into shows the translation of these addresses.
   * It does not do so for a partition's accesses, because they would hide the steps of the algorithm.
   */
  readonly labMemory: VirtualMemory;
  private readonly mmu: Mmu;
  private readonly showsPager: boolean;

  constructor(
    readonly context: CallContext,
    settings: PagedSettings,
  ) {
    const { fit, evict } = settings;
    const plans = planPools(settings.ram);
    const ram = new WatchedRam(settings.ram, BITMAPS, plans.userVirtual.bitmap + bitmapBytes(plans.userVirtual.pages));
    const pools = {
      kernel: new Pool(ram, plans.kernel, fit),
      user: new Pool(ram, plans.user, fit),
      kernelVirtual: new Pool(ram, plans.kernelVirtual, fit),
      userVirtual: new Pool(ram, plans.userVirtual, fit),
    };
    for (const pool of Object.values(pools)) this.allocators.add(pool);
    const owner = (name: Owner['name'], virtual: Pool, frames: Pool): Owner => {
      return {
        name,
        virtual,
        frames,
        queue: evict === 'none' ? undefined : new AllocationQueue(evict, virtual.blocks),
      };
    };

    this.ram = ram;
    this.pools = pools;
    this.owners = {
      KERNEL: owner('KERNEL', pools.kernelVirtual, pools.kernel),
      USER: owner('USER', pools.userVirtual, pools.user),
    };
    this.cr4 = settings.cr4;
    this.mmu = new Mmu(new RamTables(ram, DIRECTORY, schemeUnder(settings.cr4)), newTlb(settings.tlb));
    this.space = new AddressSpace(ram, this.mmu);
    this.pager = new Pager(context, ram, pools, this.space, new Residents(context, this.space, settings.replacement));
    this.memory = new VirtualMemory(this, this.mmu, this.view, this.owners, false);
    this.labMemory = new VirtualMemory(this, this.mmu, this.view, this.owners, true);
    this.showsPager = settings.showsPager;
  }

  physical(address: Address): Address | undefined {
    return this.view.physical(address);
  }

  demand(address: Address, length: number, access: Access): void {
    demand(this, this.mmu, address, length, access);
  }

  /** The debugger's write to a reserved page that has no frame: it goes straight to swap. */
  writeEvicted(address: Address, byte: number): void {
    const { pager, space } = this;
    const at = space.canonical(address);
    if (pager.reserved.at(at)) pager.swap.write(at >>> 12, pager.swap.read(at >>> 12).with(pageOffset(at), byte));
  }

  invlpg(address: Address): void {
    const cached = this.mmu.invalidate(address);
    this.context.observer?.(story.invalidated(address, cached));
  }

  flushTlb(): void {
    const entries = this.mmu.flush();
    this.context.observer?.(story.flushed(entries));
  }

  counts(): PagingCounts {
    const { faults, writes } = this.pager;
    const { hits, misses } = this.mmu.tlb;
    return { references: hits + misses, faults, writes, tlbHits: hits, tlbMisses: misses };
  }

  snapshot(): Snapshot {
    return {
      kernel: 'paged',
      ram: this.ram.size,
      allocators: this.allocators.describe(),
      pools: Object.values(this.pools).map((pool) => pool.state()),
      pageTables: readPageTables(this.ram, DIRECTORY, this.cr4),
      pager: this.describePager(),
    };
  }

  private describePager(): PagerState {
    const { mmu, pager } = this;
    const shown = this.showsPager || pager.reserved.count > 0 || pager.faults > 0;
    const tlb = mmu.tlb
      .entries()
      .map((mapping) => ({ page: mapping.page, entry: mmu.entryOf(mapping), stale: mmu.isStale(mapping) }));
    const { shape } = mmu.tlb;
    const tlbShape = shape.ways === shape.entries && shape.policy === 'lru' ? undefined : shape;
    const frames = shown ? pager.residents.describe() : { capacity: 0, frames: [] };
    return { ...frames, tlb, tlbShape, swap: pager.swap.pages(), counts: this.counts() };
  }
}
