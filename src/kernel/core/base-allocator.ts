import type { AllocatorKind, AllocatorState, Hole, Site, Statistics } from '../../model/allocator-state';
import { statisticsOf } from '../../model/statistics';
import type { Address } from '../../machine/memory';
import type { Allocator } from './allocator';
import { BlockMap, type ShadowBlock } from './block-map';
import type { CallContext } from './context';
import type { Kernel } from './kernel';
import { badFree } from './misuse/bad-free';
import type { Registry } from './registry';
import { keepSameHoles } from './same-holes';
import { Usage } from './usage';

/** What an allocator needs of its kernel when it keeps nothing in RAM. */
export type Host = Pick<Kernel, 'context' | 'allocators'>;

/** The records that every allocator keeps beside its algorithm: shadow records, usage and the state for the views. */
export abstract class BaseAllocator implements Allocator {
  readonly id: string;
  readonly site: Site;
  readonly blocks = new BlockMap();
  readonly usage = new Usage();
  protected readonly context: CallContext;
  protected readonly allocators: Registry;

  constructor(
    host: Host,
    readonly kind: AllocatorKind,
    readonly start: Address,
    readonly size: number,
    readonly addressable: boolean,
  ) {
    this.context = host.context;
    this.allocators = host.allocators;
    this.id = host.allocators.newId(kind);
    this.site = host.context.site;
  }

  get end(): Address {
    return this.start + this.size;
  }

  abstract holes(): Hole[];

  abstract describe(): AllocatorState;

  statistics(): Statistics {
    return this.statisticsWith(this.holes());
  }

  /** How many bytes of the region can never be part of a hole or a block. */
  protected overhead(): number {
    return 0;
  }

  /** Notes that `size` bytes at `address` were handed out, in a block from `start` to `end`. Returns `address`. */
  protected handOut(address: Address, size: number, start: Address, end: Address): Address {
    const { site, call } = this.context;
    this.blocks.add({ address, size, start, end, site, call });
    this.usage.allocated(this.blocks.used, end - this.start);
    return address;
  }

  /** The live block that was handed out as `address`. Anything else is refused as a double or invalid free. */
  protected liveBlock(address: Address): ShadowBlock {
    const block = this.blocks.at(address);
    if (block?.address !== address || block.freedAt !== undefined) throw badFree(this, this.allocators, address);
    return block;
  }

  /** Notes that a block, or the part from `start` to `end`, was freed. */
  protected takeBack(block: ShadowBlock, start = block.start, end = block.end): void {
    this.blocks.free(block, this.context.site, start, end);
    this.allocators.released(this, start, end);
  }

  protected outOfMemory(message: string): 0 {
    this.usage.failed++;
    return this.context.fail('out-of-memory', message);
  }

  protected stateWith(holes: readonly Hole[]): AllocatorState {
    const { id, kind, site, start, size } = this;
    return {
      id,
      kind,
      site,
      start,
      size,
      inRam: this.addressable,
      holes: keepSameHoles(this, holes),
      blocks: this.blocks.live(),
      statistics: this.statisticsWith(holes),
    };
  }

  private statisticsWith(holes: readonly Hole[]): Statistics {
    return statisticsOf(holes, this.blocks, this.overhead(), this.usage.visited);
  }
}
