import type { Hole, Statistics } from '../../model/allocator-state';
import { readRuns } from '../../decode/bitmap';
import type { PageRun, PoolState } from '../../model/paging-state';
import { statisticsOf } from '../../model/statistics';
import type { Allocator } from '../../kernel/core/allocator';
import { BlockMap } from '../../kernel/core/block-map';
import { BOOT_SITE } from '../../kernel/core/context';
import type { Host } from '../../kernel/core/base-allocator';
import { Usage } from '../../kernel/core/usage';
import { type Address, PAGE_SIZE } from '../../machine/memory';
import type { MemoryView } from '../../student-code/machine';
import { ADDRESS_SPACE } from '../../translation/page-format';
import type { KernelFile } from './kernel-file';
import type { Fetched } from './fetched';

interface PoolPlace {
  readonly id: string;
  readonly start: Address;
  readonly pages: number;
  /** A virtual address. */
  readonly bitmap: Address;
}

/** The pools' names in a lab, with their names in a kernel, in the order of a MemoryManager's members. */
const POOLS = Object.entries({
  kernel: 'kernelPhysical',
  user: 'userPhysical',
  kernelVirtual: 'kernelVirtual',
  userVirtual: 'userVirtual',
});
const MOST_MEMBERS = 64;

/** The pools that are set up: variables `{start, pages, bitmap}`, or memoryManager's members `{pages, bitmap, start}`. */
export function findPools(kernel: KernelFile, memory: Fetched): Promise<PoolPlace[]> {
  const manager = kernel.symbol('memoryManager');
  return memory.decode((bytes) => {
    const words = (at: Address) => [bytes.read32(at), bytes.read32(at + 4), bytes.read32(at + 8)] as const;
    const members: Omit<PoolPlace, 'id'>[] = [];
    for (let offset = 0; manager && offset + 12 <= Math.min(manager.size, 4 * MOST_MEMBERS); offset += 4) {
      const [pages, bitmap, start] = words(manager.address + offset);
      if (!isPool({ start, pages, bitmap })) continue;
      members.push({ start, pages, bitmap });
      offset += 8;
    }
    return POOLS.flatMap(([id, name], index) => {
      const symbol = kernel.symbol(name);
      const [start, pages, bitmap] = symbol ? words(symbol.address) : [0, 0, 0];
      const place = members[index] ?? { start, pages, bitmap };
      return isPool(place) ? [{ id, ...place }] : [];
    });
  });
}

function isPool({ start, pages, bitmap }: Omit<PoolPlace, 'id'>): boolean {
  return start > 0 && start % PAGE_SIZE === 0 && pages > 0 && start + pages * PAGE_SIZE <= ADDRESS_SPACE && bitmap > 0;
}

/** The pool that a page function works on. `type` is 0 for USER and 1 for KERNEL. */
export function poolName(functionName: string, type: number): string {
  return (type === 1 ? 'kernel' : 'user') + (functionName.includes('Physical') ? '' : 'Virtual');
}

/** A page pool of a real kernel: our shadow records, and what its bitmap said when it was last read. */
export class RealPool implements Allocator {
  readonly id: string;
  readonly site: Allocator['site'];
  readonly start: Address;
  readonly size: number;
  readonly addressable: boolean;
  readonly blocks = new BlockMap();
  readonly usage = new Usage();
  private runs: PageRun[] = [];

  constructor(
    private readonly host: Host,
    readonly place: PoolPlace,
  ) {
    this.id = place.id;
    this.site = { ...BOOT_SITE, name: place.id };
    this.start = place.start;
    this.size = place.pages * PAGE_SIZE;
    this.addressable = place.id.endsWith('Virtual');
  }

  async read(memory: MemoryView): Promise<void> {
    this.runs = await memory.decode((bytes) => readRuns(bytes, this.place));
  }

  holes(): Hole[] {
    const free = this.runs.filter(({ used }) => !used);
    return free.map(({ first, count }) => ({ start: this.start + first * PAGE_SIZE, size: count * PAGE_SIZE }));
  }

  statistics(): Statistics {
    const counted = statisticsOf(this.holes(), this.blocks, Math.ceil(this.place.pages / 8), 0);
    return { ...counted, used: this.size - counted.free };
  }

  /** `bitmap` is the physical address of that. */
  state(bitmap: Address): PoolState {
    const { addressable: virtual, runs } = this;
    return { ...this.place, bitmap, virtual, runs, blocks: this.blocks.live(), statistics: this.statistics() };
  }

  served(start: Address, pages: number): void {
    const { site, call } = this.host.context;
    const end = start + pages * PAGE_SIZE;
    this.blocks.add({ address: start, size: end - start, start, end, site, call });
    this.usage.allocated(this.blocks.used, end - this.start);
  }

  returned(start: Address, pages: number): void {
    const end = start + pages * PAGE_SIZE;
    for (const block of this.blocks.within(start, end).filter(({ freedAt }) => !freedAt)) {
      this.blocks.free(block, this.host.context.site, Math.max(start, block.start), Math.min(end, block.end));
    }
    this.host.allocators.released(this, start, end);
  }
}
