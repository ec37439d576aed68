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
        help: () => t('Whether the rover stays on its hole after a free, or moves to the freed range'),
      },
      {
        name: 'overlap',
        type: 'string',
        choices: ['error', 'merge'],
        default: 'error',
        help: () => t('Whether freeing a range that is partly free is an error, or makes one merged hole'),
      },
      {
        name: 'holes',
        type: 'list',
        optional: true,
        help: () => t('The [start, size] pairs that are free at first; the rest counts as allocated'),
      },
      {
        name: 'split',
        type: 'boolean',
        default: true,
        help: () => t('With false, the holes are fixed partitions: a request takes a whole one, and they never merge'),
      },
      {
        name: 'merge',
        type: 'boolean',
        default: true,
        help: () => t('Whether a freed range joins the holes that it touches'),
      },
      {
        name: 'order',
        type: 'string',
        choices: ['address', 'front', 'back', 'size-up', 'size-down'],
        default: 'address',
        help: () => t('How the free list is sorted, or at which end a freed range is added'),
      },
      {
        name: 'align',
        type: 'integer',
        default: 1,
        count: true,
        help: () => t('Each request is rounded up to a multiple of this'),
      },
      {
        name: 'minBlock',
        type: 'integer',
        default: 1,
        count: true,
        help: () => t('Each request takes at least this many bytes'),
      },
    ],
    help: () => t('Sets up a UNIX coremap, which lmalloc, lfree and printFree then use. Returns its handle.'),
    example: 'coremapInit(1000, base: 0, fit: "best")',
    fields: ['base', 'size'],
    effect: 'kernel',
  },
  lmalloc: {
    parameters: [
      sizeParameter,
      {
        name: 'fit',
        type: 'string',
        choices: fitParameter.choices,
        optional: true,
        help: () => t("The fit for this request only, instead of the coremap's fit"),
      },
    ],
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
  compact: {
    parameters: [
      { name: 'handle', type: 'handle', optional: true, help: () => t('A coremap; by default, the newest one') },
    ],
    help: () =>
      t(
        "Moves a coremap's blocks to its low end, so that one hole is left. Returns a [from, to, size] list for each move.",
      ),
    example: 'compact(m)',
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
