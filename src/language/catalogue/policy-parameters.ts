/** The parameters that every built-in with frames or a TLB shares. */
import { t } from '../../base/messages';
import { TLB_POLICIES } from '../policy-names';
import type { Parameter } from './declaration';

export const useOnLoad = {
  name: 'useOnLoad',
  type: 'boolean',
  default: true,
  help: () => t('Whether loading a page sets its use bit'),
} as const satisfies Parameter;

export const window = {
  name: 'window',
  type: 'integer',
  count: true,
  optional: true,
  help: () => t('For working-set: how many recent references it looks at; by default, the number of frames'),
} as const satisfies Parameter;

export const tickEvery = {
  name: 'tickEvery',
  type: 'integer',
  count: true,
  optional: true,
  help: () =>
    t(
      'For aging and nru: the number of references between two ticks, or 0 for no ticks; by default, the number of frames',
    ),
} as const satisfies Parameter;

export const tlbWays = {
  name: 'tlbWays',
  type: 'integer',
  count: true,
  optional: true,
  help: () => t('The entries in each set of the TLB. By default, the TLB is fully associative'),
} as const satisfies Parameter;

export const tlbPolicy = {
  name: 'tlbPolicy',
  type: 'string',
  choices: TLB_POLICIES,
  namesPolicy: true,
  optional: true,
  help: () => t('Which entry of a full TLB set is replaced; by default, lru'),
} as const satisfies Parameter;

export const tlb = {
  name: 'tlb',
  type: 'integer',
  count: true,
  default: 0,
  help: () => t('How many entries the TLB has; 0 for no TLB'),
} as const satisfies Parameter;
