import { t } from '../../base/messages';
import type { Section } from './declaration';
import { baseParameter, fitParameter, regionSizeParameter, sizeParameter } from './flat-parameters';

export const coremapBuiltins = {
  coremapInit: {
    parameters: [
      regionSizeParameter,
      baseParameter,
      { ...fitParameter, default: 'next' },
      {
        name: 'rover',
        type: 'string',
        choices: ['stay', 'freed'],
        default: 'stay',
        help: () => t('Whether a free leaves the rover on its hole, or moves it to the freed range'),
      },
      {
        name: 'overlap',
        type: 'string',
        choices: ['error', 'merge'],
        default: 'error',
        help: () => t('Whether freeing a range that is partly free is an error, or leaves the union'),
      },
      {
        name: 'holes',
        type: 'list',
        optional: true,
        help: () => t('The [start, size] pairs that are free at first; the rest counts as allocated'),
      },
    ],
    help: () => t('Sets up a UNIX coremap, which lmalloc, lfree and printFree then use. Returns its handle.'),
    example: 'coremapInit(1000, base: 0, fit: "best")',
    fields: ['base', 'size'],
    effect: 'kernel',
  },
  lmalloc: {
    parameters: [sizeParameter],
    help: () => t('Allocates a range from the newest coremap. Returns its address, or NULL.'),
    example: 'lmalloc(100)',
    groups: ['alloc'],
    effect: 'kernel',
  },
  lfree: {
    parameters: [
      { name: 'size', type: 'integer', help: () => t('How many bytes to free') },
      { name: 'address', type: 'integer', help: () => t('The first byte') },
    ],
    help: () => t('Frees a range of the newest coremap, which may be any part of a block. Returns 1.'),
    example: 'lfree(100, a)',
    groups: ['free'],
    effect: 'kernel',
  },
  printFree: {
    parameters: [],
    help: () => t('Prints the free table of the newest coremap.'),
    example: 'printFree()',
    effect: 'kernel',
    prints: true,
  },
} as const satisfies Section;
