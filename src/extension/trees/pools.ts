/** The Pools view: each bitmap as its used and free runs. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { PageRun, PoolState } from '../../model/paging-state';
import { PAGE_SIZE } from '../../machine/memory';
import { fitText } from './chains';
import { listing } from './groups';
import { joined, markOf, named, within, type Moment, type TreeNode } from './node';
import { blocksNode, soughtIn, statisticsNode, type Owner } from './records';

const BITS = 8;

export function poolsTree(moment: Moment): TreeNode[] {
  return moment.snapshot.pools.map((pool) => poolNode(moment, pool));
}

function poolNode(moment: Moment, pool: PoolState): TreeNode {
  const { id, start, pages, virtual } = pool;
  const changes = moment.changes.pools.get(id);
  const owner: Owner = {
    id,
    space: virtual ? 'virtual' : 'physical',
    paged: virtual,
    address: hex,
    size: moment.hex ? hex : String,
    isReal: moment.snapshot.kernel === 'real',
  };
  const used = pool.runs.reduce((sum, run) => sum + (run.used ? run.count : 0), 0);
  const runs = listing(`${id}/runs`, pool.runs, {
    row: (run) => ({ ...runNode(pool, run), mark: markOf(changes?.runs, run.first) }),
    caption: ({ first }) => hex(start + first * PAGE_SIZE),
    changed: changes && (({ first }) => changes.runs.touched.has(first)),
    holds: ({ first, count }, sought) => within(soughtIn(owner, sought), start + first * PAGE_SIZE, count * PAGE_SIZE),
  });
  return {
    id,
    label: id,
    description: t('{0} of {1} {1|page|pages} used', used, pages),
    details: [
      joined(t('{0} to {1}', hex(start), hex(start + pages * PAGE_SIZE - 1)), fitText(pool.fit)),
      t('Its bitmap is at {0}', hex(pool.bitmap)),
    ],
    mark: changes && 'inside',
    children: () => [
      ...runs.children(),
      { ...blocksNode(owner, pool.blocks, changes?.blocks), open: false },
      statisticsNode(owner, pool.statistics),
    ],
    holds: (sought) => !Number.isNaN(soughtIn(owner, sought)),
    address: hex(start),
    bytes: named(t('bitmap of {0}', id), pool.bitmap, Math.ceil(pages / BITS), 'physical'),
  };
}

/** Its bytes are its part of the bitmap. */
function runNode(pool: PoolState, { first, count, used }: PageRun): TreeNode {
  const address = pool.start + first * PAGE_SIZE;
  const last = first + count - 1;
  const firstByte = Math.floor(first / BITS);
  const bits = t('bits {0} to {1} of {2}', first, last, pool.id);
  return {
    id: `${pool.id}/run/${first}`,
    label: used ? t('used {0}', hex(address)) : t('free {0}', hex(address)),
    description: t('{0} {0|page|pages}', count),
    details: [t('{0} to {1}', hex(address), hex(address + count * PAGE_SIZE - 1)), bits],
    icon: used ? 'circle-large-filled' : 'circle-large-outline',
    address: hex(address),
    bytes: named(bits, pool.bitmap + firstByte, Math.floor(last / BITS) - firstByte + 1, 'physical'),
    virtual: pool.virtual ? address : undefined,
  };
}
