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
  help: () => t('For working-set: how many references it looks back; as many as there are frames unless given'),
} as const satisfies Parameter;

export const tickEvery = {
  name: 'tickEvery',
  type: 'integer',
  count: true,
  optional: true,
  help: () =>
    t('For aging and nru: the references from tick to tick, as many as there are frames unless given; 0 for none'),
} as const satisfies Parameter;

export const tlbWays = {
  name: 'tlbWays',
  type: 'integer',
  count: true,
  optional: true,
  help: () => t('The entries in each set of the TLB. Unless given, the TLB is fully associative'),
} as const satisfies Parameter;

export const tlbPolicy = {
  name: 'tlbPolicy',
  type: 'string',
  choices: TLB_POLICIES,
  namesPolicy: true,
  optional: true,
  help: () => t('Which entry of a full TLB set gives way; lru unless given'),
} as const satisfies Parameter;

export const tlb = {
  name: 'tlb',
  type: 'integer',
  count: true,
  default: 0,
  help: () => t('How many entries the TLB has; 0 for no TLB'),
} as const satisfies Parameter;
