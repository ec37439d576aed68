import { t } from '../../base/messages';
import { POLICY_NAMES } from '../../base/policies';
import type { Parameter, Section } from './declaration';
import { tickEvery, tlb, tlbPolicy, tlbWays, useOnLoad, window } from './policy-parameters';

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
  choices: POLICY_NAMES,
  namesPolicy: true,
  default: 'lru',
  help: () => t('How the victim is chosen'),
} as const satisfies Parameter;

export const replacementBuiltins = {
  simulate: {
    parameters: [
      { name: 'references', type: 'list', count: true, help: () => t('The page numbers, in order') },
      frames,
      policy,
      useOnLoad,
      { name: 'writes', type: 'list', optional: true, help: () => t('For each reference, true if it is a write') },
      window,
      tickEvery,
      {
        name: 'ticks',
        type: 'list',
        optional: true,
        count: true,
        help: () => t('For aging and nru: after which references a tick comes, counted from 1'),
      },
      tlb,
      tlbWays,
      tlbPolicy,
    ],
    help: () =>
      t('Runs a reference string, starting with empty frames. Loading a page into an empty frame counts as a fault.'),
    example: 'simulate([7, 0, 1, 2, 0, 3], frames: 3, policy: "fifo").faults',
    fields: ['faults', 'victims', 'hits', 'writes', 'resident', 'sizes', 'counters', 'tlbHits', 'tlbMisses'],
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
      window,
      tickEvery,
      tlb,
      tlbWays,
      tlbPolicy,
    ],
    help: () => t('Sets up empty frames. Then call reference for one page at a time.'),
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
  tick: {
    parameters: [],
    help: () =>
      t('Gives the newest frames one tick of the timer. Aging shifts its counters, and nru clears the use bits.'),
    example: 'tick()',
    effect: 'kernel',
  },
  frameStats: {
    parameters: [],
    help: () => t('The counts of the newest frames, and the page that each frame holds.'),
    example: 'frameStats().resident',
    fields: ['references', 'faults', 'hits', 'writes', 'resident', 'counters', 'tlbHits', 'tlbMisses'],
    effect: 'none',
  },
} as const satisfies Section;
