/** The UNIX coremap: ranges of any size, without headers or rounding. free-table.ts has its table. */
import type { AllocatorState, Fit, Hole, RecordLayout } from '../../../model/allocator-state';
import { wordLayout } from '../../../decode/records';
import type { Address } from '../../../machine/memory';
import { BaseAllocator, type Host } from '../../core/base-allocator';
import { BOOT_SITE } from '../../core/context';
import { judge } from '../fit';
import { doubleFree } from '../../core/misuse/bad-free';
import { noRoomForBytes } from '../../core/out-of-memory';
import { requireExactAddresses, requirePositive } from '../../core/sizes';
import { requireFreeable, sortedHoles } from './checks';
import { FreeTable, type Entry } from './free-table';
import * as story from './story';

export interface CoremapOptions {
  readonly fit: Fit;
  /** Where a free leaves the rover. */
  readonly rover: 'stay' | 'freed';
  /** What freeing a range does that is partly free. */
  readonly overlap: 'error' | 'merge';
  /** What is free at first, if not all. */
  readonly holes?: readonly Hole[];
  /** Whether the region is memory of the machine; otherwise its addresses are only numbers. */
  readonly inRam?: boolean;
}

const ENTRY: RecordLayout = { ...wordLayout('map', { m_size: 0, m_addr: 4, next: 8, prior: 12 }), inRam: false };

export class Coremap extends BaseAllocator {
  readonly fit: Fit;
  private readonly roverFollowsFree: boolean;
  private readonly mergesOverlap: boolean;
  private readonly table = new FreeTable();

  /** coremapInit. */
  constructor(host: Host, base: Address, size: number, options: CoremapOptions) {
    requirePositive(size);
    requireExactAddresses(base, size);
    const holes = sortedHoles(options.holes ?? [{ start: base, size }], base, size);
    super(host, 'coremap', base, size, options.inRam ?? false);
    this.fit = options.fit;
    this.roverFollowsFree = options.rover === 'freed';
    this.mergesOverlap = options.overlap === 'merge';
    this.allocators.add(this);
    let last: Entry | undefined;
    for (const hole of holes) {
      this.occupy(last?.end ?? base, hole.start);
      last = this.table.insert(last, hole.start, hole.size);
    }
    this.occupy(last?.end ?? base, this.end);
    this.context.observer?.(story.started(this, holes.length));
  }

  /** lmalloc. Returns the address of the range, or 0 if no hole is large enough. */
  allocate(size: number): Address {
    requirePositive(size);
    const { context, table } = this;
    const hole = this.search(size);
    if (!hole) {
      context.observer?.(story.none(size));
      return this.outOfMemory(noRoomForBytes(this.holes(), size, size, String));
    }
    const { address } = hole;
    hole.address += size;
    hole.size -= size;
    table.rover = hole;
    if (hole.size === 0) table.remove(hole);
    this.handOut(address, size, address, address + size);
    context.observer?.(story.cut(this, address, size, hole.size));
    return address;
  }

  /** lfree. The range may be any part of what is allocated. Returns 1. */
  free(size: number, address: Address): 1 {
    requireFreeable(this, address, size);
    const { context, table } = this;
    const end = address + size;
    const before = this.lastBelow(address);
    const after = before ? table.following(before, table.lowest) : table.lowest;
    const overlaps = (before !== undefined && before.end > address) || (after !== undefined && after.address < end);
    if (overlaps && !this.mergesOverlap) {
      throw doubleFree(this, before && before.end > address ? address : (after?.address ?? address), end, String);
    }
    for (const block of this.blocks.within(address, end)) {
      if (!block.freedAt) this.takeBack(block, Math.max(block.start, address), Math.min(block.end, end));
    }

    const touchesBefore = before !== undefined && before.end >= address;
    const touchesAfter = after !== undefined && after.address <= end;
    const hole = touchesBefore ? before : table.insert(before, address, size);
    this.extend(hole, end);
    if (this.roverFollowsFree) table.rover = hole;
    context.observer?.(
      story.freed(this, { address, size, touchesBefore, touchesAfter, overlaps }, hole.address, hole.size),
    );
    return 1;
  }

  holes(): Hole[] {
    return this.table.from(this.first()).map(({ address, size, next, prior }) => ({
      start: address,
      size,
      values: [size, address, next.address, prior.address],
    }));
  }

  describe(): AllocatorState {
    return { ...this.stateWith(this.holes()), fit: this.fit, holeLayout: ENTRY, rover: this.rover() };
  }

  /** The address of the hole at which next fit will begin. The other fits have none. */
  rover(): Address | undefined {
    return this.fit === 'next' ? this.table.rover?.address : undefined;
  }

  private first(): Entry | undefined {
    return this.fit === 'next' ? this.table.rover : this.table.lowest;
  }

  /** Goes round the table at most once. */
  private search(size: number): Entry | undefined {
    const first = this.first();
    let chosen: Entry | undefined;
    for (let hole = first; hole; hole = this.table.following(hole, first)) {
      const verdict = judge(this.fit, hole.size, size, chosen?.size ?? 0);
      this.usage.visited++;
      this.context.observer?.(story.visit(this, verdict, this.fit, hole.address, hole.size, size));
      if (verdict === 'take') return hole;
      if (verdict === 'candidate') chosen = hole;
    }
    return chosen;
  }

  /** The last hole that starts below `address`. */
  private lastBelow(address: Address): Entry | undefined {
    const { table } = this;
    let before: Entry | undefined;
    for (let hole = table.lowest; hole && hole.address < address; hole = table.following(hole, table.lowest)) {
      this.usage.visited++;
      this.context.observer?.(story.pass(this, hole.address, hole.size, address));
      before = hole;
    }
    return before;
  }

  /** Makes `hole` reach at least to `end`, and swallows the holes that the freed range touches or covers. */
  private extend(hole: Entry, end: Address): void {
    let reach = Math.max(hole.end, end);
    for (let { next } = hole; next !== this.table.lowest && next.address <= end; { next } = hole) {
      reach = Math.max(reach, next.end);
      this.table.remove(next, hole);
    }
    hole.size = reach - hole.address;
  }

  /** What lies between the holes of a textbook's picture counts as allocated from the start. */
  private occupy(start: Address, end: Address): void {
    if (start < end) this.blocks.add({ address: start, size: end - start, start, end, site: BOOT_SITE, call: 0 });
  }
}
