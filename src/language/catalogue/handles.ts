import { t } from '../../base/messages';
import type { Parameter, Section } from './declaration';

const handle = {
  name: 'handle',
  type: 'handle',
  help: () => t('The heap, a partition, a coremap, a buddy system or a pool'),
} as const satisfies Parameter;

export const handleBuiltins = {
  holes: {
    parameters: [handle],
    help: () => t('A [start, size] pair for each hole, in the order of the free list.'),
    example: 'holes(heap())',
    effect: 'none',
  },
  blocks: {
    parameters: [handle],
    help: () => t('The live blocks as [address, requested size] pairs, sorted by address.'),
    example: 'blocks(heap())',
    effect: 'none',
  },
  stats: {
    parameters: [handle],
    help: () => t('Free bytes, the largest hole, fragmentation, overhead and the nodes visited so far.'),
    example: 'stats(heap()).largest',
    fields: [
      'free',
      'largest',
      'holes',
      'blocks',
      'used',
      'internal',
      'external',
      'overhead',
      'visited',
      'failed',
      'peakLive',
      'highWater',
    ],
    effect: 'none',
  },
  lastError: {
    parameters: [],
    help: () => t('The kind of failure of the last kernel call, such as "out-of-memory", or "" if it worked.'),
    example: 'lastError()',
    effect: 'none',
  },
  leaks: {
    parameters: [],
    help: () =>
      t('Prints the blocks that the lab has not freed and where each was allocated. Returns [address, size] pairs.'),
    example: 'leaks()',
    effect: 'lab',
    prints: true,
  },
} as const satisfies Section;
