/** What Step Into and --explain tell of the calls of a dPartition with an index table. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Fit, Hole } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../../core/allocator';
import { decision, listing, type Decision } from '../../core/decision';
import type { Verdict } from '../fit';
import { sayNone, sayVerdict, searchRows } from '../fit-story';
import { node } from '../../core/node-focus';

const INIT = listing('dPartitionInit (table)', [
  'dPartitionInit(start, size) {',
  '  dp = start;  dp->size = size;',
  ['format', '  clear size / 16 entries;'],
  '  return dp;',
  '}',
]);

const ALLOCATE = listing('dPartitionAlloc (table)', [
  'dPartitionAlloc(dp, size) {',
  '  needed = roundUp(size, 4);',
  ['full', '  if (every entry is in use) return NULL;'],
  ...searchRows('for (each hole between the blocks of the entries)', 'hole.size'),
  '  move the later entries up by one;',
  ['insert', '  entry[i] = { chosen.start - dp, needed };'],
  '  return chosen.start;',
  '}',
]);

const FREE = listing('dPartitionFree (table)', [
  'dPartitionFree(dp, address) {',
  '  offset = address - dp;',
  '  for (i = 0; ; i++) {',
  ['other', '    if (entry[i].offset != offset) continue;'],
  ['found', '    break;'],
  '  }',
  ['remove', '  move the later entries down by one, and clear the last;'],
  '  return 1;',
  '}',
]);

export function formatted(dp: Allocator, entries: number, payloads: Address): Decision {
  const say = () =>
    t(
      '{0} empty {0|entry|entries} {0|follows|follow} the size word; the payloads begin at {1}',
      entries,
      hex(payloads),
    );
  return decision(INIT, 'format', say, { start: dp.start, size: dp.size, entries, payloads }, node(dp, dp.start));
}

export function full(dp: Allocator, entries: number): Decision {
  const say = () => t('all {0} {0|entry is|entries are} in use: the call fails', entries);
  return decision(ALLOCATE, 'full', say, { entries }, node(dp, dp.start));
}

export function visit(dp: Allocator, verdict: Verdict, fit: Fit, { start, size }: Hole, needed: number): Decision {
  const say = () => sayVerdict(verdict, fit, t('the hole at {0}', hex(start)), hex(size), hex(needed));
  return decision(ALLOCATE, verdict, say, { needed, fit, hole: start, holeSize: size }, node(dp, start));
}

export function none(needed: number): Decision {
  return decision(ALLOCATE, 'none', () => sayNone(hex(needed)), { needed });
}

export function inserted(dp: Allocator, i: number, offset: number, needed: number, moved: number): Decision {
  const address = dp.start + offset;
  const say = () =>
    t('entry {0} gets offset {1} and size {2}; later entries moved up: {3}', i, hex(offset), hex(needed), moved);
  return decision(ALLOCATE, 'insert', say, { needed, i, offset, address }, node(dp, address));
}

export function compared(dp: Allocator, i: number, entryOffset: number, offset: number): Decision {
  const found = entryOffset === offset;
  const say = () =>
    found
      ? t('entry {0} has offset {1}: this is the block', i, hex(offset))
      : t('entry {0} has offset {1}, not {2}: next', i, hex(entryOffset), hex(offset));
  return decision(FREE, found ? 'found' : 'other', say, { offset, i, entryOffset }, node(dp, dp.start + entryOffset));
}

export function removed(dp: Allocator, i: number, offset: number, moved: number): Decision {
  const say = () => t('entry {0} is removed, so its bytes are free; later entries moved down: {1}', i, moved);
  return decision(FREE, 'remove', say, { offset, i }, node(dp, dp.start + offset));
}
