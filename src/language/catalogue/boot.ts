import { t } from '../../base/messages';
import { POLICY_NAMES } from '../../base/policies';
import type { Section } from './declaration';
import { fitParameter } from './flat-parameters';
import { tickEvery, tlbPolicy, tlbWays } from './policy-parameters';

export const bootBuiltins = {
  boot: {
    parameters: [
      {
        name: 'kernel',
        type: 'string',
        choices: ['flat', 'paged'],
        default: 'flat',
        help: () => t('Which kernel runs'),
      },
      {
        name: 'ram',
        type: 'integer',
        optional: true,
        help: () => t('The bytes of RAM. By default, 128M for the flat kernel and 133038080 for the paged one'),
      },
      {
        name: 'kernelEnd',
        type: 'integer',
        optional: true,
        help: () => t('Flat kernel: where the heap begins; by default, 0x1055b0'),
      },
      fitParameter,
      {
        name: 'badMemory',
        type: 'integer',
        optional: true,
        help: () => t('Flat kernel: the address of a byte that loses what is written to it'),
      },
      {
        name: 'evict',
        type: 'string',
        choices: ['none', 'fifo', 'lru'],
        namesPolicy: true,
        optional: true,
        help: () => t('Paged kernel: which whole allocation is released when a new one does not fit'),
      },
      {
        name: 'frames',
        type: 'integer',
        count: true,
        optional: true,
        help: () => t('Paged kernel: how many reserved pages may be resident at once'),
      },
      {
        name: 'replace',
        type: 'string',
        choices: POLICY_NAMES,
        namesPolicy: true,
        optional: true,
        help: () => t('Paged kernel: how the victim of a page fault is chosen'),
      },
      {
        name: 'tlb',
        type: 'integer',
        count: true,
        optional: true,
        help: () => t('Paged kernel: how many entries the TLB has; by default, 16'),
      },
      {
        name: 'useOnLoad',
        type: 'boolean',
        optional: true,
        help: () => t('Paged kernel: whether loading a page sets its use bit; by default, true'),
      },
      tlbWays,
      tlbPolicy,
      tickEvery,
      {
        name: 'pse',
        type: 'boolean',
        optional: true,
        help: () => t('Paged kernel: whether CR4.PSE is set, so that a PDE can map a 4 MiB page; by default, true'),
      },
      { name: 'quiet', type: 'boolean', default: false, help: () => t('Whether to leave out what booting prints') },
    ],
    help: () =>
      t('Starts the machine. Call it before any other kernel call. If you leave it out, the flat kernel starts.'),
    example: 'boot(kernel: "paged", fit: "best")',
    effect: 'kernel',
  },
} as const satisfies Section;
