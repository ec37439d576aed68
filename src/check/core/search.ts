import { now } from '../../base/clock';
import { t } from '../../base/messages';
import { Random } from '../../base/random';
import { isTraceable } from '../../student-code/tracing';
import { type Attempt, type Failed, hasFailed } from './attempt';
import { type Evidence, gatherEvidence } from './evidence';
import type { CheckContext } from './lab-check';
import { shrink } from './shrink';
import type { Tester } from './tester';

/** How much is tried after the boundary cases. */
export interface Effort {
  readonly randomCases: number;
  /** While nothing has failed, random cases go on until this many calls have been made. */
  readonly calls?: number;
}

export interface SearchResult<A extends Attempt> {
  /** One for each way of failing, shrunk, the shortest first. */
  readonly symptoms: readonly Evidence<A>[];
  /** The cases as they ran, except those that were tried only to reach `Effort.calls` and passed. */
  readonly attempts: readonly A[];
  /** False when time ran out so early that there is no verdict. The report then has an error. */
  readonly hasVerdict: boolean;
}

/** The rest of the time, and of the progress bar, is for shrinking. */
const SEARCH_SHARE = 0.75;
/** In QEMU each costs a wait or a reboot, and more of them would tell nothing new. */
const MOST_CRASHES = 6;

/** Looks for the ways in which one allocator fails. */
export async function search<A extends Attempt>(
  tester: Tester<A>,
  context: CheckContext,
  effort: Effort,
): Promise<SearchResult<A>> {
  const { deadline, onProgress, report } = context;
  const { attempts, cutShort } = await tryCases(tester, context, effort);
  const failures = shortestOfEachKey(tester, attempts);
  const symptoms: Evidence<A>[] = [];
  for (const [index, failed] of failures.entries()) {
    if (now() > deadline && symptoms.length > 0) break;
    onProgress(
      t('Shortening the failing calls of {0}', tester.allocator),
      SEARCH_SHARE + ((1 - SEARCH_SHARE) * index) / failures.length,
    );
    const shrunk = await shrink(tester, failed, deadline);
    const evidence = (await gatherEvidence(tester, shrunk)) ?? (await gatherEvidence(tester, failed));
    if (evidence) symptoms.push(evidence);
  }
  // A C file passes only if every case was tried, so that a slow computer cannot pass code that a fast one fails.
  const isTooEarly = cutShort === 'boundary' || (cutShort === 'random' && isTraceable(tester.machine));
  const hasVerdict = symptoms.length > 0 || !isTooEarly;
  if (cutShort) {
    const message = t(
      'The time limit was reached before every case of {0} was tried. Use --timeout to allow more time.',
      tester.allocator,
    );
    (hasVerdict ? report.notes : report.errors).push(message);
  }
  return { symptoms, attempts, hasVerdict };
}

async function tryCases<A extends Attempt>(
  tester: Tester<A>,
  { deadline, onProgress, seed }: CheckContext,
  { randomCases, calls: wantedCalls = 0 }: Effort,
): Promise<{ attempts: A[]; cutShort?: 'boundary' | 'random' }> {
  const reserve = Number.isFinite(deadline) ? (1 - SEARCH_SHARE) * (deadline - now()) : 0;
  const boundaries = tester.boundaryCases();
  const caseCount = boundaries.length + randomCases;
  const random = new Random(seed);
  const message = t('Trying {0}', tester.allocator);
  const attempts: A[] = [];
  let [calls, failures, crashes] = [0, 0, 0];
  for (let index = 0; index < caseCount || (failures === 0 && calls < wantedCalls); index++) {
    if (deadline - now() < (failures > 0 ? reserve : 0)) {
      return { attempts, cutShort: index < boundaries.length ? 'boundary' : 'random' };
    }
    onProgress(message, SEARCH_SHARE * Math.min(index / caseCount, wantedCalls > 0 ? calls / wantedCalls : 1));
    const attempt = await tester.attempt(boundaries[index] ?? tester.randomCase(random, index - boundaries.length));
    calls += Math.max(1, attempt.calls.length);
    if (index < caseCount || hasFailed(attempt)) attempts.push(attempt);
    if (!hasFailed(attempt)) continue;
    failures++;
    const { kind, failure } = attempt.violation;
    const isCostly = kind === 'hang' || (failure && !isTraceable(tester.machine));
    if (isCostly && ++crashes === MOST_CRASHES) break;
  }
  return { attempts };
}

function shortestOfEachKey<A extends Attempt>(tester: Tester<A>, attempts: readonly A[]): Failed<A>[] {
  const shortest = new Map<string, Failed<A>>();
  for (const attempt of attempts.filter(hasFailed)) {
    const key = tester.symptomKey(attempt);
    if (attempt.calls.length < (shortest.get(key)?.calls.length ?? Infinity)) shortest.set(key, attempt);
  }
  return [...shortest.values()].sort((a, b) => a.calls.length - b.calls.length);
}
