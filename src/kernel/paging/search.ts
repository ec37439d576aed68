import type { Fit } from '../../model/allocator-state';
import { judge, type Verdict } from '../allocators/fit';
import type { Bitmap } from './bitmap';

type Visitor = (verdict: Verdict, first: number, pages: number) => void;

/**
 * The first page of the hole that `fit` chooses for `needed` pages.
 * Next fit begins with the hole that holds the rover, or the one after it, and goes round once.
 */
export function search(bitmap: Bitmap, fit: Fit, rover: number, needed: number, visit?: Visitor): number | undefined {
  const origin = fit === 'next' ? bitmap.holeStart(rover) : 0;
  const between = (from: number, to: number): number | undefined => {
    let chosen: number | undefined;
    let chosenPages = 0;
    for (let first = bitmap.nextFree(from), end: number; first < to; first = bitmap.nextFree(end)) {
      end = bitmap.nextUsed(first);
      const verdict = judge(fit, end - first, needed, chosenPages);
      visit?.(verdict, first, end - first);
      if (verdict === 'take') return first;
      if (verdict === 'candidate') [chosen, chosenPages] = [first, end - first];
    }
    return chosen;
  };
  return between(origin, bitmap.pages) ?? between(0, origin);
}
