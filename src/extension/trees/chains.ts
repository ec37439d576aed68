/** The Chains view: each allocator, below the one that it lives in. */
import { byteSize, hex } from '../../base/format';
import { t } from '../../base/messages';
import type { AllocatorKind, AllocatorState, Fit, RecordState } from '../../model/allocator-state';
import type { AllocatorChanges } from '../../model/changes';
import { COMMAND } from '../../decode/commands';
import type { CommandState } from '../../model/snapshot';
import { isBoot, isLinkField } from '../../picture/map/segments';
import { nameOf } from '../../picture/map/subject';
import { buddyTreeNode } from './buddy';
import { listing } from './groups';
import { holesNode } from './holes';
import { joined, markOf, markOfList, named, within, type Mark, type Moment, type TreeNode } from './node';
import {
  blocksNode,
  linkText,
  located,
  recordNode,
  recordText,
  siteText,
  soughtIn,
  statisticsNode,
  type Owner,
} from './records';

export function chainsTree(moment: Moment): TreeNode[] {
  const { allocators, commands = [], notes = [] } = moment.snapshot;
  const ids = new Set(allocators.map(({ id }) => id));
  const inside = new Map<string | undefined, AllocatorState[]>();
  for (const allocator of allocators) {
    const parent = allocator.parent !== undefined && ids.has(allocator.parent) ? allocator.parent : undefined;
    if (!inside.get(parent)?.push(allocator)) inside.set(parent, [allocator]);
  }
  const nodesIn = (parent?: string): readonly TreeNode[] => {
    const nodes = (inside.get(parent) ?? []).map((allocator) =>
      allocatorNode(moment, allocator, nodesIn(allocator.id)),
    );
    return listing(`${parent ?? ''}/allocators`, nodes, {
      row: (node) => node,
      caption: ({ label }) => label,
      changed: ({ mark }) => mark !== undefined,
      holds: (node, sought) => node.holds?.(sought) ?? false,
    }).children();
  };
  return [
    ...notes.map((note, at) => ({ id: `note/${at}`, label: note, icon: 'info' })),
    ...nodesIn(),
    ...(commands.length > 0 ? [commandsNode(commands)] : []),
  ];
}

/** What is broken, in sentences that are too long for a row. */
export function damageReport({ snapshot }: Moment): string[] {
  return snapshot.allocators.flatMap((allocator) => {
    const { damage } = allocator;
    return damage ? [t('{0} is damaged: {1}.', nameOf(allocator), damage.message)] : [];
  });
}

export function fitText(fit: Fit | undefined): string | undefined {
  return fit && { first: t('first fit'), next: t('next fit'), best: t('best fit'), worst: t('worst fit') }[fit];
}

function kindText(kind: AllocatorKind): string {
  if (kind === 'dPartitionTable') return t('dPartition (table)');
  if (kind === 'eFPartitionFlags') return t('eFPartition (flags)');
  return kind === 'buddy' ? t('buddy system') : kind;
}

function allocatorNode(moment: Moment, allocator: AllocatorState, nested: readonly TreeNode[]): TreeNode {
  const { id, kind, start, size, inRam, site, damage } = allocator;
  const changes = moment.changes.allocators.get(id);
  const number = moment.hex ? hex : String;
  const owner: Owner = {
    id,
    space: inRam ? 'virtual' : undefined,
    paged: inRam && moment.snapshot.pageTables !== undefined,
    address: inRam ? hex : number,
    size: number,
    damage,
    isReal: moment.snapshot.kernel === 'real',
  };
  // The heap of a lab that so far uses only another allocator.
  const isBystander =
    site.source === 'boot' &&
    nested.length === 0 &&
    moment.snapshot.allocators.length > 1 &&
    allocator.blocks.every(isBoot);
  const parts = () => [
    ...(allocator.handle ? [handleNode(owner, allocator.handle, changes)] : []),
    ...(allocator.entries ? [entriesNode(owner, allocator.entries, changes)] : []),
    ...(kind === 'buddy' ? [buddyTreeNode(owner, allocator, changes)] : []),
    holesNode(owner, allocator, changes),
    blocksNode(owner, allocator.blocks, changes?.blocks),
    statisticsNode(owner, allocator.statistics),
  ];
  return {
    id,
    label: nameOf(allocator),
    description: joined(kindText(kind), fitText(allocator.fit), owner.address(start)),
    details: [
      t('{0} to {1} ({2})', owner.address(start), owner.address(start + size), byteSize(size)),
      t('Set up at: {0}', siteText(site)),
    ],
    icon: 'symbol-structure',
    mark: allocatorMark(allocator, changes, nested),
    open: !isBystander,
    children: () => [...parts(), ...nested],
    holds: (sought) => !Number.isNaN(soughtIn(owner, sought)) || nested.some((child) => child.holds?.(sought)),
    ...located(owner, nameOf(allocator), start, size),
  };
}

function allocatorMark(
  { damage }: AllocatorState,
  changes: AllocatorChanges | undefined,
  nested: readonly TreeNode[],
): Mark | undefined {
  if (damage) return 'damaged';
  if (changes && !changes.before) return 'new';
  return changes !== undefined || nested.some(({ mark }) => mark) ? 'inside' : undefined;
}

function handleNode(owner: Owner, handle: RecordState, changes: AllocatorChanges | undefined): TreeNode {
  const before = changes?.handle ? changes.before?.handle?.values : undefined;
  const { address, layout } = handle;
  return {
    ...recordNode(`${owner.id}/handle`, owner, handle, before),
    label: t('Handle'),
    description: joined(
      linkText(owner, handle),
      recordText(owner, handle, (name) => !isLinkField(name)),
    ),
    details: [`${layout.name} ${owner.address(address)}`],
    holds: (sought) => layout.inRam && within(soughtIn(owner, sought), address, layout.bytes),
  };
}

function entriesNode(owner: Owner, entries: readonly RecordState[], changes: AllocatorChanges | undefined): TreeNode {
  const id = `${owner.id}/entries`;
  const touched = changes?.entries.touched;
  return {
    id,
    label: t('Index table'),
    description: t('{0} in use', entries.length),
    mark: markOfList(changes?.entries),
    open: true,
    ...listing(id, entries, {
      row: (entry) => {
        const node = recordNode(`${id}/${entry.address}`, owner, entry, touched?.get(entry.address)?.before?.values);
        return { ...node, mark: node.mark ?? markOf(changes?.entries, entry.address) };
      },
      caption: ({ address }) => hex(address),
      changed: touched && (({ address }) => touched.has(address)),
      holds: ({ address, layout }, sought) => within(soughtIn(owner, sought), address, layout.bytes),
    }),
  };
}

function commandsNode(commands: readonly CommandState[]): TreeNode {
  return {
    id: 'commands',
    label: t('Shell commands'),
    description: String(commands.length),
    icon: 'terminal',
    ...listing('commands', commands, {
      row: ({ address, name, description, next }) => ({
        id: `commands/${address}`,
        label: name,
        description: `${hex(address)} → ${hex(next)}`,
        details: [description],
        address: hex(address),
        bytes: named(name, address, COMMAND.bytes, 'virtual'),
      }),
      caption: ({ name }) => name,
    }),
  };
}
