/** What Step Into and --explain tell of realloc. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Block } from '../../model/allocator-state';
import type { Address } from '../../machine/memory';
import type { Allocator } from '../core/allocator';
import { decision, listing, type Decision } from '../core/decision';
import { node } from '../core/node-focus';

const REALLOCATE = listing('realloc', [
  'realloc(address, size) {',
  '  needed = roundUp(size, align) + header;',
  '  if (needed <= block->size) {',
  ['keep', '    if (block->size - needed <= 8) return address;'],
  ['shrink', '    cut the block down to needed;'],
  '    free its tail;  return address;',
  '  }',
  '  if (a hole follows the block, and the two are enough) {',
  ['grow', '    take what is missing from the hole;  return address;'],
  '  }',
  ['move', '  moved = malloc(size);  if (!moved) return NULL;'],
  ['copy', '  memcpy(moved, address, oldSize);'],
  '  free(address);  return moved;',
  '}',
]);

export function shrunk(heap: Allocator, block: Block, needed: number, kept: number): Decision {
  const { address, start, end } = block;
  const variables = { address, needed, blockSize: end - start };
  if (start + kept === end) {
    const say = () => t('the block has {0}, {1} needed: it stays as it is', hex(kept), hex(needed));
    return decision(REALLOCATE, 'keep', say, variables, node(heap, start));
  }
  const say = () => t('the block has {0}, {1} needed: its tail is cut off', hex(end - start), hex(needed));
  return decision(REALLOCATE, 'shrink', say, variables, node(heap, start));
}

export function grown(heap: Allocator, { address, start, end }: Block, needed: number, taken: number): Decision {
  const say = () => t('the block grows in place, by {0} from the hole after it', hex(taken));
  return decision(REALLOCATE, 'grow', say, { address, needed, blockSize: end - start + taken }, node(heap, start));
}

export function mustMove(heap: Allocator, { address, start, end }: Block, needed: number): Decision {
  const say = () =>
    t('the block has {0}, {1} needed, and cannot grow in place: it must move', hex(end - start), hex(needed));
  return decision(REALLOCATE, 'move', say, { address, needed, blockSize: end - start }, node(heap, start));
}

export function copied(heap: Allocator, { address, size }: Block, moved: Address): Decision {
  const say = () => t('{0} {0|byte is|bytes are} copied from {1} to {2}', hex(size), hex(address), hex(moved));
  return decision(REALLOCATE, 'copy', say, { address, moved, oldSize: size }, node(heap, moved));
}
