/** One workload under several policies and frame counts. */
import { POLICIES, type PolicyName } from '../../base/policies';
import type { Anomaly, Comparison, PolicyResult } from '../../model/comparison';
import { CallContext } from '../../kernel/core/context';
import { Simulation } from '../../kernel/replacement/simulation';
import { Batch } from '../../language/traces/pages/batch';
import { play, type PageTrace } from '../scripts/page-trace';
import { requireOperations } from '../scripts/trace-script';
import type { Choices } from './choices';
import { frameTables, shortString, type ShortString } from './frame-table';
import type { Pace } from '../scripts/pace';

export interface PolicyRun {
  readonly policy: PolicyName;
  readonly frames: number;
}

/** Enough to show where a textbook's string stops faulting. */
const FEW_FRAMES = [1, 2, 3, 4, 5, 6, 7, 8];
/** A real program has hundreds of pages. */
const MANY_FRAMES = [4, 8, 16, 32, 64, 128, 256];

/** The textbook's count, whose tables are shown when no count was asked for. */
const TABLE_FRAMES = 3;

export function policyRuns({ policies = POLICIES, frames = FEW_FRAMES }: Choices): PolicyRun[] {
  return policies.flatMap((policy) => frames.map((count) => ({ policy, frames: count })));
}

/** The trace is read once, and each batch of it is played on every simulation. */
export async function compareOnTrace(
  trace: PageTrace,
  choices: Choices,
  pace: Pace,
  useOnLoad?: boolean,
): Promise<Comparison> {
  const runs = policyRuns({ ...choices, frames: choices.frames ?? (trace.pageSize ? MANY_FRAMES : FEW_FRAMES) });
  const future = runs.some(({ policy }) => policy === 'opt') ? trace.future() : undefined;
  const entrants = runs.map((run) => ({
    run,
    simulation: new Simulation(new CallContext(), { ...run, future, useOnLoad }),
  }));
  const reader = trace.reader();
  const batch = new Batch();
  let references = 0;
  for (let count = reader.read(batch); count > 0; count = reader.read(batch)) {
    references += count;
    for (const { simulation } of entrants) {
      simulation.announces = false;
      play(simulation, batch, count);
      await pace.step(reader.cursor.progress, { line: reader.line, column: 1 });
    }
  }
  requireOperations(references);
  const results = entrants.map(({ run, simulation: { faults, writes } }) => ({ ...run, faults, writes }));
  return policyComparison(references, results, shortString(trace, useOnLoad), choices);
}

/** `results` has each policy's runs together, by ascending frames. */
export function policyComparison(
  references: number,
  results: readonly (PolicyRun & PolicyResult)[],
  short: ShortString | undefined,
  choices: Choices,
): Comparison {
  const anomalies = results.flatMap((more, index): Anomaly[] => {
    const fewer = results[index - 1];
    return fewer?.policy === more.policy && more.faults > fewer.faults ? [{ fewer, more }] : [];
  });
  // With many frame counts, the tables would hide the summary.
  const fewCounts = choices.frames !== undefined && (choices.frames.length <= 2 || results.length <= POLICIES.length);
  const counts = [...new Set(results.map(({ frames }) => frames))];
  const usual = counts.includes(TABLE_FRAMES) ? TABLE_FRAMES : counts[0];
  const tabled = results.filter(
    (result) =>
      fewCounts || result.frames === usual || anomalies.some(({ fewer, more }) => result === fewer || result === more),
  );
  const tables = short ? tabled.flatMap(({ policy, frames }) => frameTables(short, policy, frames)) : [];
  return { kind: 'policies', references, results, anomalies, tables };
}
