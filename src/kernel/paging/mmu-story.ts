/** What the MMU and the TLB say of their steps. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { splitAddress } from '../../decode/page-entry';
import type { Focus } from '../../model/snapshot';
import type { Address } from '../../machine/memory';
import type { MmuObserver, MmuStep } from '../../translation/mmu';
import { frameInLargePage, frameOf } from '../../translation/page-format';
import { decision, listing, type Decision, type Observer } from '../core/decision';

const TRANSLATE = listing('translate', [
  'address translate(virtual, access) {  // the MMU, in hardware',
  ['tlb-hit', '  entry = TLB[virtual >> 12];'],
  ['tlb-miss', '  if (!entry) {'],
  ['pde', '    pde = CR3[virtual >> 22];'],
  ['pde-absent', '    if (!(pde & P)) raise a page fault;'],
  ['large-page', '    if (pde & PS) entry = pde;  // a 4 MiB page'],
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

const LOOKS_AT: Record<MmuStep['kind'], Extract<Focus['kind'], 'tlb' | 'pde' | 'pte'>> = {
  'tlb-hit': 'tlb',
  'tlb-miss': 'tlb',
  pde: 'pde',
  'pde-absent': 'pde',
  'large-page': 'pde',
  pte: 'pte',
  'pte-absent': 'pte',
  'read-only': 'pte',
  accessed: 'pte',
  dirty: 'pte',
  done: 'pte',
};

/** Passes the MMU's steps on as decisions. */
export function narrator(observer: Observer): MmuObserver {
  return (step) => {
    const { kind, address, access, value } = step;
    const { directory, table, offset } = splitAddress(address);
    const parts = { virtual: address, access, pdeIndex: String(directory), pteIndex: String(table), offset };
    const variables = { ...parts, [kind === 'done' ? 'physical' : 'entry']: value };
    observer(decision(TRANSLATE, kind, () => say(step), variables, { kind: LOOKS_AT[kind], address }));
  };
}

function say({ kind, address, value }: MmuStep): string {
  const { directory, table } = splitAddress(address);
  const page = hex(address >>> 12);
  switch (kind) {
    case 'tlb-hit':
      return t('TLB hit: page {0} is cached as frame {1}, so the tables are not read', page, hex(frameOf(value)));
    case 'tlb-miss':
      return t('TLB miss for page {0}: walk the tables', page);
    case 'pde':
      return t('PDE {0} is {1}: its page table lies at {2}', directory, hex(value), hex(frameOf(value)));
    case 'pde-absent':
      return t('PDE {0} is {1}, not present: a page fault', directory, hex(value));
    case 'large-page':
      return t('PDE {0} is {1}: a 4 MiB page at {2}', directory, hex(value), hex(frameInLargePage(value, 0)));
    case 'pte':
      return t('PTE {0} is {1}: the page lies in frame {2}', table, hex(value), hex(frameOf(value)));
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
