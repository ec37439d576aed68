/** What Step Into and --explain tell of the calls of an eFPartition with flags. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import { decision, listing, type Decision } from '../../core/decision';
import { node } from '../../core/node-focus';
import type { EqualBlocks } from './equal-blocks';

const INIT = listing('eFPartitionInit (flags)', [
  'eFPartitionInit(start, perSize, n) {',
  '  h = start;  h->n = n;  h->perSize = roundUp(perSize, 4);',
  ['clear', '  for (each flag, perSize + 4 apart) *flag = 0;'],
  '  return h;',
  '}',
]);

const ALLOCATE = listing('eFPartitionAlloc (flags)', [
  'eFPartitionAlloc(h) {',
  '  for (each flag, perSize + 4 apart) {',
  ['used', '    if (*flag == 1) continue;'],
  ['take', '    *flag = 1;  return flag + 4;'],
  '  }',
  ['none', '  return NULL;'],
  '}',
]);

const FREE = listing('eFPartitionFree (flags)', [
  'eFPartitionFree(h, address) {',
  '  flag = address - 4;',
  ['clear', '  *flag = 0;'],
  '  return 1;',
  '}',
]);

export function cleared(pool: EqualBlocks, stride: number): Decision {
  const { start, count, perSize } = pool;
  const say = () => t('{0} {0|flag|flags}, {1} {1|byte|bytes} apart, {0|is|are} set to 0', count, hex(stride));
  return decision(INIT, 'clear', say, { start, perSize, n: count }, node(pool, start));
}

export function used(pool: EqualBlocks, flag: Address): Decision {
  return decision(ALLOCATE, 'used', () => t('the flag at {0} is 1: next', hex(flag)), { flag }, node(pool, flag));
}

export function taken(pool: EqualBlocks, flag: Address, address: Address): Decision {
  const say = () => t('the flag at {0} was 0: it becomes 1, and {1} is returned', hex(flag), hex(address));
  return decision(ALLOCATE, 'take', say, { flag, address }, node(pool, address));
}

export function none({ count }: EqualBlocks): Decision {
  return decision(ALLOCATE, 'none', () => t('all {0} {0|flag is|flags are} 1: the call fails', count), { n: count });
}

export function freed(pool: EqualBlocks, flag: Address, address: Address): Decision {
  return decision(
    FREE,
    'clear',
    () => t('the flag at {0} becomes 0', hex(flag)),
    { address, flag },
    node(pool, address),
  );
}
