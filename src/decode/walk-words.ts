/** Why a walk through a snapshot ends as it does, for the view and the picture. */
import { t } from '../base/messages';
import { LARGE } from '../translation/page-format';
import { PRESENT, hasReservedBit, type Scheme } from '../translation/scheme';
import type { Lookup } from '../translation/walk';

/** Whether a PDE asks for a 4 MiB page while CR4.PSE is clear. */
export const psIsIgnored = (scheme: Scheme, { level, value }: Pick<Lookup, 'level' | 'value'>): boolean =>
  scheme.name === 'i386' && !scheme.largePages && level === 0 && (value & (PRESENT | LARGE)) === (PRESENT | LARGE);

/** What is wrong with a present entry, if anything is. */
export function entryWarning(scheme: Scheme, entry: Pick<Lookup, 'level' | 'index' | 'value'>): string | undefined {
  if (psIsIgnored(scheme, entry))
    return t(
      'PDE {0} has PS set, but CR4.PSE is clear. The CPU ignores PS, and reads the frame as a page table.',
      entry.index,
    );
  if (entry.value & PRESENT && hasReservedBit(scheme, entry.level, entry.value))
    return t(
      'PDE {0} has the reserved bit 21 set, so every access through it is a page fault. A 4 MiB page must begin at a multiple of 4 MiB.',
      entry.index,
    );
  return undefined;
}
