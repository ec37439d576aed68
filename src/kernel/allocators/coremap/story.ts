/** What Step Into and --explain tell of a coremap's calls. */
import { t } from '../../../base/messages';
import type { Block, Fit, ListOrder, Move } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../../core/allocator';
import { decision, listing, type Decision } from '../../core/decision';
import type { Verdict } from '../fit';
import { sayNone, sayPass, sayVerdict, searchRows } from '../fit-story';
import { node } from '../../core/node-focus';

const INIT = listing('coremapInit', [
  'coremapInit(size, base) {',
  '  link an entry for each hole into a ring;',
  ['start', '  rover = the first;'],
  '}',
]);

const ALLOCATE = listing('lmalloc', [
  'lmalloc(needed) {',
  ['round', '  needed = roundUp(max(needed, minBlock), align);'],
  ...searchRows('for (each hole, one turn from the rover or the first hole)', 'hole->m_size'),
  '  address = chosen->m_addr;',
  ['unsplit', '  if (!split) { remove(chosen);  return address; }  // fixed partitions'],
  '  chosen->m_addr += needed;  chosen->m_size -= needed;',
  ['split', '  if (chosen->m_size > 0) rover = chosen;'],
  ['whole', '  else { rover = chosen->next;  remove(chosen); }'],
  ['reorder', '  if (the list is sorted by size) move what is left to its place;'],
  '  return address;',
  '}',
]);

const FREE = listing('lfree', [
  'lfree(size, address) {',
  '  for (each hole with m_addr < address)',
  ['pass', '    before = hole;'],
  '  after = the hole that follows before;',
  '  if (the range covers free space)  // only with overlap: "merge"',
  ['overlap', '    merge it with every hole that it touches;'],
  '  else if (!merge)',
  ['unmerged', '    insert a new entry, though it touches a hole;'],
  '  else if (it touches before and after)',
  ['touches-both', '    { before->m_size += size + after->m_size;  remove(after); }'],
  '  else if (it touches before)',
  ['touches-before', '    before->m_size += size;'],
  '  else if (it touches after)',
  ['touches-after', '    { after->m_addr = address;  after->m_size += size; }'],
  '  else',
  ['touches-neither', '    insert a new entry between them;'],
  ['reorder', '  if (the list is not sorted by address) move the hole to its place;'],
  '  return 1;',
  '}',
]);

const COMPACT = listing('compact', [
  'compact() {',
  '  top = base;',
  '  for (each block, by address) {',
  ['stay', '    if (block->address == top) leave it;'],
  ['move', '    else { memmove(top, block->address, block->size);  block->address = top; }'],
  '    top += block->size;',
  '  }',
  ['done', '  the free table is one hole, from top to the end;'],
  '}',
]);

interface Freed {
  readonly address: Address;
  readonly size: number;
  readonly touchesBefore: boolean;
  readonly touchesAfter: boolean;
  readonly overlaps: boolean;
  readonly merges: boolean;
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

export function rounded(size: number, needed: number, minBlock: number, align: number): Decision {
  const say = () =>
    needed === minBlock
      ? t('{0} is less than the smallest block: {1} needed', size, needed)
      : t('{0} is rounded up to a multiple of {1}: {2} needed', Math.max(size, minBlock), align, needed);
  return decision(ALLOCATE, 'round', say, { size, minBlock, align, needed });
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

export function unsplit(map: Allocator, address: Address, size: number, partition: number): Decision {
  const say = () =>
    t(
      'the partition at {0} is not split: {1} of its {2} will be unused (internal fragmentation)',
      address,
      partition - size,
      partition,
    );
  return decision(ALLOCATE, 'unsplit', say, { size, address, m_size: partition }, node(map, address));
}

/** The hole now follows the one at `before`, or is the first. */
export function reordered(
  map: Allocator,
  call: 'lmalloc' | 'lfree',
  order: ListOrder,
  hole: Address,
  size: number,
  before: Address | undefined,
): Decision {
  const say = () => {
    if (order === 'back') return t('the hole at {0} goes to the back of the list', hole);
    if (order === 'front') return t('the hole at {0} goes to the front of the list', hole);
    return before === undefined
      ? t('the list is sorted by size: the hole at {0}, of size {1}, comes first', hole, size)
      : t('the list is sorted by size: the hole at {0}, of size {1}, comes after the one at {2}', hole, size, before);
  };
  const variables = { order, m_addr: hole, m_size: size };
  return decision<'reorder'>(call === 'lfree' ? FREE : ALLOCATE, 'reorder', say, variables, node(map, hole));
}

export function stays(map: Allocator, block: Block): Decision {
  const { start: address, end } = block;
  const say = () => t('{0} at {1} has no hole below it, so it stays', blockName(block), address);
  return decision(COMPACT, 'stay', say, { top: address, address, size: end - address }, node(map, address));
}

export function moved(map: Allocator, block: Block, top: Address): Decision {
  const { start: address, end } = block;
  const say = () => t('{0}, of size {1}, moves from {2} to {3}', blockName(block), end - address, address, top);
  return decision(COMPACT, 'move', say, { top, address, size: end - address }, node(map, top));
}

/** `top` is undefined if nothing is free. */
export function compacted(map: Allocator, moves: readonly Move[], top: Address | undefined, free: number): Decision {
  const bytes = moves.reduce((sum, { size }) => sum + size, 0);
  const count = moves.length;
  const say = () =>
    top === undefined
      ? t('nothing is free, so nothing moves')
      : t(
          '{0} {0|block|blocks} moved, {1} {1|byte|bytes} in all; one hole is left, of size {2} at {3}',
          count,
          bytes,
          free,
          top,
        );
  return decision(COMPACT, 'done', say, { moves: count, bytes, free }, top === undefined ? undefined : node(map, top));
}

function blockName({ site }: Block): string {
  return site.name ? t('block {0}', site.name) : t('the block');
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

function freeCase({ touchesBefore, touchesAfter, overlaps, merges }: Freed) {
  if (overlaps) return 'overlap';
  if (!merges && (touchesBefore || touchesAfter)) return 'unmerged';
  if (touchesBefore) return touchesAfter ? 'touches-both' : 'touches-before';
  return touchesAfter ? 'touches-after' : 'touches-neither';
}

function sayCase(kind: ReturnType<typeof freeCase>, hole: Address, size: number): string {
  switch (kind) {
    case 'overlap':
      return t('the range overlaps free space: together they become one hole at {0}, of size {1}', hole, size);
    case 'unmerged':
      return t('holes are not merged here: the range becomes a separate hole at {0}, of size {1}', hole, size);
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
