import type { Fit } from '../../model/allocator-state';

/** `take` ends the search. `candidate` replaces the hole chosen so far, and the search goes on. */
export type Verdict = 'too-small' | 'take' | 'candidate' | 'no-better';

/**
 * The one rule for choosing among holes. `chosen` is the size of the candidate so far, or 0.
 * Offer the holes by address, so that a tie keeps the lowest; for next fit, begin at the rover and go round once.
 */
export function judge(fit: Fit, size: number, needed: number, chosen: number): Verdict {
  if (size < needed) return 'too-small';
  if (fit === 'first' || fit === 'next') return 'take';
  const better = chosen === 0 || (fit === 'best' ? size < chosen : size > chosen);
  return better ? 'candidate' : 'no-better';
}
