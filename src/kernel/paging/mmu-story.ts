/** What the MMU and the TLB say of their steps. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { splitAddress } from '../../decode/page-entry';
import type { Address } from '../../machine/memory';
import type { MmuObserver, MmuStep } from '../../translation/mmu';
import { LARGE } from '../../translation/page-format';
import { targetOf, type Scheme } from '../../translation/scheme';
import { decision, listing, type Decision, type Observer } from '../core/decision';

const TRANSLATE = listing('translate', [
  'address translate(virtual, access) {  // the MMU, in hardware',
  ['tlb-hit', '  entry = TLB[virtual >> 12];'],
  ['tlb-miss', '  if (!entry) {'],
  ['pde', '    pde = CR3[virtual >> 22];'],
  ['pde-absent', '    if (!(pde & P)) raise a page fault;'],
  ['reserved-bit', '    if (pde & PS && CR4.PSE && pde & 1 << 21) raise a page fault;'],
  ['large-page', '    if (pde & PS && CR4.PSE) entry = pde;  // a 4 MiB page'],
  ['pte', '    else entry = pde.table[virtual >> 12 & 0x3ff];'],
  ['pte-absent', '    if (!(entry & P)) raise a page fault;'],
  '  }',
  ['read-only', '  if (access == WRITE && R/W is clear in the PDE or the PTE) raise a page fault;'],
  ['accessed', '  set A in the tables; keep the entry in the TLB;'],
  ['dirty', '  if (access == WRITE && !(entry & D)) set D in the table;'],
  ['done', '  return entry.frame + (virtual & 0xfff);'],
  '}',
]);

const INVLPG = listing('invlpg', ['void invlpg(virtual) {', ['drop', '  drop TLB[virtual >> 12];'], '}']);

const FLUSH_TLB = listing('flushTlb', ['void flushTlb() {', ['drop', '  CR3 = CR3;  // drops every TLB entry'], '}']);

type Told = keyof typeof TRANSLATE.lines;

/** The variable of the outline that a step's value belongs to. */
function variableOf(kind: Told): string {
  if (kind === 'done') return 'physical';
  return kind === 'pde' || kind === 'pde-absent' || kind === 'reserved-bit' ? 'pde' : 'entry';
}

/** Passes the steps of one access on as decisions. A variable keeps its value until the outline gives it another. */
export function narrator(observer: Observer, scheme: Scheme): MmuObserver {
  let known: Record<string, number> = {};
  return (step) => {
    const { kind, address, access, value, lookup } = step;
    if (kind === 'tlb-fill') return;
    if (kind === 'tlb-hit' || kind === 'tlb-miss') known = {};
    if (kind === 'large-page') known.pde = value;
    // On a miss `entry` is 0, and it stays so while the PDE is read.
    known[variableOf(kind)] = value;
    const { directory, table, offset } = splitAddress(address);
    const parts = { virtual: address, access, pdeIndex: String(directory), pteIndex: String(table), offset };
    const looksAt = !lookup ? 'tlb' : lookup.level === 0 ? 'pde' : 'pte';
    observer(
      decision(TRANSLATE, kind, () => say(kind, step, scheme), { ...parts, ...known }, { kind: looksAt, address }),
    );
  };
}

export const whyReserved = (index: number, pde: number): string =>
  t(
    'PDE {0} is {1}, a 4 MiB page with the reserved bit 21 set; such a page must begin at a multiple of 4 MiB',
    index,
    hex(pde),
  );

function say(kind: Told, { address, value, lookup }: MmuStep, scheme: Scheme): string {
  const { directory, table } = splitAddress(address);
  const page = hex(address >>> 12);
  const target = hex(targetOf(scheme, lookup?.level ?? 1, value));
  switch (kind) {
    case 'tlb-hit':
      return t('TLB hit: page {0} is cached as frame {1}, so the tables are not read', page, target);
    case 'tlb-miss':
      return t('TLB miss for page {0}: walk the tables', page);
    case 'pde':
      return value & LARGE
        ? t(
            'PDE {0} is {1}: CR4.PSE is clear, so PS is ignored and {2} is read as a page table',
            directory,
            hex(value),
            target,
          )
        : t('PDE {0} is {1}: its page table lies at {2}', directory, hex(value), target);
    case 'reserved-bit':
      return t('a page fault: {0}', whyReserved(directory, value));
    case 'pde-absent':
      return t('PDE {0} is {1}, not present: a page fault', directory, hex(value));
    case 'large-page':
      return t('PDE {0} is {1}: a 4 MiB page at {2}', directory, hex(value), target);
    case 'pte':
      return t('PTE {0} is {1}: the page lies in frame {2}', table, hex(value), target);
    case 'pte-absent':
      return t('PTE {0} is {1}, not present: a page fault', table, hex(value));
    case 'read-only':
      return t('page {0} is read-only, and this is a write: a page fault', page);
    case 'accessed':
      return t('the MMU sets A: the entry is now {0}', hex(value));
    case 'dirty':
      return t('the MMU sets A and D: the entry is now {0}', hex(value));
    case 'done':
      return t('virtual {0} is physical {1}', hex(address), hex(value));
  }
}

export function invalidated(address: Address, cached: boolean): Decision {
  const page = hex(address >>> 12);
  const say = (): string => (cached ? t('the TLB drops page {0}', page) : t('page {0} is not in the TLB', page));
  return decision(INVLPG, 'drop', say, { virtual: address, cached }, { kind: 'tlb', address });
}

export function flushed(entries: number): Decision {
  return decision(FLUSH_TLB, 'drop', () => t('the TLB is emptied; entries dropped: {0}', entries), {
    entries: String(entries),
  });
}
