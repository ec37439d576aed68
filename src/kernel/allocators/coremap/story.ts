/** What Step Into and --explain tell of a coremap's calls. */
import { t } from '../../../base/messages';
import type { Fit } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../../core/allocator';
import { decision, listing, type Decision } from '../../core/decision';
import type { Verdict } from '../fit';
import { sayNone, sayPass, sayVerdict, searchRows } from '../fit-story';
import { node } from '../../core/node-focus';

const INIT = listing('coremapInit', [
  'coremapInit(size, base) {',
  '  link an entry for each hole into a ring, by address;',
  ['start', '  rover = the lowest;'],
  '}',
]);

const ALLOCATE = listing('lmalloc', [
  'lmalloc(needed) {',
  ...searchRows('for (each hole, once round from the rover or the lowest)', 'hole->m_size'),
  '  address = chosen->m_addr;',
  '  chosen->m_addr += needed;  chosen->m_size -= needed;',
  ['split', '  if (chosen->m_size > 0) rover = chosen;'],
  ['whole', '  else { rover = chosen->next;  remove(chosen); }'],
  '  return address;',
  '}',
]);

const FREE = listing('lfree', [
  'lfree(size, address) {',
  '  for (each hole with m_addr < address)',
  ['pass', '    before = hole;'],
  '  after = the hole that follows before;',
  '  if (the range covers free space)  // only with overlap: "merge"',
  ['overlap', '    make one hole of it and all that it touches;'],
  '  else if (it touches before and after)',
  ['touches-both', '    { before->m_size += size + after->m_size;  remove(after); }'],
  '  else if (it touches before)',
  ['touches-before', '    before->m_size += size;'],
  '  else if (it touches after)',
  ['touches-after', '    { after->m_addr = address;  after->m_size += size; }'],
  '  else',
  ['touches-neither', '    insert a new entry between them;'],
  '  return 1;',
  '}',
]);

interface Freed {
  readonly address: Address;
  readonly size: number;
  readonly touchesBefore: boolean;
  readonly touchesAfter: boolean;
  readonly overlaps: boolean;
}

export function started(map: Allocator, holes: number): Decision {
  const { start, size } = map;
  const say = () => t('the coremap manages {0} to {1}; holes in its table: {2}', start, start + size, holes);
  return decision(INIT, 'start', say, { base: start, size, holes }, node(map, start));
}

export function visit(
  map: Allocator,
  verdict: Verdict,
  fit: Fit,
  hole: Address,
  size: number,
  needed: number,
): Decision {
  const say = () => sayVerdict(verdict, fit, t('the hole at {0}', hole), String(size), String(needed));
  return decision(ALLOCATE, verdict, say, { needed, fit, m_addr: hole, m_size: size }, node(map, hole));
}

export function none(needed: number): Decision {
  return decision(ALLOCATE, 'none', () => sayNone(String(needed)), { needed });
}

export function cut(map: Allocator, address: Address, needed: number, left: number): Decision {
  const say = () =>
    left > 0
      ? t('split, {0} left at {1}, and {2} is returned', left, address + needed, address)
      : t('an exact fit: the entry leaves the table, and {0} is returned', address);
  return decision(ALLOCATE, left > 0 ? 'split' : 'whole', say, { needed, address, left }, node(map, address));
}

export function pass(map: Allocator, before: Address, size: number, address: Address): Decision {
  const say = () => sayPass(t('the hole at {0}', before));
  return decision(FREE, 'pass', say, { address, m_addr: before, m_size: size }, node(map, before));
}

/** The range now lies in the hole of `size` bytes at `hole`. */
export function freed(map: Allocator, range: Freed, hole: Address, size: number): Decision {
  const kind = freeCase(range);
  const variables = { address: range.address, size: range.size, m_addr: hole, m_size: size };
  return decision(FREE, kind, () => sayCase(kind, hole, size), variables, node(map, hole));
}

function freeCase({ touchesBefore, touchesAfter, overlaps }: Freed) {
  if (overlaps) return 'overlap';
  if (touchesBefore) return touchesAfter ? 'touches-both' : 'touches-before';
  return touchesAfter ? 'touches-after' : 'touches-neither';
}

function sayCase(kind: ReturnType<typeof freeCase>, hole: Address, size: number): string {
  switch (kind) {
    case 'overlap':
      return t('the range overlaps free space: the union is one hole at {0}, of size {1}', hole, size);
    case 'touches-both':
      return t('the range touches both neighbours: the three merge into one hole at {0}, of size {1}', hole, size);
    case 'touches-before':
      return t('the range touches the hole before it: that hole, at {0}, grows to size {1}', hole, size);
    case 'touches-after':
      return t('the range touches the hole after it: that hole now starts at {0}, with size {1}', hole, size);
    case 'touches-neither':
      return t('the range touches neither neighbour: it becomes a new hole at {0}, of size {1}', hole, size);
  }
}
