/** Parameters that several allocators have. */
import { t } from '../../base/messages';
import type { Parameter } from './declaration';

export const fitParameter = {
  name: 'fit',
  type: 'string',
  choices: ['first', 'next', 'best', 'worst'],
  default: 'first',
  help: () => t('How a hole is chosen'),
} as const satisfies Parameter;

export const sizeParameter = {
  name: 'size',
  type: 'integer',
  help: () => t('How many bytes are wanted'),
} as const satisfies Parameter;

export const blockParameter = {
  name: 'address',
  type: 'integer',
  help: () => t('The address that the allocation returned'),
} as const satisfies Parameter;

export const startParameter = {
  name: 'start',
  type: 'integer',
  help: () => t('Where the region begins'),
} as const satisfies Parameter;

export const regionSizeParameter = {
  name: 'size',
  type: 'integer',
  help: () => t('The size of the region in bytes'),
} as const satisfies Parameter;

export const baseParameter = {
  name: 'base',
  type: 'integer',
  optional: true,
  help: () =>
    t('The first address. If you give it, the addresses are only numbers. If not, the region comes from malloc'),
} as const satisfies Parameter;
