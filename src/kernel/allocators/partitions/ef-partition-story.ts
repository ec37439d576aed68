/** What Step Into and --explain tell of an eFPartition's calls. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import { decision, listing, type Decision } from '../../core/decision';
import { sayPass } from '../fit-story';
import { node } from '../../core/node-focus';
import type { EqualBlocks } from './equal-blocks';

const INIT = listing('eFPartitionInit', [
  'eFPartitionInit(start, perSize, n) {',
  '  h = start;  h->totalN = n;  h->perSize = roundUp(perSize, 4);',
  '  h->firstFree = start + 12;',
  ['chain', '  for (each block) block->next_start = the block after it, or 0;'],
  '  return h;',
  '}',
]);

const ALLOCATE = listing('eFPartitionAlloc', [
  'eFPartitionAlloc(h) {',
  ['empty', '  if (!h->firstFree) return NULL;'],
  ['head', '  block = h->firstFree;'],
  ['unlink', '  h->firstFree = block->next_start;'],
  '  return block;',
  '}',
]);

const FREE = listing('eFPartitionFree', [
  'eFPartitionFree(h, block) {',
  '  before = NULL;',
  '  for (after = h->firstFree; after && after < block; after = after->next_start)',
  ['pass', '    before = after;'],
  '  block->next_start = after;',
  ['link', '  if (before) before->next_start = block;'],
  ['link-first', '  else h->firstFree = block;'],
  '  return 1;',
  '}',
]);

export function chained(pool: EqualBlocks, firstFree: Address): Decision {
  const { start, count, perSize } = pool;
  const say = () =>
    t(
      '{0} {0|block|blocks} of {1} {1|byte|bytes} {0|is|are} chained, from {2} on',
      count,
      hex(perSize),
      hex(firstFree),
    );
  return decision(INIT, 'chain', say, { start, perSize, n: count, firstFree }, node(pool, firstFree));
}

export function empty(pool: EqualBlocks): Decision {
  const say = () => t('firstFree is 0, so no block is left: the call fails');
  return decision(ALLOCATE, 'empty', say, { firstFree: 0 }, node(pool, pool.start));
}

export function head(pool: EqualBlocks, block: Address, next: Address): Decision {
  const say = () => t('firstFree leads to EEB {0}: take it', hex(block));
  return decision(ALLOCATE, 'head', say, { block, next_start: next }, node(pool, block));
}

export function unlinked(pool: EqualBlocks, block: Address, next: Address): Decision {
  const say = () => t('firstFree becomes {0}, and {1} is returned', hex(next), hex(block));
  return decision(ALLOCATE, 'unlink', say, { block, firstFree: next }, node(pool, block));
}

export function pass(pool: EqualBlocks, before: Address, block: Address): Decision {
  return decision(FREE, 'pass', () => sayPass(`EEB ${hex(before)}`), { block, before }, node(pool, before));
}

/** `before` is 0 if the block becomes the first. */
export function linked(pool: EqualBlocks, block: Address, before: Address, after: Address): Decision {
  const say = () =>
    before === 0
      ? t('{0} becomes the first EEB, with next_start {1}', hex(block), hex(after))
      : t('{0} becomes an EEB after {1}, with next_start {2}', hex(block), hex(before), hex(after));
  return decision(FREE, before === 0 ? 'link-first' : 'link', say, { block, before, after }, node(pool, block));
}
