/** What the bytes at an address are: a field, a payload, a PTE... */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { AllocatorState, Block, RecordLayout, RecordState } from '../../model/allocator-state';
import { COMMAND } from '../../decode/commands';
import { decodeEntry, joinAddress, mappedRuns, translate } from '../../decode/page-entry';
import type { PageTables } from '../../model/paging-state';
import { WORD } from '../../decode/records';
import type { ByteRange, Snapshot } from '../../model/snapshot';
import { PAGE_SIZE } from '../../machine/memory';
import { isLinkField, SegmentIndex, type Segment } from '../../picture/map/segments';
import { nameOf } from '../../picture/map/subject';
import { ENTRY_BYTES, shortFlags } from './entries';
import { within } from './node';

/** Bytes with one meaning, from the address asked about up to `end`. */
export interface Labelled {
  readonly label: string;
  readonly end: number;
  /** Whether they are one number. */
  readonly isField?: boolean;
}

export type Labeller = (address: number) => Labelled;

const UNKNOWN: Labelled = { label: '', end: Infinity };

/** Names the addresses of `range`. Paging's structures are known by physical address, and allocators by virtual. */
export function labeller(snapshot: Snapshot, range: ByteRange): Labeller {
  const { pageTables: tables } = snapshot;
  if (!tables) return (address) => inAllocators(snapshot, address);
  const label = (address: number, physical: number | undefined, virtual: number | undefined): Labelled => {
    const paging = physical === undefined ? undefined : inPaging(snapshot, tables, physical);
    const found = paging ?? (virtual === undefined ? UNKNOWN : inAllocators(snapshot, virtual));
    return { ...found, end: found.end + address - ((paging ? physical : virtual) ?? address) };
  };
  if (range.space === 'virtual') return (address) => label(address, translate(tables, address).physical, address);
  const runs = tables.directory
    .flatMap((entry) => mappedRuns(entry))
    .filter(({ frame, count }) => frame < range.address + range.length && range.address < frame + count * PAGE_SIZE);
  return (address) => {
    // Where a frame is mapped twice, the kernel's own addresses are the higher ones.
    const run = runs.findLast(({ frame, count }) => within(address, frame, count * PAGE_SIZE));
    return label(address, address, run && address - run.frame + run.virtual);
  };
}

function inPaging({ pools }: Snapshot, tables: PageTables, address: number): Labelled | undefined {
  const page = address - (address % PAGE_SIZE);
  const slot = Math.floor((address - page) / ENTRY_BYTES);
  const entry = (name: string, value: number, level: 'pde' | 'pte', virtual: number): Labelled => ({
    label: value === 0 ? t('empty {0}', name) : `${name} ${slot} (${hex(virtual)}) ${shortFlags(value, level)}`,
    end: page + (slot + 1) * ENTRY_BYTES,
    isField: true,
  });
  if (page === decodeEntry(tables.cr3, 'pte').frame) {
    return entry('PDE', translate(tables, joinAddress(slot)).pde, 'pde', joinAddress(slot));
  }
  const pde = tables.directory.findLast(({ value, table }) => table && decodeEntry(value, 'pte').frame === page);
  if (pde) return entry('PTE', pde.table?.[slot] ?? 0, 'pte', joinAddress(pde.index, slot));
  const pool = pools.find(({ bitmap, pages }) => within(address, bitmap, Math.ceil(pages / 8)));
  return pool && { label: t('bitmap of {0}', pool.id), end: pool.bitmap + Math.ceil(pool.pages / 8) };
}

/** The innermost allocator names the bytes. Parents come before their children. */
function inAllocators({ allocators, commands = [] }: Snapshot, address: number): Labelled {
  const command = commands.find((record) => within(address, record.address, COMMAND.bytes));
  if (command) return inCommand(command.address, command.name, address);
  const inRam = allocators.filter((allocator) => allocator.inRam);
  const owner = inRam.findLast(({ start, size }) => within(address, start, size));
  const { end, ...found } = owner ? inAllocator(owner, address) : UNKNOWN;
  return { ...found, end: inRam.reduce((least, { start }) => (start > address ? Math.min(least, start) : least), end) };
}

function inCommand(start: number, name: string, address: number): Labelled {
  const part = (field: string, end: number, isField: boolean) => ({
    label: `${name}.${field}`,
    end: start + end,
    isField,
  });
  const offset = address - start;
  if (offset < COMMAND.function) return part('cmd', COMMAND.function, false);
  if (offset < COMMAND.function + WORD) return part('func', COMMAND.function + WORD, true);
  if (offset < COMMAND.description) return part('help_func', COMMAND.description, true);
  return offset < COMMAND.next ? part('description', COMMAND.next, false) : part('nextCmd', COMMAND.bytes, true);
}

function inAllocator(allocator: AllocatorState, address: number): Labelled {
  const { handle, entries = [], holes, holeLayout, damage } = allocator;
  const index = SegmentIndex.of(allocator);
  const segment = index.from(address);
  const holds = ({ address: start, layout }: RecordState) => within(address, start, layout.bytes);
  const record = segment.kind === 'table' ? entries.find(holds) : handle;
  // A flag lies before the hole that it describes.
  const near = segment.kind === 'unlisted' ? index.from(segment.end) : segment;
  const hole = near.kind === 'hole' ? holes[near.link] : undefined;
  const field =
    (record && inRecord(record.address, record.layout, address)) ??
    (hole && holeLayout && inRecord(hole.start, holeLayout, address)) ??
    inBrokenHole(allocator, address);
  const labelled = field ?? inSegment(allocator, segment, address);
  if (!damage || address >= damage.address + damage.length) return labelled;
  if (address < damage.address) return { ...labelled, end: Math.min(labelled.end, damage.address) };
  return { label: `${labelled.label} ${t('(damaged)')}`.trim(), end: damage.address + damage.length, isField: true };
}

/** A chain ends before a record whose fields make no sense, but the last good link still says where that record is. */
function inBrokenHole({ damage, holes, holeLayout, handle }: AllocatorState, address: number): Labelled | undefined {
  if (!damage || !holeLayout) return undefined;
  const last = holes.at(-1);
  const [layout, values] = last ? [holeLayout, last.values] : [handle?.layout, handle?.values];
  const start = values?.[layout?.fields.findIndex(({ name }) => isLinkField(name)) ?? -1];
  const isBroken = start !== undefined && within(damage.address, start, holeLayout.bytes);
  return isBroken ? inRecord(start, holeLayout, address) : undefined;
}

function inSegment(allocator: AllocatorState, segment: Segment, address: number): Labelled {
  if (segment.kind === 'block') return inBlock(allocator, segment.block, address);
  if (segment.kind === 'hole') return { label: t('free in {0}', nameOf(allocator)), end: segment.end };
  return { label: segment.kind === 'table' ? t('unused entries') : '', end: segment.end };
}

function inBlock({ headerLayout }: AllocatorState, block: Block, address: number): Labelled {
  const name = block.site.name ?? hex(block.address);
  if (address >= block.address + block.size) return { label: t('padding of {0}', name), end: block.end };
  if (address >= block.address) return { label: t('payload of {0}', name), end: block.address + block.size };
  const field = headerLayout && fieldAt(block.start, headerLayout, address);
  if (!field) return { label: t('header of {0}', name), end: block.address };
  return {
    label: `${t('header of {0}', name)}: ${field.name}`,
    end: block.start + field.offset + field.bytes,
    isField: true,
  };
}

function inRecord(start: number, layout: RecordLayout, address: number): Labelled | undefined {
  const field = fieldAt(start, layout, address);
  return field && { label: `${layout.name}.${field.name}`, end: start + field.offset + field.bytes, isField: true };
}

function fieldAt(start: number, layout: RecordLayout, address: number) {
  return layout.inRam ? layout.fields.find(({ offset, bytes }) => within(address, start + offset, bytes)) : undefined;
}
