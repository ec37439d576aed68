/** The UNIX coremap: ranges of any size, without headers. free-table.ts has its table. */
import type { AllocatorState, Fit, Hole, ListOrder, Move, RecordLayout } from '../../../model/allocator-state';
import { wordLayout } from '../../../decode/records';
import type { Address, Memory } from '../../../machine/memory';
import { BaseAllocator, type Host } from '../../core/base-allocator';
import { BOOT_SITE } from '../../core/context';
import { judge } from '../fit';
import { doubleFree } from '../../core/misuse/bad-free';
import { noRoomForBytes } from '../../core/out-of-memory';
import { requireExactAddresses, requirePositive, roundUp } from '../../core/sizes';
import { requireFreeable, requireMovable, requireWholePartition, sortedHoles } from './checks';
import { slideBlocksDown } from './compaction';
import { FreeTable, Entry } from './free-table';
import * as story from './story';

export interface CoremapOptions {
  readonly fit: Fit;
  /** Whether the rover stays where it is after a free, or moves to the freed hole. */
  readonly rover: 'stay' | 'freed';
  /** What happens when a part of the range to free is already free. */
  readonly overlap: 'error' | 'merge';
  /** The holes at the start. By default, the whole region is free. */
  readonly holes?: readonly Hole[];
  /** False for fixed partitions: a request takes a whole hole, and holes never merge. */
  readonly split?: boolean;
  /** Whether a freed range joins the holes that it touches. */
  readonly merge?: boolean;
  readonly order?: ListOrder;
  /** A block's size is a multiple of this. */
  readonly align?: number;
  readonly minBlock?: number;
  /** Whether the region is memory of the machine; otherwise its addresses are only numbers. */
  readonly inRam?: boolean;
}

const ENTRY: RecordLayout = { ...wordLayout('map', { m_size: 0, m_addr: 4, next: 8, prior: 12 }), inRam: false };

const MOST_DRAWN_MOVES = 256;

export class Coremap extends BaseAllocator {
  readonly fit: Fit;
  private readonly roverFollowsFree: boolean;
  private readonly mergesOverlap: boolean;
  private readonly splits: boolean;
  private readonly merges: boolean;
  private readonly align: number;
  private readonly minBlock: number;
  private readonly table: FreeTable;
  /** The moves of the latest call, if that call was a compaction. */
  private moves: Move[] | undefined = undefined;

  /** coremapInit. */
  constructor(host: Host, base: Address, size: number, options: CoremapOptions) {
    const { split = true, merge = true, order = 'address', align = 1, minBlock = 1 } = options;
    requirePositive(size);
    requirePositive(align, 'align');
    requirePositive(minBlock, 'minBlock');
    requireExactAddresses(base, size);
    const holes = sortedHoles(options.holes ?? [{ start: base, size }], base, size);
    super(host, 'coremap', base, size, options.inRam ?? false);
    this.fit = options.fit;
    this.roverFollowsFree = options.rover === 'freed';
    this.mergesOverlap = options.overlap === 'merge';
    this.splits = split;
    this.merges = merge && split;
    this.align = align;
    this.minBlock = minBlock;
    this.table = new FreeTable(order);
    this.allocators.add(this);
    this.table.fill(holes.map((hole) => new Entry(hole.start, hole.size)));
    let reached = base;
    for (const hole of holes) {
      this.occupy(reached, hole.start);
      reached = hole.start + hole.size;
    }
    this.occupy(reached, this.end);
    this.context.observer?.(story.started(this, holes.length));
  }

  /** lmalloc. Returns the address of the range, or 0 if no hole is large enough. */
  allocate(size: number, fit = this.fit): Address {
    requirePositive(size);
    const { context, table } = this;
    this.moves = undefined;
    const needed = roundUp(Math.max(size, this.minBlock), this.align);
    if (needed !== size) context.observer?.(story.rounded(size, needed, this.minBlock, this.align));
    const hole = this.search(needed, fit);
    if (!hole) {
      context.observer?.(story.none(needed));
      return this.outOfMemory(noRoomForBytes(this.holes(), size, needed, String));
    }
    const { address } = hole;
    const taken = this.splits ? needed : hole.size;
    hole.address += taken;
    hole.size -= taken;
    table.rover = hole;
    if (hole.size === 0) table.remove(hole);
    this.handOut(address, size, address, address + taken);
    context.observer?.(
      taken > needed ? story.unsplit(this, address, size, taken) : story.cut(this, address, needed, hole.size),
    );
    if (hole.size > 0 && table.isBySize) this.reorder(hole, 'lmalloc');
    return address;
  }

  /** lfree. The range may be any part of what is allocated. Returns 1. */
  free(size: number, address: Address): 1 {
    requireFreeable(this, address, size);
    const { context, table, merges } = this;
    const end = this.withPadding(address + size);
    const { before, reached } = this.neighbours(address, end);
    const overlapped = [
      ...(before && before.end > address ? [before] : []),
      ...reached.filter((hole) => hole.address < end),
    ];
    const [overlap] = overlapped;
    if (overlap && !this.mergesOverlap) throw doubleFree(this, Math.max(address, overlap.address), end, String);
    if (!this.splits) requireWholePartition(this, address, end);
    this.moves = undefined;
    for (const block of this.blocks.within(address, end)) {
      if (!block.freedAt) this.takeBack(block, Math.max(block.start, address), Math.min(block.end, end));
    }

    const touchesBefore = before !== undefined && before.end >= address;
    const grows = touchesBefore && (merges || overlap === before);
    const hole = grows ? before : table.insert(before, new Entry(address, end - address));
    this.extend(hole, end, merges ? reached : overlapped.filter((other) => other !== hole));
    if (this.roverFollowsFree) table.rover = hole;
    const range = { address, size: end - address, touchesBefore, touchesAfter: reached.length > 0 };
    context.observer?.(
      story.freed(this, { ...range, overlaps: overlap !== undefined, merges }, hole.address, hole.size),
    );
    if (table.order !== 'address') this.reorder(hole, 'lfree');
    return 1;
  }

  /** compact. `memory` holds the region's bytes, if it has any. */
  compact(memory?: Memory): readonly Move[] {
    requireMovable(this, this.splits, this.allocators);
    this.moves = [];
    slideBlocksDown(this, this.table, this.context, this.moves, this.addressable ? memory : undefined);
    return this.moves;
  }

  holes(): Hole[] {
    return this.table.from(this.first(this.fit)).map(({ address, size, next, prior }) => ({
      start: address,
      size,
      values: [size, address, next.address, prior.address],
    }));
  }

  describe(): AllocatorState {
    const moves = this.moves?.length && this.moves.length <= MOST_DRAWN_MOVES ? [...this.moves] : undefined;
    return { ...this.stateWith(this.holes()), fit: this.fit, holeLayout: ENTRY, rover: this.rover(), moves };
  }

  /** The address of the hole at which next fit will begin. The other fits have none. */
  rover(): Address | undefined {
    return this.fit === 'next' ? this.table.rover?.address : undefined;
  }

  private first(fit: Fit): Entry | undefined {
    return fit === 'next' ? this.table.rover : this.table.head;
  }

  /** Goes round the table at most once. */
  private search(size: number, fit: Fit): Entry | undefined {
    const first = this.first(fit);
    let chosen: Entry | undefined;
    for (let hole = first; hole; hole = this.table.following(hole, first)) {
      const verdict = judge(fit, hole.size, size, chosen?.size ?? 0);
      this.usage.visited++;
      this.context.observer?.(story.visit(this, verdict, fit, hole.address, hole.size, size));
      if (verdict === 'take') return hole;
      if (verdict === 'candidate') chosen = hole;
    }
    return chosen;
  }

  /** If a range includes the last requested byte of a block, the block's padding is freed with it. */
  private withPadding(end: Address): Address {
    if (this.blocks.padding === 0) return end;
    const block = this.blocks.liveWithin(end - 1, end);
    return block && end >= block.address + block.size ? block.end : end;
  }

  /**
   * `before` is the highest hole that starts below `address`.
   * `reached` lists, by address, the holes that start from `address` up to `end`.
   */
  private neighbours(address: Address, end: Address): { before: Entry | undefined; reached: Entry[] } {
    const { table } = this;
    const sorted = table.order === 'address';
    const reached: Entry[] = [];
    let before: Entry | undefined;
    for (let hole = table.head; hole && !(sorted && hole.address > end); hole = table.following(hole, table.head)) {
      const below = hole.address < address;
      if (below || !sorted) this.usage.visited++;
      if (below && sorted) this.context.observer?.(story.pass(this, hole.address, hole.size, address));
      if (below && hole.address > (before?.address ?? -1)) before = hole;
      if (!below && hole.address <= end) reached.push(hole);
    }
    return { before, reached: sorted ? reached : reached.sort((one, other) => one.address - other.address) };
  }

  /** Makes `hole` reach at least to `end`, and merges the `others` into it. */
  private extend(hole: Entry, end: Address, others: readonly Entry[]): void {
    hole.size = Math.max(hole.end, end, others.at(-1)?.end ?? 0) - hole.address;
    for (const other of others) this.table.remove(other, hole);
  }

  private reorder(hole: Entry, call: 'lmalloc' | 'lfree'): void {
    const before = this.table.reorder(hole);
    this.context.observer?.(story.reordered(this, call, this.table.order, hole.address, hole.size, before?.address));
  }

  /** The space between the holes that a textbook problem gives counts as allocated from the start. */
  private occupy(start: Address, end: Address): void {
    if (start < end) this.blocks.add({ address: start, size: end - start, start, end, site: BOOT_SITE, call: 0 });
  }
}
