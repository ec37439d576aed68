/** An allocator's free list in link order, up to the damage if there is any. */
import { t } from '../../base/messages';
import type { AllocatorState, Damage, Hole } from '../../model/allocator-state';
import type { AllocatorChanges } from '../../model/changes';
import { listing } from './groups';
import { joined, markOf, markOfList, within, type TreeNode } from './node';
import { linkText, located, recordNode, recordText, siteText, soughtIn, type Owner } from './records';

/** `isInCall`: holes may touch for a moment in the middle of a free. */
export function holesNode(
  owner: Owner,
  allocator: AllocatorState,
  changes: AllocatorChanges | undefined,
  isInCall: boolean,
): TreeNode {
  const { holes, holeLayout, damage, rover, kind } = allocator;
  const id = `${owner.id}/holes`;
  const touched = changes?.holes.touched;
  const unmerged = isInCall ? new Map<number, number>() : unmergedHoles(allocator);
  const list = listing(id, holes, {
    row: (hole) => {
      const node = holeNode(owner, allocator, hole, changes);
      const other = unmerged.get(hole.start);
      if (other === undefined) return node;
      const warning = t(
        'It touches the hole at {0}. The two should have been merged when one was freed.',
        owner.address(other),
      );
      return { ...node, mark: 'unmerged', details: [warning, ...(node.details ?? [])] };
    },
    caption: ({ start }) => owner.address(start),
    changed: touched?.size ? ({ start }) => touched.has(start) : undefined,
    holds: ({ start, size }, sought) => within(soughtIn(owner, sought), start, size),
  });
  const listMark = changes?.before && changes.rover ? 'changed' : markOfList(changes?.holes);
  return {
    id,
    label: holeLayout && isChain(allocator) ? t('{0} chain', holeLayout.name) : t('Holes'),
    description: joined(
      t('{0} {0|hole|holes}', holes.length),
      unmerged.size > 0 && t('{0} not merged', unmerged.size),
      rover !== undefined && t('rover at {0}', owner.address(rover)),
      kind === 'dPartition' && holes.length > 0 && t('→ next +size'),
    ),
    mark: damage ? 'damaged' : unmerged.size > 0 ? 'unmerged' : listMark,
    open: kind !== 'buddy',
    children: () => (damage ? [...list.children(), damageNode(owner, damage)] : list.children()),
    holds: list.holds,
  };
}

/** For each hole that touches another, where that one starts. Other allocators may keep neighbours apart on purpose. */
function unmergedHoles({ kind, holes }: AllocatorState): Map<number, number> {
  const touching = new Map<number, number>();
  if (kind !== 'dPartition' || hasGapsInOrder(holes)) return touching;
  const starts = new Set(holes.map(({ start }) => start));
  for (const { start, size } of holes) {
    if (size > 0 && starts.has(start + size)) touching.set(start, start + size).set(start + size, start);
  }
  return touching;
}

/** True of nearly every chain, and much quicker to see than which holes touch. */
function hasGapsInOrder(holes: readonly Hole[]): boolean {
  let end = -1;
  for (const { start, size } of holes) {
    if (start <= end) return false;
    end = start + size;
  }
  return true;
}

/** Whether each hole begins with a record that links it to the next. */
function isChain({ kind }: AllocatorState): boolean {
  return kind === 'dPartition' || kind === 'eFPartition';
}

function holeNode(
  owner: Owner,
  allocator: AllocatorState,
  hole: Hole,
  changes: AllocatorChanges | undefined,
): TreeNode {
  const { start, size, values } = hole;
  const { holeLayout: layout } = allocator;
  const id = `${owner.id}/hole/${start}`;
  const before = changes?.holes.touched.get(start)?.before;
  const record = layout && values && { address: start, layout, values };
  const label = t('hole {0}', owner.address(start));
  const node: TreeNode = {
    id,
    label,
    ...located(owner, label, start, size),
    ...(record && recordNode(id, owner, record, before?.values)),
    ...(!isChain(allocator) && { label }),
  };
  const link = record && isChain(allocator) ? linkText(owner, record) : undefined;
  // A narrow side bar cuts a row's end off, so the link comes first. Fixed blocks are all one size.
  const shortExtent = allocator.kind === 'dPartition' ? `+${owner.size(size)}` : undefined;
  const extent = link ? shortExtent : t('size {0}', owner.size(size));
  const isRover = allocator.rover === start;
  return {
    ...node,
    description: joined([link, extent].join(' ').trim(), isRover && t('rover')),
    details: [
      record ? recordText(owner, record) : '',
      t('Free from {0} to {1}', owner.address(start), owner.address(start + size)),
      before && before.size !== size ? t('Its size was {0}', owner.size(before.size)) : '',
    ],
    icon: isRover ? 'arrow-right' : undefined,
    mark: node.mark ?? markOf(changes?.holes, start),
  };
}

function damageNode(owner: Owner, { address, length, message, write }: Damage): TreeNode {
  const id = `${owner.id}/damage`;
  const label = t('Broken at {0}', owner.address(address));
  const culprit = write && {
    id: `${id}/write`,
    label: t('by the write at {0}', siteText(write.site)),
    description: t('{0} {0|byte|bytes} at {1}', write.length, owner.address(write.address)),
    site: write.site,
    ...located(owner, label, write.address, write.length),
  };
  return {
    id,
    label,
    details: [message],
    mark: 'damaged',
    open: true,
    children: culprit && (() => [culprit]),
    site: write?.site,
    ...located(owner, label, address, length),
  };
}
