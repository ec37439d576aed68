import { now } from '../../base/clock';
import { Random } from '../../base/random';
import type { CheckedAllocator } from '../../model/kernel-report';
import type { Bench } from './bench';
import { boundaryCases, randomCases } from './cases';
import { groupByBug } from './distinct';
import { type Evidence, gatherEvidence } from './evidence';
import { type FailedRun, hasFailed, hasFreed, lastCall } from './sequence';
import { shrink } from './shrink';

export interface SearchOptions {
  readonly seed: number;
  /** By `now()`. */
  readonly deadline: number;
  /** `done` goes from 0 to 1. */
  readonly onProgress: (done: number, isShrinking: boolean) => void;
}

export interface SearchResult {
  /** The symptoms of each bug. */
  readonly bugs: readonly [Evidence, ...Evidence[]][];
  /** Which cases time ran out in. */
  readonly cutShort?: 'boundary' | 'random';
}

/** The rest of the time, and of the progress bar, is for shrinking. */
const SEARCH_SHARE = 0.75;
/** Each costs a wait or a reboot, and more of them would tell nothing new. */
const MOST_CRASHES = 6;

/** Looks for the bugs of one allocator. */
export async function search(bench: Bench, allocator: CheckedAllocator, options: SearchOptions): Promise<SearchResult> {
  const { deadline, onProgress } = options;
  const timeLeft = () => deadline - now();
  const reserve = Number.isFinite(deadline) ? (1 - SEARCH_SHARE) * timeLeft() : 0;
  const boundaries = boundaryCases(allocator);
  const cases = [...boundaries, ...randomCases(allocator, new Random(options.seed))];

  const shortest = new Map<string, FailedRun>();
  let cutShort: SearchResult['cutShort'];
  let crashes = 0;
  for (const [index, sequence] of cases.entries()) {
    if (timeLeft() < (shortest.size > 0 ? reserve : 0)) cutShort = index < boundaries.length ? 'boundary' : 'random';
    if (cutShort || crashes === MOST_CRASHES) break;
    onProgress((SEARCH_SHARE * index) / cases.length, false);
    const run = await bench.run(sequence);
    if (!hasFailed(run)) continue;
    if ('failure' in run.violation) crashes++;
    const key = `${run.violation.kind} ${lastCall(run).role} ${hasFreed(run)}`;
    if (run.calls.length < (shortest.get(key)?.calls.length ?? Infinity)) shortest.set(key, run);
  }

  const failures = [...shortest.values()].sort((a, b) => a.calls.length - b.calls.length);
  const symptoms: Evidence[] = [];
  for (const [index, failed] of failures.entries()) {
    if (timeLeft() < 0 && symptoms.length > 0) break;
    onProgress(SEARCH_SHARE + ((1 - SEARCH_SHARE) * index) / failures.length, true);
    const shrunk = await shrink(bench, failed, deadline);
    const evidence = (await gatherEvidence(bench, shrunk)) ?? (await gatherEvidence(bench, failed));
    if (evidence) symptoms.push(evidence);
  }
  return { bugs: groupByBug(symptoms), cutShort };
}
