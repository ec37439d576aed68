/** One workload under every fit, or every policy. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { analyse } from '../../language/analyse';
import { FITS, type Fit } from '../../model/allocator-state';
import type { Comparison, FitResult, PolicyResult } from '../../model/comparison';
import type { Lab } from '../../language/syntax';
import { Emulator } from '../targets/emulator';
import { openInput, type InputSource, type LabInput, type ReadOptions, type TraceInput } from '../scripts/input';
import { type Settings, checkedSettings, type InputOptions } from '../scripts/options';
import { Pace, type PaceOptions } from '../scripts/pace';
import { PageScript } from '../scripts/page-script';
import { checkedChoices, type Choices } from './choices';
import { compareOnTrace, policyComparison, policyRuns, type PolicyRun } from './policies';
import { measureLab, replayTrace, type Trial } from './trial';

export interface CompareOptions extends PaceOptions, Pick<ReadOptions, 'warn'> {
  /** A student's source, which gets a row before those of the fits. */
  readonly student?: Emulator;
  readonly opened?: (input: LabInput | TraceInput) => void;
}

type Setting = Pick<Trial, 'pace' | 'warn'>;

/** In `options`, `fit`, `policy` and `frames` may be lists (see choices.ts). Throws an InputError as `openInput` does. */
export async function compare(
  source: InputSource,
  options: InputOptions,
  how: CompareOptions = {},
): Promise<Comparison> {
  const choices = checkedChoices(options);
  const settings = checkedSettings({ ...options, fit: undefined, policy: undefined, frames: undefined });
  const input = openInput(source, settings, how.student ?? new Emulator(), how);
  const setting = { pace: new Pace(how), warn: how.warn };
  how.opened?.(input);
  if (how.student) return compareWithSource(input, settings, choices, setting, how.student);
  if (input.kind === 'lab') return compareLab(input.lab, choices, setting);
  if (input.script instanceof PageScript)
    return compareOnTrace(input.script.trace, choices, setting.pace, settings.useOnLoad);
  return compareFits(choices, setting, (fit, trial) => replayTrace(input, settings, fit, trial));
}

/** A lab that calls the source's own functions cannot run on the emulator, so it has only the source's row. */
async function compareWithSource(
  input: LabInput | TraceInput,
  settings: Settings,
  choices: Choices,
  setting: Setting,
  student: Emulator,
): Promise<Comparison> {
  const trial = { ...setting, index: 0, count: 1, student };
  const own =
    input.kind === 'lab'
      ? (await measureLab(input.lab, {}, trial)).fits.result('first')
      : await replayTrace(input, settings, 'first', trial);
  const knowsHoles = !student.snapshot().allocators.some(({ areHolesUnknown }) => areHolesUnknown);
  const row = {
    ...own,
    fit: 'source',
    source: student.source?.name,
    visited: undefined,
    ...(!knowsHoles && { fragmentation: undefined }),
  } as const;
  const isOwn =
    input.kind === 'lab' &&
    analyse(input.lab.text, { sourceFunctions: new Map() }).diagnostics.some(({ severity }) => severity === 'error');
  if (isOwn) return { kind: 'fits', results: [row] };
  const { results } = await compareFits(choices, setting, async (fit, each) =>
    input.kind === 'lab'
      ? (await measureLab(input.lab, { fit }, each)).fits.result(fit)
      : replayTrace(input, settings, fit, each),
  );
  return { kind: 'fits', results: [row, ...results] };
}

async function compareFits(
  { fits = FITS }: Choices,
  setting: Setting,
  measure: (fit: Fit, trial: Trial) => Promise<FitResult>,
): Promise<Extract<Comparison, { kind: 'fits' }>> {
  const results: FitResult[] = [];
  for (const [index, fit] of fits.entries())
    results.push(await measure(fit, { ...setting, index, count: fits.length }));
  return { kind: 'fits', results };
}

/**
 * A first run, with the lab's own choices, shows what it does. A lab that pages is compared by policy, unless fits are
 * asked for.
 */
async function compareLab(lab: Lab, choices: Choices, setting: Setting): Promise<Comparison> {
  const own = await measureLab(lab, {}, { ...setting, warn: undefined, index: 0, count: 1 });
  const { references } = own.paging.totals;
  if (!choices.policies && !choices.frames && (choices.fits || references === 0)) {
    if (!own.fits.sawAllocation) throw new InputError(t('this lab allocates nothing, so there are no fits to compare'));
    return compareFits(choices, setting, async (fit, trial) =>
      (await measureLab(lab, { fit }, trial)).fits.result(fit),
    );
  }
  if (references === 0) {
    throw new InputError(
      t('this lab has no simulate, reference or demand paging, so there are no policies to compare'),
    );
  }
  const runs = policyRuns(choices);
  const results: (PolicyRun & PolicyResult)[] = [];
  for (const [index, run] of runs.entries()) {
    const { paging } = await measureLab(lab, run, { ...setting, index, count: runs.length });
    if (!paging.refused) results.push({ ...run, faults: paging.totals.faults, writes: paging.totals.writes });
    else if (choices.policies)
      throw new InputError(t('this lab cannot run under {0} when the number of frames is {1}', run.policy, run.frames));
  }
  return policyComparison(references, results, own.paging.shortString, choices);
}
