/** What Step Into and --explain tell of a buddy system's calls. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../../core/allocator';
import { decision, listing, type Decision } from '../../core/decision';
import { sayNone } from '../fit-story';
import { node } from '../../core/node-focus';

const INIT = listing('buddyInit', [
  'buddyInit(size, min) {',
  '  for (each power of two in size, from the largest down to min)',
  ['root', '    add the next block of that size to its free list;'],
  '}',
]);

const ALLOCATE = listing('buddyAlloc', [
  'buddyAlloc(h, size) {',
  ['need', '  needed = the next power of two, at least min;'],
  '  for (blockSize = needed; ; blockSize *= 2) {',
  ['none', '    if (blockSize > h->size) return NULL;'],
  ['empty', '    if (its free list is empty) continue;'],
  ['found', '    block = the lowest of the list;  break;'],
  '  }',
  '  while (blockSize > needed)',
  ['split', '    { blockSize /= 2;  block and block + blockSize are free buddies; }'],
  ['take', '  take block off its list;  return block;'],
  '}',
]);

const FREE = listing('buddyFree', [
  'buddyFree(h, block) {',
  ['list', '  add block to the free list of its size;'],
  '  for (;;) {',
  '    buddy = base + ((block - base) ^ blockSize);',
  ['stay', '    if (buddy is not in that list) return 1;'],
  ['merge', '    replace the two by one block of twice the size;'],
  '  }',
  '}',
]);

export function root(system: Allocator, block: Address, blockSize: number): Decision {
  const say = () => t('{0} starts as a free block of {1}', hex(block), hex(blockSize));
  return decision(INIT, 'root', say, { size: system.size, block, blockSize }, node(system, block));
}

export function need(size: number, needed: number): Decision {
  return decision(ALLOCATE, 'need', () => t('{0} {0|byte needs|bytes need} a block of {1}', hex(size), hex(needed)), {
    size,
    needed,
  });
}

export function empty(blockSize: number, needed: number): Decision {
  const say = () => t('no block of {0} is free: next size', hex(blockSize));
  return decision(ALLOCATE, 'empty', say, { needed, blockSize });
}

export function none(needed: number): Decision {
  return decision(ALLOCATE, 'none', () => sayNone(hex(needed)), { needed });
}

export function found(system: Allocator, block: Address, blockSize: number, needed: number): Decision {
  const say = () => t('the lowest free block of {0} is at {1}', hex(blockSize), hex(block));
  return decision(ALLOCATE, 'found', say, { needed, block, blockSize }, node(system, block));
}

export function split(system: Allocator, block: Address, blockSize: number, needed: number): Decision {
  const buddy = block + blockSize;
  const say = () => t('split into the buddies {0} and {1}, of {2} each', hex(block), hex(buddy), hex(blockSize));
  return decision(ALLOCATE, 'split', say, { needed, block, buddy, blockSize }, node(system, block));
}

export function taken(system: Allocator, block: Address, size: number, needed: number): Decision {
  const say = () => t('{0} is returned, with {1} {1|byte|bytes} of padding', hex(block), hex(needed - size));
  return decision(ALLOCATE, 'take', say, { size, needed, block }, node(system, block));
}

export function listed(system: Allocator, block: Address, blockSize: number): Decision {
  const say = () => t('{0} joins the free blocks of {1}', hex(block), hex(blockSize));
  return decision(FREE, 'list', say, { block, blockSize }, node(system, block));
}

export function stays(system: Allocator, block: Address, blockSize: number, buddy: Address): Decision {
  const hasBuddy = buddy + blockSize <= system.start + system.size;
  const say = () =>
    hasBuddy
      ? t('its buddy at {0} is fully or partly in use: no merge', hex(buddy))
      : t('{0} has no buddy within the region: no merge', hex(block));
  return decision(FREE, 'stay', say, { block, blockSize, buddy }, node(system, hasBuddy ? buddy : block));
}

export function merged(system: Allocator, block: Address, blockSize: number, buddy: Address): Decision {
  const say = () =>
    t('its buddy at {0} is free: merge, into a block of {1} at {2}', hex(buddy), hex(blockSize), hex(block));
  return decision(FREE, 'merge', say, { block, blockSize, buddy }, node(system, block));
}
