import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 64;

/** The candidate that the user most likely meant by `name`, if any is close. Letter case is ignored in the distance. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const typed = name.toLowerCase();
  const allowed = Math.floor((typed.length + 1) / 3);
  let best: string | undefined;
  let bestCost = Infinity;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - typed.length) > allowed) continue;
    const meant = candidate.toLowerCase();
    const cost = swapsNeighbours(typed, meant) ? 0.5 : distance(typed, meant);
    if (cost <= allowed && cost < bestCost) [best, bestCost] = [candidate, cost];
  }
  return best;
}

/** `fere` for `free`: one typing mistake, although it counts as two edits. */
export function swapsNeighbours(typed: string, meant: string): boolean {
  let at = 0;
  while (at < typed.length && typed[at] === meant[at]) at++;
  return (
    at + 1 < typed.length &&
    typed.slice(0, at) + typed.charAt(at + 1) + typed.charAt(at) + typed.slice(at + 2) === meant
  );
}
