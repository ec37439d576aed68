/** What the pager says of its steps. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import { decision, listing, type Decision } from '../core/decision';
import { node } from '../core/node-focus';
import { sayNewTable, sayPte } from './allocate-story';
import { namePages } from './naming';
import type { Pool } from './pool';
import type { Resident } from './residents';

const RESERVE_PAGES = listing('reservePages', [
  'address reservePages(type, n) {',
  '  start = takeRun(virtualPool[type], n);',
  ['reserve', '  note the n pages as reserved;  // no frame, no PTE'],
  '  return start;',
  '}',
]);

const PAGE_FAULT = listing('pageFault', [
  'void pageFault(page) {',
  ['fault', '  faults++;  // the page is reserved, so the access is legal'],
  '  if (the limit of resident pages is reached) {',
  '    victim = policy(); frame = victim.frame;',
  ['write-back', '    if (*toPTE(victim) & D) copy the frame to swap;'],
  ['evict', '    *toPTE(victim) = 0; invlpg(victim);'],
  '  } else {',
  ['take-frame', '    frame = takeRun(framePool[type], 1);'],
  '  }',
  ['new-table', '  if (!(*toPDE(page) & P)) give the PDE a zeroed table;'],
  ['swap-in', '  if (page is in swap) copy it into the frame;'],
  ['zero', '  else zero the frame;'],
  ['write-pte', '  *toPTE(page) = frame | 7;'],
  '}  // the CPU repeats the access',
]);

/** The policies speak of page numbers, so the pager gives both: `0x8048 (0x8048000)`. */
const namePage = (page: Address): string => `${hex(page >>> 12)} (${hex(page)})`;

export function reserved(start: Address, n: number): Decision {
  const say = (): string =>
    t('reserve {0} from {1}: a page gets its frame when it is touched', namePages(n), hex(start));
  return decision(RESERVE_PAGES, 'reserve', say, { start, n: String(n) });
}

export const sayFault = (page: Address, write: boolean) => (): string =>
  write
    ? t('page fault on a write: page {0} is reserved, but has no frame', namePage(page))
    : t('page fault on a read: page {0} is reserved, but has no frame', namePage(page));

export function fault(page: Address, write: boolean): Decision {
  return decision(PAGE_FAULT, 'fault', sayFault(page, write), { page, write }, { kind: 'pde', address: page });
}

export const sayEvicted =
  ({ page, frame, dirty }: Resident) =>
  (): string =>
    dirty
      ? t('page {0} leaves frame {1}; it is dirty, so it is written to swap', namePage(page), hex(frame))
      : t('page {0} leaves frame {1}; it is clean, so nothing is written', namePage(page), hex(frame));

export function evicted(victim: Resident): Decision {
  const { page, frame, dirty, slot } = victim;
  const variables = { victim: page, frame, dirty };
  return decision(PAGE_FAULT, dirty ? 'write-back' : 'evict', sayEvicted(victim), variables, {
    kind: 'frame',
    index: slot,
  });
}

export function tookFrame(pool: Pool, page: Address, frame: Address): Decision {
  const say = (): string => t('take the free frame {0} from the {1} pool', hex(frame), pool.id);
  return decision(PAGE_FAULT, 'take-frame', say, { page, frame }, node(pool, frame));
}

export function madeTable(page: Address, frame: Address, table: Address): Decision {
  const say = (): string => sayNewTable(page, table);
  return decision(PAGE_FAULT, 'new-table', say, { page, frame, table }, { kind: 'pde', address: page });
}

export function loaded(page: Address, frame: Address, slot: number, swapped: boolean): Decision {
  const say = (): string =>
    swapped
      ? t('page {0} comes back from swap into frame {1}', namePage(page), hex(frame))
      : t('page {0} has nothing in swap: frame {1} is zeroed for it', namePage(page), hex(frame));
  return decision(PAGE_FAULT, swapped ? 'swap-in' : 'zero', say, { page, frame }, { kind: 'frame', index: slot });
}

export function mapped(page: Address, frame: Address, pte: number): Decision {
  const say = (): string => sayPte(page, frame, pte);
  return decision(PAGE_FAULT, 'write-pte', say, { page, frame, pte }, { kind: 'pte', address: page });
}
