/** A buddy system as its tree: a split has its two halves below it. */
import { t } from '../../base/messages';
import type { AllocatorState } from '../../model/allocator-state';
import type { AllocatorChanges } from '../../model/changes';
import { buddyRoots, SegmentIndex } from '../../picture/map/segments';
import { joined, markOf, within, type Sought, type TreeNode } from './node';
import { blockNode, located, siteText, soughtIn, type Owner } from './records';

/** With more blocks than this, the tree starts collapsed. */
const MOST_BLOCKS_SHOWN = 32;

export function buddyTreeNode(owner: Owner, buddy: AllocatorState, changes: AllocatorChanges | undefined): TreeNode {
  const index = SegmentIndex.of(buddy);
  const touched = [...(changes?.holes.touched.keys() ?? []), ...(changes?.blocks.touched.keys() ?? [])];

  const part = (start: number, size: number): TreeNode => {
    const label = `${owner.address(start)} +${owner.size(size)}`;
    const common = {
      id: `${owner.id}/tree/${start}+${size}`,
      label,
      holds: (sought: Sought) => within(soughtIn(owner, sought), start, size),
      ...located(owner, label, start, size),
    };
    const segment = index.from(start);
    if (segment.end < start + size && size > (buddy.smallest ?? 1)) {
      return {
        ...common,
        description: t('split'),
        mark: touched.some((address) => within(address, start, size)) ? 'inside' : undefined,
        open: buddy.blocks.length <= MOST_BLOCKS_SHOWN,
        children: () => [part(start, size / 2), part(start + size / 2, size / 2)],
      };
    }
    if (segment.kind === 'block') {
      const { block } = segment;
      const description = joined(block.site.name, t('size {0}', owner.size(block.size)), siteText(block.site));
      return { ...blockNode(owner, block, changes?.blocks), ...common, description, icon: 'circle-large-filled' };
    }
    if (segment.kind !== 'hole') return { ...common, description: t('held by the running call'), icon: 'ellipsis' };
    return { ...common, description: t('free'), icon: 'circle-large-outline', mark: markOf(changes?.holes, start) };
  };

  return {
    id: `${owner.id}/tree`,
    label: t('Tree'),
    description: buddy.smallest === undefined ? undefined : t('smallest block {0}', owner.size(buddy.smallest)),
    mark: touched.length > 0 ? 'inside' : undefined,
    open: true,
    children: () => buddyRoots(index.whole).map(({ start, end }) => part(start, end - start)),
    holds: (sought) => within(soughtIn(owner, sought), buddy.start, buddy.size),
  };
}
