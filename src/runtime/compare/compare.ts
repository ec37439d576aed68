/** One workload under every fit, or every policy. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { FITS, type Fit } from '../../inspect/allocator-state';
import type { Comparison, FitResult, PolicyResult } from '../../inspect/comparison';
import type { Lab } from '../../language/syntax';
import { Emulator, type Overrides } from '../emulator';
import { openInput, type InputSource, type Reading, type TraceInput } from '../input';
import type { Listener } from '../listener';
import { labExecution, runToEnd, scriptExecution } from '../run';
import { MallocScript } from '../scripts/malloc-script';
import { checkedSettings, type InputOptions, type Settings } from '../scripts/options';
import { Pace, type PaceOptions } from '../scripts/pace';
import { PageScript } from '../scripts/page-script';
import { checkedChoices, type Choices } from './choices';
import { FitMeter } from './fit-meter';
import { PagingMeter } from './paging-meter';
import { compareOnTrace, policyComparison, policyRuns, type PolicyRun } from './policies';

export interface CompareOptions extends PaceOptions, Pick<Reading, 'warn'> {
  /** Hears of the lines at the top of a trace that were skipped as titles. */
  readonly titles?: (lines: readonly number[]) => void;
}

/** What a run prints, and whether its expectations hold, is beside the point here. */
const DEAF: Listener = { output: () => undefined, problem: () => undefined };

/** In `options`, `fit`, `policy` and `frames` may be lists (see choices.ts). Throws an InputError as `openInput` does. */
export async function compare(
  source: InputSource,
  options: InputOptions,
  how: CompareOptions = {},
): Promise<Comparison> {
  const choices = checkedChoices(options);
  const settings = checkedSettings({ ...options, fit: undefined, policy: undefined, frames: undefined });
  const input = openInput(source, settings, new Emulator(), { warn: how.warn });
  const pace = new Pace(how);
  if (input.kind === 'lab') return compareLab(input.lab, choices, pace);
  how.titles?.(input.titles);
  if (input.script instanceof PageScript) return compareOnTrace(input.script.trace, choices, pace);
  return compareFits(choices, (fit, done) => replay(input, { ...settings, fit }, pace, done));
}

async function compareFits(
  { fits = FITS }: Choices,
  measure: (fit: Fit, done: (share: number) => number) => Promise<FitResult>,
): Promise<Comparison> {
  const results: FitResult[] = [];
  for (const fit of fits) results.push(await measure(fit, (share) => (results.length + share) / fits.length));
  return { kind: 'fits', results };
}

async function replay(
  input: TraceInput,
  settings: Settings & { fit: Fit },
  pace: Pace,
  done: (share: number) => number,
): Promise<FitResult> {
  const emulator = new Emulator();
  const script = input.again(emulator, settings);
  const meter = new FitMeter(emulator);
  const execution = scriptExecution(script, emulator, { ...DEAF, called: (call) => meter.called(call) });
  await runToEnd(execution, { between: () => pace.step(done(script.cursor.progress ?? 0)) });
  const result = meter.result(settings.fit);
  return script instanceof MallocScript ? { ...result, peakLive: script.summary().peakLive } : result;
}

/** A lab that pages is compared by policy, unless fits are asked for. */
async function compareLab(lab: Lab, choices: Choices, pace: Pace): Promise<Comparison> {
  const own = await measureLab(lab, {}, pace, 0);
  const byPolicy = choices.policies ?? choices.frames ?? (!choices.fits && own.paging.totals.references > 0);
  if (!byPolicy) {
    if (!own.fits.sawAllocation) throw new InputError(t('this lab allocates nothing, so there are no fits to compare'));
    return compareFits(choices, async (fit, done) => (await measureLab(lab, { fit }, pace, done(0))).fits.result(fit));
  }
  if (own.paging.totals.references === 0) {
    throw new InputError(
      t('this lab has no simulate, reference or demand paging, so there are no policies to compare'),
    );
  }
  const runs = policyRuns(choices);
  const results: (PolicyRun & PolicyResult)[] = [];
  for (const [index, run] of runs.entries()) {
    const paging = await measurePolicy(lab, run, pace, index / runs.length);
    if (paging) results.push({ ...run, faults: paging.totals.faults, writes: paging.totals.writes });
    else if (choices.policies)
      throw new InputError(t('this lab cannot run under {0} with frames: {1}', run.policy, run.frames));
  }
  return policyComparison(own.paging.totals.references, results, own.paging.shortString, choices);
}

/** Undefined where the lab's frames cannot be set up so. */
async function measurePolicy(lab: Lab, run: PolicyRun, pace: Pace, done: number): Promise<PagingMeter | undefined> {
  const { paging } = await measureLab(lab, run, pace, done);
  return paging.refused ? undefined : paging;
}

async function measureLab(lab: Lab, overrides: Overrides, pace: Pace, done: number) {
  const emulator = new Emulator(overrides);
  const fits = new FitMeter(emulator);
  const paging = new PagingMeter(emulator);
  const execution = labExecution(lab, emulator, {
    ...DEAF,
    called(call) {
      fits.called(call);
      paging.called(call);
    },
    testEnded: () => paging.machineEnded(),
  });
  try {
    await runToEnd(execution, { between: () => pace.step(done) });
  } catch (error) {
    const choice = Object.entries(overrides)
      .map(([name, value]) => `${name}: ${String(value)}`)
      .join(', ');
    if (!(error instanceof InputError) || !choice) throw error;
    if (!paging.refused) throw new InputError(t('with {0}: {1}', choice, error.message), error.place);
  }
  if (!lab.statements.some(({ kind }) => kind === 'test')) paging.machineEnded();
  return { fits, paging };
}
