/** The machine's structures as rows of the Variables pane. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { AllocatorState, Block, Hole, RecordState } from '../../model/allocator-state';
import type { ByteRange, Snapshot } from '../../model/snapshot';
import { formatInteger, type Radix } from '../../runtime/values/format-value';
import type { Target } from '../../runtime/targets/target';
import type { Children, Row } from './variable-tree';

export type Machine = Pick<Target, 'snapshot' | 'readBytes'>;

export function allocatorRows(machine: Machine, snapshot: Snapshot, radix: Radix): Row[] {
  return snapshot.allocators.map((allocator, index) => {
    const { kind, site, start, id } = allocator;
    const name = site.name ?? kind;
    const isRepeat = snapshot.allocators.findIndex((other) => (other.site.name ?? other.kind) === name) < index;
    return {
      name: isRepeat ? `${name} (${id})` : name,
      value: `${kind} ${formatInteger(start, radix)}`,
      pointee: allocator.inRam ? virtual(start, allocator.size) : undefined,
      children: { named: async (inner) => allocatorParts(await current(machine, id), inner) },
    };
  });
}

export async function current(machine: Machine, id: string): Promise<AllocatorState | undefined> {
  return (await machine.snapshot()).allocators.find((allocator) => allocator.id === id);
}

export function allocatorParts(allocator: AllocatorState | undefined, radix: Radix): Row[] {
  if (!allocator) return [];
  const { handle, holes, blocks, damage } = allocator;
  const list = <Item>(
    name: string,
    items: readonly Item[],
    row: (item: Item, inner: Radix) => Omit<Row, 'name'>,
  ): Row => {
    const at = (index: number, inner: Radix): Row => ({ name: `[${index}]`, ...row(items[index] as Item, inner) });
    return {
      name,
      value: String(items.length),
      children: items.length > 0 ? { indexed: { count: items.length, at } } : undefined,
    };
  };
  return [
    ...(handle ? fieldRows(handle, radix) : []),
    list('holes', holes, (hole, inner) => holeRow(allocator, hole, inner)),
    list('blocks', blocks, (block, inner) => ({
      value: `${formatInteger(block.address, inner)} ${blockLabel(block, inner)}`,
      pointee: allocator.inRam ? virtual(block.address, block.size) : undefined,
    })),
    ...(damage ? [{ name: 'damage', value: damage.message, pointee: virtual(damage.address, damage.length) }] : []),
  ];
}

export function holeRow(
  { holeLayout, inRam }: AllocatorState,
  { start, size, values }: Hole,
  radix: Radix,
): Omit<Row, 'name'> {
  const children: Children | undefined = holeLayout &&
    values && { named: (inner) => fieldRows({ address: start, layout: holeLayout, values }, inner) };
  const value =
    `${holeLayout?.name ?? ''} ${formatInteger(start, radix)}, ${t('{0} {0|byte|bytes}', formatInteger(size, radix))}`.trim();
  return { value, children, pointee: inRam ? virtual(start, size) : undefined };
}

export function fieldRows({ address, layout, values }: RecordState, radix: Radix): Row[] {
  return layout.fields.map(({ name, offset, bytes }, index) => {
    const stored = layout.inRam ? virtual(address + offset, bytes) : undefined;
    return { name, value: formatInteger(values[index] ?? 0, radix), stored, evaluateName: stored && readOf(stored) };
  });
}

export function blockLabel({ site, size }: Block, radix: Radix): string {
  return `${site.name ?? ''} (${t('{0} {0|byte|bytes}', formatInteger(size, radix))})`.trim();
}

export function virtual(address: number, length: number): ByteRange {
  return { address, length, space: 'virtual' };
}

function readOf({ address, length }: ByteRange): string {
  return `read${length * 8}(${hex(address)})`;
}
