import { t } from '../../base/messages';
import type { Parameter, Section } from './declaration';
import { baseParameter, blockParameter, regionSizeParameter, sizeParameter } from './flat-parameters';

const handle = {
  name: 'handle',
  type: 'handle',
  help: () => t('What buddyInit returned'),
} as const satisfies Parameter;

export const buddyBuiltins = {
  buddyInit: {
    parameters: [
      regionSizeParameter,
      { name: 'min', type: 'integer', default: 16, help: () => t('The smallest block, a power of two') },
      baseParameter,
    ],
    help: () => t('Sets up a buddy system, and returns its handle.'),
    example: 'buddyInit(1M, base: 0)',
    fields: ['base', 'size'],
    effect: 'kernel',
  },
  buddyAlloc: {
    parameters: [handle, sizeParameter],
    help: () =>
      t(
        'Takes the smallest free block that fits, and halves it while a half still fits. Returns the address, or NULL.',
      ),
    example: 'buddyAlloc(h, 100K)',
    groups: ['alloc'],
    effect: 'kernel',
  },
  buddyFree: {
    parameters: [handle, blockParameter],
    help: () => t('Frees a block and merges it with its buddy, again and again while the buddy is free. Returns 1.'),
    example: 'buddyFree(h, a)',
    groups: ['free'],
    effect: 'kernel',
  },
} as const satisfies Section;
