/** What the eviction of whole allocations says of its choices. */
import { t } from '../../base/messages';
import type { Block } from '../../model/allocator-state';
import { decision, listing, type Decision } from '../core/decision';
import { node } from '../core/node-focus';
import type { EvictionOrder } from './allocation-queue';
import { namePages, nameRun } from './naming';
import type { Pool } from './pool';

const MAKE_ROOM = listing('makeRoom', [
  'bool makeRoom(type, n) {',
  ['hopeless', '  if (n pages would not fit even after evicting everything) return false;'],
  '  while (n pages and their page tables do not fit) {',
  ['victim', '    victim = evict == FIFO ? the oldest : the least recently touched;'],
  '    releasePages(type, victim.start, victim.pages);',
  '  }',
  '  return true;',
  '}',
]);

export function hopeless(n: number): Decision {
  const say = (): string => t('no eviction could make room for {0}: nothing is evicted', namePages(n));
  return decision(MAKE_ROOM, 'hopeless', say, { n: String(n) });
}

export function chosen(pool: Pool, order: EvictionOrder, victim: Block, n: number): Decision {
  const say = (): string =>
    order === 'fifo'
      ? t('no room for {0}: {1} is the oldest allocation, so it is evicted', namePages(n), nameRun(victim))
      : t('no room for {0}: {1} is the least recently used, so it is evicted', namePages(n), nameRun(victim));
  const variables = { n: String(n), evict: order, victim: victim.start };
  return decision(MAKE_ROOM, 'victim', say, variables, node(pool, victim.start));
}

export const sayEvicted = (order: EvictionOrder, victim: Block, n: number) => (): string =>
  t('{0} evicted {1} to make room for {2}', order.toUpperCase(), nameRun(victim), namePages(n));
