import type { Fit } from '../../model/allocator-state';

/** `take` ends the search. `candidate` replaces the hole chosen so far, and the search goes on. */
export type Verdict = 'too-small' | 'take' | 'candidate' | 'no-better';

/**
 * How each fit chooses a hole. `chosen` is the size of the candidate so far, or 0. Among equal holes the first is kept,
 * so in address order the lowest one wins. For next fit, begin at the rover and go round once.
 */
export function judge(fit: Fit, size: number, needed: number, chosen: number): Verdict {
  if (size < needed) return 'too-small';
  if (fit === 'first' || fit === 'next') return 'take';
  const better = chosen === 0 || (fit === 'best' ? size < chosen : size > chosen);
  return better ? 'candidate' : 'no-better';
}
