/** What a snapshot holds of `mmuInit` and `segmentsInit`. */
import { t } from '../base/messages';
import type { Address } from '../machine/memory';
import type { Scheme } from '../translation/scheme';
import type { SegmentAccess, SegmentTable } from '../translation/segments';
import type { PageTables, TotalTime } from './paging-state';

/** One term of an access's time. */
export interface TimePart {
  readonly kind: 'tlb' | 'table' | 'fault' | 'write-back' | 'data';
  readonly count: number;
  readonly each: number;
}

export interface LastAccess {
  readonly address: Address;
  /** Absent without a TLB, and until it has been asked. */
  readonly tlb?: 'hit' | 'miss';
  /** Set once the page has been brought in. */
  readonly fault?: { readonly victim?: number };
  /** Set where a write met a read-only page. */
  readonly readOnly?: true;
  /** Absent where the lab gave no times, and until the access is over. */
  readonly time?: readonly TimePart[];
}

export interface MmuState extends PageTables {
  /** The number of the call that made it, which tells one MMU of a lab from another. */
  readonly id: number;
  readonly scheme: Scheme;
  /** Whether the lab said where the top table lies. If not, `cr3` is 0. */
  readonly placed: boolean;
  /** How many entries its tables hold. */
  readonly size: number;
  readonly last?: LastAccess;
}

export interface SegmentsState extends SegmentTable {
  readonly last?: SegmentAccess;
}

export const totalTime = (parts: readonly TimePart[]): number =>
  parts.reduce((sum, { count, each }) => sum + count * each, 0);

/** `10 (TLB) + 2 × 100 (tables) + 100 (data) = 310`. */
export function timeSum(parts: readonly TimePart[]): string {
  const names = {
    tlb: 'TLB',
    table: t('page table'),
    fault: t('page fault'),
    'write-back': t('write-back'),
    data: t('data'),
  };
  const terms = parts
    .filter(({ each }) => each > 0)
    .map(({ kind, count, each }) => `${count > 1 ? `${count} × ` : ''}${each} (${names[kind]})`);
  return terms.length > 0 ? `${terms.join(' + ')} = ${totalTime(parts)}` : '0';
}

/** With at most two decimals. */
export const averageText = ({ total, accesses }: TotalTime): string =>
  String(Number((total / Math.max(1, accesses)).toFixed(2)));
