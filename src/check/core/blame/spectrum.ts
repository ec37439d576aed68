/** Which lines run in the calls that go wrong, and seldom in others. */
import type { Address } from '../../../machine/memory';
import { type Attempt, type Failed, hasFailed } from '../attempt';
import type { FlawOf } from './flaw';
import { spread } from './repairs';
import type { SourceLine, SourceLines } from './source-lines';
import { ENOUGH, traced, type TracingTester } from './traced';

export interface Spectrum {
  /** Ochiai's measure of each line, from 0 to 1. A line with conditions gets the highest score of its branches. */
  readonly scores: ReadonlyMap<SourceLine, number>;
  /** The most lines that a call which returned has run. */
  readonly longestCall: number;
}

const SAMPLE = 24;
const MOST_LINES_PER_CALL = 50_000;

/** Of a failed attempt, only the faulty call counts if it is known. Otherwise the whole attempt counts. */
export async function spectrumOf<A extends Attempt>(
  tester: TracingTester<A>,
  lines: SourceLines,
  failed: Failed<A>,
  cases: readonly A[],
  flawOf: FlawOf<A>,
): Promise<Spectrum> {
  const flaw = await flawOf(failed);
  const role = flaw && failed.calls[flaw.call]?.role;
  const [bad, good] = [new Tally(), new Tally()];
  let longestCall = 0;
  const sample = [
    failed,
    ...spread(cases.filter(hasFailed), SAMPLE),
    ...spread(
      cases.filter((each) => !hasFailed(each)),
      SAMPLE,
    ),
  ];
  for (const attempt of sample) {
    const { calls, longest } = await coverage(tester, attempt);
    longestCall = Math.max(longestCall, longest);
    if (!flaw) {
      (hasFailed(attempt) ? bad : good).add(new Set(calls.flatMap((marks) => [...marks])));
      continue;
    }
    const faulty = hasFailed(attempt) ? (await flawOf(attempt))?.call : calls.length;
    for (const [index, marks] of calls.entries()) {
      if (faulty === undefined || index > faulty || attempt.calls[index]?.role !== role) continue;
      (index === faulty ? bad : good).add(marks);
    }
  }
  const scores = new Map<SourceLine, number>();
  for (const [mark, count] of bad.counts) {
    const line = lines.at(Math.floor(mark / 4));
    const score = count / Math.sqrt(bad.total * (count + (good.counts.get(mark) ?? 0)));
    if (line) scores.set(line, Math.max(score, scores.get(line) ?? 0));
  }
  return { scores, longestCall };
}

class Tally {
  total = 0;
  readonly counts = new Map<number, number>();

  add(marks: ReadonlySet<number>): void {
    this.total++;
    for (const mark of marks) this.counts.set(mark, (this.counts.get(mark) ?? 0) + 1);
  }
}

/** For each call, its marks: four times an instruction's address, plus 1 or 2 for the way that a branch went. */
async function coverage<A extends Attempt>(
  tester: TracingTester<A>,
  { sequence }: A,
): Promise<{ calls: Set<number>[]; longest: number }> {
  const calls: Set<number>[] = [];
  let marks = new Set<number>();
  let [count, longest] = [0, 0];
  const tracer = {
    line(at: Address) {
      marks.add(4 * at);
      if (++count > MOST_LINES_PER_CALL) throw ENOUGH;
    },
    branch: (at: Address, condition: boolean) => void marks.add(4 * at + (condition ? 1 : 2)),
  };
  await traced(tester, sequence, tracer, {
    beforeCall: () => {
      calls.push((marks = new Set()));
      count = 0;
    },
    afterCall: (_, { kind }) => {
      if (kind === 'returned') longest = Math.max(longest, count);
    },
  });
  return { calls, longest };
}
