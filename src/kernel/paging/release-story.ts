/** What the releasing calls say of their steps. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import { decision, listing, type Decision, type Listing } from '../core/decision';
import { node } from '../core/node-focus';
import { namePages, ordinal } from './naming';
import type { Pool } from './pool';

const RELEASE_PHYSICAL_PAGES = listing('releasePhysicalPages', [
  'int releasePhysicalPages(type, start, n) {',
  '  if (any of the n frames was not handed out) return 0;',
  ['clear-bits', '  clear n bits in the bitmap of framePool[type];'],
  '  return 1;',
  '}',
]);

const RELEASE_PAGES = listing('releasePages', [
  'int releasePages(type, start, n) {',
  '  if (any of the n pages was not handed out) return 0;',
  ['alike', '  for (page = each of the n pages from start) {'],
  ['free-frame', '    clear the bit of its frame, *toPTE(page) & ~0xfff;'],
  ['clear-pte', '    *toPTE(page) = 0; invlpg(page);'],
  '  }',
  ['clear-bits', '  clear n bits in the bitmap of virtualPool[type];'],
  '  return 1;',
  '}',
]);

function clearedBits(outline: Listing<'clear-bits'>, pool: Pool, start: Address, n: number): Decision {
  const first = pool.pageOf(start);
  const say = (): string =>
    t('the {0} bitmap marks {1} from bit {2} as free: {3}', pool.id, namePages(n), first, hex(start));
  const variables = { pool: pool.id, start, n: String(n), first: String(first) };
  return decision(outline, 'clear-bits', say, variables, node(pool, start));
}

export const freedFrames = (pool: Pool, start: Address, n: number): Decision =>
  clearedBits(RELEASE_PHYSICAL_PAGES, pool, start, n);

export const freedPages = (pool: Pool, start: Address, n: number): Decision =>
  clearedBits(RELEASE_PAGES, pool, start, n);

export function freedFrame(pool: Pool, page: Address, frame: Address): Decision {
  const say = (): string => t('frame {0} of page {1} goes back to the {2} pool', hex(frame), hex(page), pool.id);
  return decision(RELEASE_PAGES, 'free-frame', say, { page, frame }, node(pool, frame));
}

export function clearedPte(page: Address): Decision {
  const say = (): string => t('page {0} loses its PTE and its TLB entry', hex(page));
  return decision(RELEASE_PAGES, 'clear-pte', say, { page }, { kind: 'pde', address: page });
}

export function unmappedAlike(start: Address, n: number, page: Address): Decision {
  const done = ordinal(page, start);
  const say = (): string => t('the pages up to {0} are unmapped in the same way: {1} of {2}', hex(page), done, n);
  const variables = { start, n: String(n), page, done: String(done) };
  return decision(RELEASE_PAGES, 'alike', say, variables, { kind: 'pde', address: page });
}
