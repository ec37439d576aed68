import { t } from '../../base/messages';
import { POLICY_NAMES } from '../../base/policies';
import type { Parameter, Section } from './declaration';
import { tickEvery, tlb, tlbPolicy, tlbWays, useOnLoad, window } from './policy-parameters';

const mmu = { name: 'mmu', type: 'handle', help: () => t('What mmuInit returned') } as const satisfies Parameter;
const frame = { name: 'frame', type: 'integer', help: () => t('A frame number') } as const satisfies Parameter;

/** A count that may be left out. */
const count = <Name extends string>(name: Name, help: () => string) =>
  ({ name, type: 'integer', count: true, optional: true, help }) as const satisfies Parameter;

const flag = <Name extends string>(name: Name, usually: boolean, help: () => string) =>
  ({ name, type: 'boolean', default: usually, help }) as const satisfies Parameter;

export const translationBuiltins = {
  mmuInit: {
    parameters: [
      { name: 'pageSize', type: 'integer', count: true, default: 4096, help: () => t('The bytes in a page') },
      {
        name: 'levels',
        type: 'list',
        count: true,
        optional: true,
        help: () => t('The bits of each index, from the top table down. By default, there is one table'),
      },
      count('addressBits', () => t('The bits of a virtual address. If neither this nor levels is given, there are 32')),
      { name: 'entrySize', type: 'integer', count: true, default: 4, help: () => t('The bytes of an entry') },
      { name: 'root', type: 'integer', optional: true, help: () => t('The physical address of the top table') },
      tlb,
      tlbWays,
      tlbPolicy,
      {
        name: 'replace',
        type: 'string',
        choices: POLICY_NAMES,
        namesPolicy: true,
        optional: true,
        help: () =>
          t('How a page fault chooses its victim. If neither this nor frames is given, a page fault is an error'),
      },
      {
        name: 'frames',
        type: 'any',
        count: true,
        optional: true,
        help: () => t('How many frames there are, or a list of them. By default, the frames of the mapped pages'),
      },
      { name: 'hand', type: 'integer', optional: true, help: () => t("The frame that the clock's hand starts at") },
      useOnLoad,
      window,
      tickEvery,
      count('tlbTime', () => t('The time of a look-up in the TLB')),
      count('memoryTime', () => t('The time of an access to memory')),
      count('faultTime', () => t('The time to deal with a page fault')),
      count('writeBackTime', () => t('The extra time of a page fault whose victim is dirty')),
      flag('parallel', false, () =>
        t('Whether the walk begins together with the look-up, so that a miss costs no tlbTime'),
      ),
    ],
    help: () => t("Sets up a textbook's paging scheme with empty tables, and returns its handle."),
    example: 'mmuInit(pageSize: 1K, levels: [6], tlb: 4)',
    fields: ['pageSize', 'levels', 'pages'],
    effect: 'kernel',
  },
  mapPage: {
    parameters: [
      mmu,
      { name: 'page', type: 'integer', help: () => t('A page number') },
      frame,
      count('loaded', () => t('When it was loaded; by default, after all the others')),
      count('referenced', () => t('When it was last referenced; by default, when it was loaded')),
      flag('used', false, () => t('Its use bit')),
      flag('dirty', false, () => t('Its dirty bit')),
      flag('writable', true, () => t('Whether it may be written')),
      flag('cached', false, () => t('Whether the TLB holds it already')),
      count('count', () => t('For lfu and mfu: its references so far; by default, 1')),
      { name: 'counter', type: 'integer', optional: true, help: () => t('For aging: its counter; by default, 0') },
    ],
    help: () => t('Enters a page and its frame in the tables, and makes any table that is missing.'),
    example: 'mapPage(m, 2, 11)',
    effect: 'kernel',
  },
  mapTable: {
    parameters: [
      mmu,
      { name: 'indexes', type: 'list', help: () => t('The indexes that lead to the table, from the top table down') },
      frame,
    ],
    help: () => t('Says in which frame a table lies, so that its entries have addresses.'),
    example: 'mapTable(m, [0x42], 0x301)',
    effect: 'kernel',
  },
  segmentsInit: {
    parameters: [
      {
        name: 'table',
        type: 'list',
        count: true,
        help: () => t('A [base, limit] for each segment, perhaps with "down" or "read-only" after them'),
      },
      count('addressBits', () => t('The bits of a virtual address, whose top bits then name the segment')),
      count('segmentBits', () => t('How many bits name the segment; by default, as few as the table needs')),
    ],
    help: () =>
      t(
        'Sets up a segment table, and returns its handle. A table of one segment works like a base register and a limit register.',
      ),
    example: 'segmentsInit([[219, 600], [2300, 14]])',
    fields: ['segments'],
    effect: 'kernel',
  },
  translate: {
    parameters: [
      { name: 'mmu', type: 'handle', help: () => t('What mmuInit or segmentsInit returned') },
      { name: 'address', type: 'integer', help: () => t('A virtual address, or the offset if segment is given') },
      count('segment', () => t('The segment, if the address does not name it')),
      flag('write', false, () => t('Whether the access is a write')),
    ],
    help: () => t('Makes one access. Returns the physical address with the steps that led to it.'),
    example: 'translate(m, 0x0A6F).physical',
    fields: [
      'physical',
      'page',
      'offset',
      'frame',
      'indexes',
      'entries',
      'tlb',
      'tlbSet',
      'tlbTag',
      'fault',
      'victim',
      'accesses',
      'time',
      'segment',
    ],
    effect: 'kernel',
  },
  mmuStats: {
    parameters: [mmu],
    help: () => t('The counts of an MMU so far, with the total time and the average time, which is rounded.'),
    example: 'mmuStats(m).average',
    fields: ['references', 'faults', 'writes', 'tlbHits', 'tlbMisses', 'time', 'average'],
    effect: 'none',
  },
} as const satisfies Section;
