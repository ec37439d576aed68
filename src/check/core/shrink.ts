import { now } from '../../base/clock';
import { type Attempt, type Failed, hasFailed } from './attempt';
import type { Tester } from './tester';

/** Searches until `deadline` for an attempt that fails in the same way, with fewer calls and simpler numbers. */
export async function shrink<A extends Attempt>(
  tester: Tester<A>,
  failed: Failed<A>,
  deadline: number,
): Promise<Failed<A>> {
  const tried = new Set<string>();
  let best = failed;
  search: while (true) {
    for (const sequence of tester.simpler(tester.performed(best))) {
      if (now() > deadline) break search;
      const key = JSON.stringify(sequence);
      if (tried.has(key)) continue;
      tried.add(key);
      const attempt = await tester.attempt(sequence);
      if (!hasFailed(attempt) || attempt.violation.kind !== failed.violation.kind) continue;
      best = attempt;
      continue search;
    }
    break;
  }
  return { ...best, sequence: tester.performed(best) };
}
