/** Rows for what allocators and pools have in common: records, blocks and statistics. */
import { byteSize, hex, percent } from '../../base/format';
import { t } from '../../base/messages';
import type { Block, Damage, RecordState, Site, Statistics } from '../../model/allocator-state';
import type { ListChanges } from '../../model/changes';
import type { AddressSpace } from '../../model/snapshot';
import { isBoot, isLinkField } from '../../picture/map/segments';
import { listing, type ListOf } from './groups';
import { joined, markOf, markOfList, named, within, type Sought, type TreeNode } from './node';

/** An allocator or a pool, as its rows need to know it. */
export interface Owner {
  readonly id: string;
  /** Absent where its addresses are only numbers. */
  readonly space?: AddressSpace;
  /** Whether its addresses go through page tables. */
  readonly paged: boolean;
  readonly address: (address: number) => string;
  readonly size: (bytes: number) => string;
  readonly damage?: Damage;
  /** A real kernel does not count the nodes that it visits. */
  readonly isReal: boolean;
}

/** What the context menu needs of a row that stands for these bytes. */
export function located(owner: Owner, label: string, address: number, length: number): Partial<TreeNode> {
  return {
    address: owner.address(address),
    bytes: owner.space && named(label, address, length, owner.space),
    virtual: owner.paged ? address : undefined,
  };
}

/** The address that is sought in this owner, or else NaN, which matches no row. */
export function soughtIn(owner: Owner, sought: Sought): number {
  return sought.kind === 'node' && sought.allocator === owner.id ? sought.address : NaN;
}

function fieldText(owner: Owner, name: string, value: number): string {
  return isLinkField(name) ? owner.address(value) : owner.size(value);
}

/** `size=0x14 nextStart=0x105b64` */
export function recordText(owner: Owner, { layout, values }: RecordState, wanted?: (field: string) => boolean): string {
  const pairs = layout.fields.map(({ name }, at) => ({ name, value: fieldText(owner, name, values[at] ?? 0) }));
  return pairs
    .filter(({ name }) => wanted?.(name) ?? true)
    .map(({ name, value }) => `${name}=${value}`)
    .join(' ');
}

/** `→ 0x105b64`, for a record that has a link. */
export function linkText(owner: Owner, { layout, values }: RecordState): string | undefined {
  const link = values[layout.fields.findIndex(({ name }) => isLinkField(name))];
  return link === undefined ? undefined : `→ ${owner.address(link)}`;
}

/** A record with a child for each field. `before` holds its values at the last stop, if they differ. */
export function recordNode(id: string, owner: Owner, record: RecordState, before?: readonly number[]): TreeNode {
  const { address, layout, values } = record;
  const label = `${layout.name} ${owner.address(address)}`;
  const first = address + Math.min(0, ...layout.fields.map(({ offset }) => offset));
  const end = address + Math.max(0, ...layout.fields.map(({ offset, bytes }) => offset + bytes));
  const isDamaged = (start: number, length: number) =>
    layout.inRam && within(owner.damage?.address ?? NaN, start, length);
  const fields = () =>
    layout.fields.map(({ name, offset, bytes }, at): TreeNode => {
      const [value = 0, was = value] = [values[at], before?.[at]];
      return {
        id: `${id}/${name}`,
        label: `${name} = ${fieldText(owner, name, value)}`,
        description: was === value ? undefined : t('was {0}', fieldText(owner, name, was)),
        details: [`${hex(value)} = ${value}`],
        mark: isDamaged(address + offset, bytes) ? 'damaged' : was === value ? undefined : 'changed',
        ...(layout.inRam && located(owner, `${label} ${name}`, address + offset, bytes)),
      };
    });
  return {
    id,
    label,
    description: recordText(owner, record),
    mark: isDamaged(first, end - first) ? 'damaged' : before && 'changed',
    children: fields,
    ...(layout.inRam && located(owner, label, first, end - first)),
    address: owner.address(address),
  };
}

/** `line 5`, or where else a call was made. */
export function siteText({ line, source }: Site): string {
  if (source === 'boot') return t('boot');
  if (source === 'console') return t('console');
  if (source === 'shell') return t('shell, line {0}', line);
  if (source !== undefined) return `${source.replace(/^.*[\\/]/, '')}:${line}`;
  return t('line {0}', line);
}

export function blockNode(owner: Owner, block: Block, changes: ListChanges<Block> | undefined): TreeNode {
  const { address, size, start, end, site, call } = block;
  const label = site.name ? `${site.name} ${owner.address(address)}` : owner.address(address);
  return {
    id: `${owner.id}/block/${address}`,
    label,
    description: joined(t('size {0}', owner.size(size)), siteText(site)),
    details: [
      t(
        'Takes {0} {0|byte|bytes} from {1}: header {2}, payload {3}, padding {4}',
        end - start,
        owner.address(start),
        address - start,
        size,
        end - address - size,
      ),
      call > 0 ? t('Allocated by call {0}', call) : '',
    ],
    icon: 'circle-filled',
    mark: markOf(changes, address),
    site,
    freed: { kind: 'free', label, allocator: owner.id, address, call },
    ...located(owner, label, start, end - start),
    address: owner.address(address),
  };
}

/** The live blocks by address. Those of boot are folded into one row, since a lab is about its own. */
export function blocksNode(owner: Owner, blocks: readonly Block[], changes: ListChanges<Block> | undefined): TreeNode {
  const id = `${owner.id}/blocks`;
  const touched = [...(changes?.touched.keys() ?? [])];
  const list: ListOf<Block> = {
    row: (block) => blockNode(owner, block, changes),
    caption: (block) => owner.address(block.address),
    changedBetween: (first, last) => touched.some((address) => address >= first.address && address <= last.address),
    holds: (block, sought) => within(soughtIn(owner, sought), block.start, block.end - block.start),
  };
  const firstOwn = blocks.findIndex((block) => !isBoot(block));
  const booted = firstOwn < 0 ? blocks.length : firstOwn;
  const boot = listing(`${id}/boot`, blocks, list, { from: 0, to: booted });
  const own = listing(id, blocks, list, { from: booted, to: blocks.length });
  const bootRow = { id: `${id}/boot`, label: t('From boot'), description: String(booted), ...boot };
  return {
    id,
    label: t('Blocks'),
    description: joined(t('{0} live', blocks.length), freedText(owner, changes?.removed ?? [])),
    mark: markOfList(changes),
    open: true,
    children: () => (booted > 0 ? [bootRow, ...own.children()] : own.children()),
    holds: (sought) => boot.holds(sought) || own.holds(sought),
  };
}

function freedText(owner: Owner, [first, ...others]: readonly Block[]): string | undefined {
  if (!first) return undefined;
  return others.length > 0
    ? t('{0} {0|block|blocks} freed', others.length + 1)
    : t('{0} freed', first.site.name ?? owner.address(first.address));
}

export function statisticsNode(owner: Owner, statistics: Statistics): TreeNode {
  const { free, largest, used, internal, external, overhead, visited } = statistics;
  const id = `${owner.id}/statistics`;
  const bytes = (count: number) => joined(owner.size(count), count >= 1024 && byteSize(count));
  const rows = () => [
    [t('free'), bytes(free), t('The sum of all holes')],
    [t('largest hole'), bytes(largest), t('No larger request can succeed')],
    [t('asked for'), bytes(used), t('The sum of the sizes that were requested for the live blocks')],
    [t('internal fragmentation'), bytes(internal), t('Padding inside live blocks')],
    [
      t('external fragmentation'),
      joined(owner.size(external), free > 0 && percent(external / free)),
      t('Free bytes outside the largest hole'),
    ],
    [t('overhead'), bytes(overhead), t('The handle, tables and headers')],
    ...(owner.isReal ? [] : [[t('nodes visited'), String(visited), t('The total of all searches so far')]]),
  ];
  return {
    id,
    label: t('Statistics'),
    description: t('{0} free, largest {1}', owner.size(free), owner.size(largest)),
    children: () =>
      rows().map(([label = '', description, meaning = ''], at) => ({
        id: `${id}/${at}`,
        label,
        description,
        details: [meaning],
      })),
  };
}
