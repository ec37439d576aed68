/**
 * A dPartition with `layout: "table"`. Blocks have no headers. A table at the front lists them by address, with the
 * unused entries at its end. Memory that no entry describes is free.
 *
 *   | size | offset, size | offset, size | 0, 0 | ... | payloads ...
 *          |<-- size / 16 entries of two u16 -->|
 */
import type { AllocatorState, Fit, Hole, RecordState } from '../../../model/allocator-state';
import { decodeIndexTable, ENTRY } from '../../../decode/index-table';
import { WORD, type Decoded } from '../../../decode/records';
import type { Address, ReadonlyMemory } from '../../../machine/memory';
import { judge } from '../fit';
import type { Kernel } from '../../core/kernel';
import { noEntryLeft, noRoomForBytes } from '../../core/out-of-memory';
import { requirePositive, roundUp } from '../../core/sizes';
import { changedEntry } from './damage';
import { Partition } from './partition';
import { requireTableSize } from './region';
import * as story from './table-story';

const BYTES_PER_ENTRY = 16;

export class TablePartition extends Partition {
  private readonly capacity: number;
  /** Next fit begins at the first gap that ends after this address. */
  private rover: Address = 0;

  constructor(
    kernel: Kernel,
    start: Address,
    size: number,
    readonly fit: Fit,
  ) {
    requireTableSize(size);
    super(kernel, 'dPartitionTable', start, size);
    this.capacity = Math.floor(size / BYTES_PER_ENTRY);
    this.register();
    this.memory.write32(start, size);
    this.memory.fill(this.entry(0), 0, this.capacity * ENTRY.bytes);
    this.context.observer?.(story.formatted(this, this.capacity, this.entry(this.capacity)));
  }

  /** Returns the address of the new block, or 0 if no gap is large enough or the table is full. */
  allocate(size: number, fit = this.fit): Address {
    requirePositive(size);
    const { context, memory } = this;
    const needed = roundUp(size, WORD);
    const { entries, gaps } = this.readTable();
    if (entries.length === this.capacity) {
      context.observer?.(story.full(this, this.capacity));
      return this.outOfMemory(noEntryLeft(gaps, size, this.capacity));
    }
    const gap = this.choose(fit === 'next' ? this.fromRover(gaps) : gaps, fit, needed);
    if (!gap) {
      context.observer?.(story.none(needed));
      return this.outOfMemory(noRoomForBytes(gaps, size, needed));
    }
    const offset = gap.start - this.start;
    const index = entries.filter(({ values: [other = 0] }) => other < offset).length;
    const moved = entries.length - index;
    if (moved > 0) memory.copy(this.entry(index + 1), this.entry(index), moved * ENTRY.bytes);
    memory.write16(this.entry(index), offset);
    memory.write16(this.entry(index) + 2, needed);
    this.rover = gap.size > needed ? gap.start + needed : ((gaps[gaps.indexOf(gap) + 1] ?? gaps[0])?.start ?? 0);
    this.handOut(gap.start, size, gap.start, gap.start + needed);
    context.observer?.(story.inserted(this, index, offset, needed, moved));
    return gap.start;
  }

  free(address: Address): 1 {
    const { context, memory } = this;
    const block = this.liveBlock(address);
    const { entries } = this.readTable();
    const offset = address - this.start;
    let index = 0;
    for (const {
      values: [other = 0],
    } of entries) {
      this.usage.visited++;
      context.observer?.(story.compared(this, index, other, offset));
      if (other === offset) break;
      index++;
    }
    const moved = entries.length - index - 1;
    if (moved > 0) memory.copy(this.entry(index), this.entry(index + 1), moved * ENTRY.bytes);
    memory.write32(this.entry(entries.length - 1), 0);
    this.takeBack(block);
    context.observer?.(story.removed(this, index, offset, moved));
    return 1;
  }

  override describe(): AllocatorState {
    const state = super.describe();
    return { ...state, fit: this.fit, rover: this.fit === 'next' ? this.fromRover(state.holes)[0]?.start : undefined };
  }

  private choose(gaps: readonly Hole[], fit: Fit, needed: number): Hole | undefined {
    let chosen: Hole | undefined;
    for (const gap of gaps) {
      const verdict = judge(fit, gap.size, needed, chosen?.size ?? 0);
      this.usage.visited++;
      this.context.observer?.(story.visit(this, verdict, fit, gap, needed));
      if (verdict === 'take') return gap;
      if (verdict === 'candidate') chosen = gap;
    }
    return chosen;
  }

  private fromRover(gaps: readonly Hole[]): Hole[] {
    const passed = gaps.filter(({ start, size }) => start + size <= this.rover);
    return [...gaps.slice(passed.length), ...passed];
  }

  private entry(index: number): Address {
    return this.start + WORD + index * ENTRY.bytes;
  }

  private readTable(): { entries: readonly RecordState[]; gaps: Hole[] } {
    this.kernel.demand(this.start, this.overhead(), 'write');
    const table = this.inspect(this.memory);
    if (table.damage) this.refuse(table);
    return { entries: table.entries ?? [], gaps: table.holes };
  }

  protected override overhead(): number {
    return this.entry(this.capacity) - this.start;
  }

  protected handleWords(): number[] {
    return [this.size];
  }

  protected decode(memory: ReadonlyMemory): Decoded {
    return decodeIndexTable(memory, { handle: this.start, first: this.entry(this.capacity), end: this.end });
  }

  protected override contradiction(table: Decoded): Decoded | undefined {
    return changedEntry(this.start, table, this.blocks.live());
  }
}
