/** Looks, on each line of a failed attempt, for a change that makes the failing cases pass and breaks no other case. */
import type { Address } from '../../../machine/memory';
import { type Attempt, hasFailed } from '../attempt';
import { Changer } from './changer';
import { type Change, changesOf } from './changes';
import type { Pass } from './recording';
import type { SourceLine } from './source-lines';
import type { TracingTester } from './traced';

export interface Repair {
  readonly change: Change;
  /** Of the failing cases that were tried, how many pass with it. */
  readonly cured: number;
  readonly failing: number;
  /** Every case passes with it. */
  readonly isComplete: boolean;
}

/** The lines that the search may run in all. */
const MOST_LINES = 1_200_000;
/** Once one line has a complete repair, the search does not go beyond this many lines. */
const LIKELY_LINES = 12;
/** What one attempt costs beside its lines. */
const LINES_PER_ATTEMPT = 150;
/** How many cases of each kind a change is tried on, before it is tried on all. */
const SAMPLE = 8;

export class RepairSearch<A extends Attempt> {
  private readonly changer: Changer<A>;
  private readonly passing: A[];
  private readonly failing: A[];
  private readonly others: A[];
  private attemptCount = 0;

  constructor(
    private readonly tester: TracingTester<A>,
    private readonly failed: A,
    cases: readonly A[],
    /** More than a call of this allocator needs. */
    private readonly linesPerCall: number,
  ) {
    this.changer = new Changer(tester);
    this.passing = spread(
      cases.filter((each) => !hasFailed(each)),
      SAMPLE,
    );
    this.failing = spread(cases.filter(hasFailed), SAMPLE);
    this.others = cases.filter((each) => !this.passing.includes(each) && !this.failing.includes(each));
  }

  /** The best repair of each line that has one. `passes` come in the order in which to try them. */
  async find(passes: readonly Pass[]): Promise<Map<SourceLine, Repair>> {
    const repairs = new Map<SourceLine, Repair>();
    const tried = new Set<Address>();
    const seen = new Set<SourceLine>();
    for (const pass of passes) {
      const { line } = pass;
      if (!line?.isStatement) continue;
      if (seen.add(line).size > LIKELY_LINES && [...repairs.values()].some(({ isComplete }) => isComplete)) break;
      for (const change of changesOf(this.tester.machine, pass, tried)) {
        if (this.changer.lineCount + LINES_PER_ATTEMPT * this.attemptCount > MOST_LINES) return repairs;
        const best = repairs.get(line);
        if (best?.isComplete) break;
        const repair = await this.judge(change, best?.cured ?? 0);
        if (repair) repairs.set(line, repair);
      }
    }
    return repairs;
  }

  async passes({ sequence }: A, change: Change): Promise<boolean> {
    const attempt = await this.attempt(sequence, change);
    return attempt !== undefined && !hasFailed(attempt);
  }

  attempt(sequence: A['sequence'], change: Change): Promise<A | undefined> {
    this.attemptCount++;
    return this.changer.attempt(sequence, change, this.linesPerCall);
  }

  /** Undefined unless it cures more cases than `toBeat`, or all. */
  private async judge(change: Change, toBeat: number): Promise<Repair | undefined> {
    if (!(await this.passes(this.failed, change))) return undefined;
    for (const each of this.passing) if (!(await this.passes(each, change))) return undefined;
    const failing = this.failing.length + 1;
    let cured = failing;
    for (const each of this.failing) {
      if (!(await this.passes(each, change)) && --cured <= toBeat) return undefined;
    }
    let isComplete = cured === failing;
    for (const each of this.others) isComplete &&= await this.passes(each, change);
    // If no case passes, a partial repair may only be refusing all requests, so it does not count.
    return isComplete || this.passing.length > 0 ? { change, cured, failing, isComplete } : undefined;
  }
}

/** At most `count` of them, evenly chosen. The last comes first: late cases are long, and so tell the most. */
export function spread<Item>(items: readonly Item[], count: number): Item[] {
  const step = Math.max(1, (items.length - 1) / (count - 1));
  return Array.from(
    { length: Math.min(count, items.length) },
    (_, index) => items[items.length - 1 - Math.round(index * step)] as Item,
  );
}
