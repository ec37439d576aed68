/** The Chains view: each allocator, the one in use first, and an untouched heap folded at the end. */
import { byteSize, hex } from '../../base/format';
import { t } from '../../base/messages';
import type { AllocatorKind, AllocatorState, Fit, RecordState } from '../../model/allocator-state';
import type { AllocatorChanges } from '../../model/changes';
import { inUseFirst, isUntouched } from '../../model/in-use';
import { COMMAND } from '../../decode/commands';
import type { CommandState } from '../../model/snapshot';
import { isLinkField } from '../../picture/map/segments';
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
  const { snapshot, inUse } = moment;
  const { allocators, commands = [], notes = [] } = snapshot;
  const idle = new Set(allocators.filter((each) => each.id !== inUse && isUntouched(each, snapshot)));
  const ordered = [...inUseFirst(allocators, inUse).filter((each) => !idle.has(each)), ...idle];
  const nodes = ordered.map((allocator) => allocatorNode(moment, allocator, idle.has(allocator)));
  const listed = listing('allocators', nodes, {
    row: (node) => node,
    caption: ({ label }) => label,
    changed: ({ mark }) => mark !== undefined,
    holds: (node, sought) => node.holds?.(sought) ?? false,
  });
  return [
    ...notes.map((note, at) => ({ id: `note/${at}`, label: note, icon: 'info' })),
    ...listed.children(),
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

function allocatorNode(moment: Moment, allocator: AllocatorState, isIdle: boolean): TreeNode {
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
  const parent = moment.snapshot.allocators.find((other) => other.id === allocator.parent);
  const parts = () => [
    ...(allocator.handle ? [handleNode(owner, allocator.handle, changes)] : []),
    ...(allocator.entries ? [entriesNode(owner, allocator.entries, changes)] : []),
    ...(kind === 'buddy' ? [buddyTreeNode(owner, allocator, changes)] : []),
    ...(allocator.areHolesUnknown ? [] : [holesNode(owner, allocator, changes, moment.snapshot.focus !== undefined)]),
    blocksNode(owner, allocator.blocks, changes?.blocks),
    ...(allocator.areHolesUnknown ? [] : [statisticsNode(owner, allocator.statistics)]),
  ];
  return {
    // VS Code keeps a row folded by its id, and the heap must open once the lab uses it.
    id: isIdle ? `${id}/idle` : id,
    label: nameOf(allocator),
    description: joined(
      kindText(kind),
      fitText(allocator.fit),
      parent && t('in {0}', nameOf(parent)),
      owner.address(start),
    ),
    details: [
      t('{0} to {1} ({2})', owner.address(start), owner.address(start + size), byteSize(size)),
      t('Set up at: {0}', siteText(site)),
    ],
    icon: 'symbol-structure',
    mark: allocatorMark(allocator, changes),
    open: !isIdle,
    children: parts,
    holds: (sought) => !Number.isNaN(soughtIn(owner, sought)),
    ...located(owner, nameOf(allocator), start, size),
  };
}

function allocatorMark({ damage }: AllocatorState, changes: AllocatorChanges | undefined): Mark | undefined {
  if (damage) return 'damaged';
  return changes && (changes.before ? 'inside' : 'new');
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
