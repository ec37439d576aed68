import { t } from '../../base/messages';
import type { Parameter, Section } from './declaration';

export const POLICY_CHOICES = [
  'fifo',
  'lru',
  'mru',
  'random',
  'opt',
  'clock',
  'enhanced-clock',
  'aging',
  'lfu',
] as const;

const frames = {
  name: 'frames',
  type: 'integer',
  default: 3,
  count: true,
  help: () => t('How many pages can be resident at once'),
} as const satisfies Parameter;

const policy = {
  name: 'policy',
  type: 'string',
  choices: POLICY_CHOICES,
  default: 'lru',
  help: () => t('How the victim is chosen'),
} as const satisfies Parameter;

const useOnLoad = {
  name: 'useOnLoad',
  type: 'boolean',
  default: true,
  help: () => t('Whether loading a page sets its use bit'),
} as const satisfies Parameter;

export const replacementBuiltins = {
  simulate: {
    parameters: [
      { name: 'references', type: 'list', count: true, help: () => t('The page numbers, in order') },
      frames,
      policy,
      useOnLoad,
      { name: 'writes', type: 'list', optional: true, help: () => t('For each reference, true if it is a write') },
    ],
    help: () => t('Plays a reference string on empty frames. Cold misses count as faults.'),
    example: 'simulate([7, 0, 1, 2, 0, 3], frames: 3, policy: "fifo").faults',
    fields: ['faults', 'victims', 'hits', 'writes', 'resident'],
    effect: 'kernel',
  },
  framesInit: {
    parameters: [
      frames,
      policy,
      useOnLoad,
      {
        name: 'future',
        type: 'list',
        optional: true,
        count: true,
        help: () => t('The whole reference string, which opt needs'),
      },
    ],
    help: () => t('Sets up empty frames, for reference to play on one page at a time.'),
    example: 'framesInit(3, policy: "clock")',
    effect: 'kernel',
  },
  reference: {
    parameters: [
      { name: 'page', type: 'integer', count: true, help: () => t('A page number') },
      { name: 'write', type: 'boolean', default: false, help: () => t('Whether it makes the page dirty') },
    ],
    help: () => t('References one page in the newest frames, and returns "hit" or "fault".'),
    example: 'reference(7)',
    effect: 'kernel',
  },
  frameStats: {
    parameters: [],
    help: () => t('The counts of the newest frames, and the page that each frame holds.'),
    example: 'frameStats().resident',
    fields: ['references', 'faults', 'hits', 'writes', 'resident'],
    effect: 'none',
  },
} as const satisfies Section;
