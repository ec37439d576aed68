/** What the allocating calls say of their steps. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import { directoryIndex, tableIndex } from '../../translation/page-format';
import { decision, listing, type Decision } from '../core/decision';
import type { Verdict } from '../allocators/fit';
import { sayNone, sayVerdict, searchRows } from '../allocators/fit-story';
import { node } from '../core/node-focus';
import { namePages, ordinal } from './naming';
import type { Pool } from './pool';

const TAKE_RUN = listing('takeRun', [
  'address takeRun(pool, needed) {',
  ...searchRows('for (hole = each run of 0 bits in pool.bitmap)', 'hole.pages'),
  ['set-bits', '  set needed bits, from chosen.first;'],
  '  return pool.start + chosen.first * PAGE_SIZE;',
  '}',
]);

const ALLOCATE_PAGES = listing('allocatePages', [
  'address allocatePages(type, n) {',
  '  start = takeRun(virtualPool[type], n);',
  '  if (!start) return NULL;',
  ['alike', '  for (page = each of the n pages from start) {'],
  ['take-frame', '    frame = takeRun(framePool[type], 1);'],
  '    if (!frame) goto undo;',
  '    if (!(*toPDE(page) & P)) {',
  '      table = takeRun(framePool[KERNEL], 1);',
  '      if (!table) goto undo;',
  ['new-table', '      zero the table; *toPDE(page) = table | 7;'],
  '    }',
  ['write-pte', '    *toPTE(page) = frame | 7;'],
  '  }',
  '  return start;',
  'undo:',
  ['undo', '  give back the frames, the new tables and the virtual pages;'],
  '  return NULL;',
  '}',
]);

export function visited(pool: Pool, verdict: Verdict, hole: Address, pages: number, needed: number): Decision {
  const say = (): string =>
    sayVerdict(verdict, pool.fit, t('the hole at {0}', hex(hole)), namePages(pages), String(needed));
  const variables = { pool: pool.id, fit: pool.fit, needed: String(needed), hole, pages: String(pages) };
  return decision(TAKE_RUN, verdict, say, variables, node(pool, hole));
}

export function noHole(pool: Pool, needed: number): Decision {
  return decision(TAKE_RUN, 'none', () => sayNone(namePages(needed)), { pool: pool.id, needed: String(needed) });
}

export function tookRun(pool: Pool, start: Address, n: number): Decision {
  const first = pool.pageOf(start);
  const say = (): string =>
    t('the {0} bitmap marks {1} from bit {2} as used: {3}', pool.id, namePages(n), first, hex(start));
  const variables = { pool: pool.id, needed: String(n), first: String(first), start };
  return decision(TAKE_RUN, 'set-bits', say, variables, node(pool, start));
}

export function tookFrame(pool: Pool, page: Address, frame: Address): Decision {
  const say = (): string => t('take frame {0} from the {1} pool for page {2}', hex(frame), pool.id, hex(page));
  return decision(ALLOCATE_PAGES, 'take-frame', say, { page, frame }, node(pool, frame));
}

export function sayNewTable(page: Address, table: Address): string {
  return t('PDE {0} absent: frame {1} becomes its table', directoryIndex(page), hex(table));
}

export function madeTable(page: Address, frame: Address, table: Address): Decision {
  const say = (): string => sayNewTable(page, table);
  return decision(ALLOCATE_PAGES, 'new-table', say, { page, frame, table }, { kind: 'pde', address: page });
}

export function sayPte(page: Address, frame: Address, pte: number): string {
  const [directory, table] = [directoryIndex(page), tableIndex(page)];
  return t(
    'write PTE {0} under PDE {1} = {2}: page {3} lies in frame {4}',
    table,
    directory,
    hex(pte),
    hex(page),
    hex(frame),
  );
}

export function wrotePte(page: Address, frame: Address, pte: number): Decision {
  const say = (): string => sayPte(page, frame, pte);
  return decision(ALLOCATE_PAGES, 'write-pte', say, { page, frame, pte }, { kind: 'pte', address: page });
}

export function mappedAlike(start: Address, n: number, page: Address): Decision {
  const done = ordinal(page, start);
  const say = (): string => t('the pages up to {0} are mapped in the same way: {1} of {2}', hex(page), done, n);
  const variables = { start, n: String(n), page, done: String(done) };
  return decision(ALLOCATE_PAGES, 'alike', say, variables, { kind: 'pte', address: page });
}

export function rolledBack(pool: Pool, start: Address, n: number, page: Address): Decision {
  const say = (): string =>
    t('no frame is left for page {0} of {1}: everything taken so far is given back', ordinal(page, start), n);
  return decision(ALLOCATE_PAGES, 'undo', say, { start, n: String(n), page }, node(pool, start));
}
