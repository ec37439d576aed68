import { t } from '../../base/messages';
import type { Fit } from '../../model/allocator-state';
import type { Verdict } from './fit';

/** The search of fit.ts as rows of a listing, with a label for each verdict. */
export function searchRows(loop: string, size: string) {
  return [
    '  chosen = NULL;',
    `  ${loop} {`,
    ['too-small', `    if (${size} < needed) continue;`],
    ['take', '    if (fit == FIRST || fit == NEXT) { chosen = hole; break; }'],
    ['no-better', '    if (chosen && !better(hole, chosen)) continue;  // best: smaller; worst: larger'],
    ['candidate', '    chosen = hole;'],
    '  }',
    ['none', '  if (!chosen) return NULL;'],
  ] as const;
}

/** `hole` names what is being looked at, such as `EMB 0x105af8`. */
export function sayVerdict(verdict: Verdict, fit: Fit, hole: string, size: string, needed: string): string {
  switch (verdict) {
    case 'too-small':
      return t('{0} has {1}, {2} needed: next', hole, size, needed);
    case 'take':
      return t('{0} has {1}, {2} needed: take it', hole, size, needed);
    case 'no-better':
      return t('{0} has {1}, {2} needed: it fits, but is no better than the one chosen', hole, size, needed);
    case 'candidate':
      return fit === 'best'
        ? t('{0} has {1}, {2} needed: the smallest that fits so far', hole, size, needed)
        : t('{0} has {1}, {2} needed: the largest so far', hole, size, needed);
  }
}

export function sayNone(needed: string): string {
  return t('no hole has {0}: the call fails', needed);
}

/** On the way to the place of a freed block in a sorted list. */
export function sayPass(record: string): string {
  return t('{0} lies below what is being freed: next', record);
}
