/** What an address points at, as rows of the Variables pane. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { firstWhere } from '../../base/search';
import type { AllocatorState, Block, Hole, RecordLayout } from '../../model/allocator-state';
import { decodeEntry, translate } from '../../decode/page-entry';
import type { PageTables, PoolState } from '../../model/paging-state';
import type { Snapshot } from '../../model/snapshot';
import { littleEndian } from '../../machine/memory';
import { formatInteger, SMALLEST_ADDRESS, type Radix } from '../../runtime/values/format-value';
import { allocatorParts, blockLabel, current, fieldRows, holeRow, virtual, type Machine } from './machine-rows';
import type { Row } from './variable-tree';

type Owner = AllocatorState | PoolState;

const WORD = 4;
const MOST_WORDS = 64;

/** What is known of an integer as an address. Nothing, if it does not look like one. */
export function pointerDetails(
  machine: Machine,
  snapshot: Snapshot,
  address: number,
): Pick<Row, 'pointee' | 'children' | 'type'> {
  const handle = snapshot.allocators.findLast((allocator) => allocator.handle?.address === address && allocator.inRam);
  const held = holder(snapshot, address);
  const tables = snapshot.pageTables;
  const mapped =
    tables && address >= SMALLEST_ADDRESS && address < 2 ** 32 && translate(tables, address).physical !== undefined;
  const inRam = mapped ?? (address >= SMALLEST_ADDRESS && address < snapshot.ram);
  const inBlock = held && isAddressable(held.owner) ? held.block.address + held.block.size - address : 0;
  const pointee = inRam ? virtual(address, Math.max(inBlock, 0) || WORD) : undefined;
  if (!handle && !held && !mapped && !holeAt(snapshot, address)) return { pointee };
  const named = async (radix: Radix): Promise<Row[]> => {
    const now = await machine.snapshot();
    const parts = handle
      ? allocatorParts(await current(machine, handle.id), radix)
      : placeRows(machine, now, address, radix);
    return [...parts, ...(now.pageTables && inRam ? entryRows(now.pageTables, address, radix) : [])];
  };
  return { pointee, type: handle?.kind ?? 'address', children: { named } };
}

function placeRows(machine: Machine, snapshot: Snapshot, address: number, radix: Radix): Row[] {
  const held = holder(snapshot, address);
  const free = holeAt(snapshot, address);
  // A hole inside a block belongs to the partition that lives there.
  if (free && (!held || free.hole.start >= held.block.address)) {
    return [
      { name: 'allocator', value: ownerName(free.owner) },
      { name: 'free', ...holeRow(free.owner, free.hole, radix) },
    ];
  }
  if (!held) return [];
  const { owner, block } = held;
  const facts: Row[] = [
    { name: 'allocator', value: ownerName(owner) },
    { name: 'block', value: formatInteger(block.address, radix) },
    { name: 'size', value: formatInteger(block.size, radix) },
    ...(address === block.address ? [] : [{ name: 'offset', value: formatInteger(address - block.address, radix) }]),
    { name: 'allocated', value: block.site.source ?? t('line {0}', block.site.line) },
  ];
  if (!isAddressable(owner)) return facts;
  const header = 'headerLayout' in owner ? owner.headerLayout : undefined;
  const contents = { named: (inner: Radix) => wordRows(machine, block, inner) };
  return [
    ...facts,
    ...(header
      ? [
          {
            name: 'header',
            value: header.name,
            children: { named: (inner: Radix) => recordRows(machine, block.start, header, inner) },
          },
        ]
      : []),
    {
      name: 'contents',
      value: blockLabel(block, radix),
      pointee: virtual(block.address, block.size),
      children: contents,
    },
  ];
}

async function recordRows(machine: Machine, address: number, layout: RecordLayout, radix: Radix): Promise<Row[]> {
  const bytes = await machine.readBytes(address, layout.bytes, 'virtual');
  const values = layout.fields.map(({ offset, bytes: length }) =>
    littleEndian(bytes.subarray(offset, offset + length)),
  );
  return fieldRows({ address, layout, values }, radix);
}

/** A block's first words; a last few bytes come one by one. */
function wordRows(machine: Machine, { address, size }: Block, radix: Radix): Promise<Row[]> {
  const length = Math.min(size, MOST_WORDS * WORD);
  const fields = [];
  for (let offset = 0, bytes: 1 | 4; offset < length; offset += bytes) {
    bytes = length - offset >= WORD ? WORD : 1;
    fields.push({ name: `+${hex(offset)}`, offset, bytes });
  }
  return recordRows(machine, address, { name: '', bytes: length, fields, inRam: true }, radix);
}

function entryRows(tables: PageTables, address: number, radix: Radix): Row[] {
  const walk = translate(tables, address);
  const entry = (level: 'pde' | 'pte', value: number | undefined, at: number | undefined): Row[] => {
    if (value === undefined || at === undefined) return [];
    const type = decodeEntry(value, level).names.join(' ');
    return [
      {
        name: level.toUpperCase(),
        value: formatInteger(value, radix),
        type,
        stored: { address: at, length: WORD, space: 'physical' },
      },
    ];
  };
  const { physical } = walk;
  return [
    ...entry('pde', walk.pde, walk.pdeAddress),
    ...entry('pte', walk.pte, walk.pteAddress),
    ...(physical === undefined
      ? []
      : [
          {
            name: 'physical',
            value: formatInteger(physical, radix),
            pointee: { address: physical, length: WORD, space: 'physical' as const },
          },
        ]),
  ];
}

/** The innermost live block that holds an address. Where addresses are only numbers, it must be the block's own. */
function holder({ pools, allocators }: Snapshot, address: number): { owner: Owner; block: Block } | undefined {
  for (const owner of [...pools, ...allocators].reverse()) {
    const block = lastAtOrBelow(owner.blocks, address);
    const inside = block && (isAddressable(owner) ? address < block.end : address === block.address && address > 0);
    if (inside) return { owner, block };
  }
  return undefined;
}

/**
 * Only near a hole's start, where freed pointers point. Otherwise every large number would seem to point into the heap.
 */
function holeAt({ allocators }: Snapshot, address: number): { owner: AllocatorState; hole: Hole } | undefined {
  for (const owner of allocators
    .filter(({ inRam, start, size }) => inRam && address >= start && address < start + size)
    .reverse()) {
    const hole = owner.holes.find(
      ({ start, size }) => address >= start && address < start + Math.min(size, SMALLEST_ADDRESS),
    );
    if (hole) return { owner, hole };
  }
  return undefined;
}

function lastAtOrBelow(blocks: readonly Block[], address: number): Block | undefined {
  return blocks[firstWhere(blocks, ({ start }) => start > address) - 1];
}

function isAddressable(owner: Owner): boolean {
  return 'inRam' in owner ? owner.inRam : owner.virtual;
}

function ownerName(owner: Owner): string {
  return 'kind' in owner ? (owner.site.name ?? owner.kind) : owner.id;
}
