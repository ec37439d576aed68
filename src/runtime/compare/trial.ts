/** One run of a workload under one choice of fit or policy. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Fit } from '../../model/allocator-state';
import type { FitResult } from '../../model/comparison';
import type { Lab } from '../../language/syntax';
import type { Overrides } from '../builtins/emulator-state';
import { Emulator } from '../targets/emulator';
import type { TraceInput } from '../scripts/input';
import type { Listener } from '../interpreter/listener';
import { labExecution, runToEnd, scriptExecution } from '../interpreter/run';
import { MallocScript } from '../scripts/malloc-script';
import type { Settings } from '../scripts/options';
import type { Pace } from '../scripts/pace';
import type { Warn } from '../scripts/trace-script';
import { FitMeter } from './fit-meter';
import { PagingMeter } from './paging-meter';

export interface Trial {
  readonly pace: Pace;
  readonly warn: Warn | undefined;
  /** This is trial `index`, from 0, of `count`. */
  readonly index: number;
  readonly count: number;
  /** To run on, in place of a new emulator. */
  readonly student?: Emulator;
}

export async function replayTrace(input: TraceInput, settings: Settings, fit: Fit, trial: Trial): Promise<FitResult> {
  trial.student?.reset();
  const emulator = trial.student ?? new Emulator();
  const script = input.again(emulator, { ...settings, fit });
  const meter = new FitMeter(emulator);
  const listener = { ...quiet(trial.student ? {} : { fit }, trial.warn), called: meter.called.bind(meter) };
  const between = () => trial.pace.step((trial.index + (script.cursor.progress ?? 0)) / trial.count);
  await runToEnd(scriptExecution(script, emulator, listener), { between });
  const result = meter.result(fit);
  return script instanceof MallocScript ? { ...result, peakLive: script.summary().peakLive } : result;
}

export async function measureLab(lab: Lab, overrides: Overrides, trial: Trial) {
  trial.student?.reset();
  const emulator = trial.student ?? new Emulator(overrides);
  const fits = new FitMeter(emulator);
  const paging = new PagingMeter(emulator);
  const warnings: Parameters<Warn>[0][] = [];
  const execution = labExecution(lab, emulator, {
    ...quiet(overrides, (warning) => warnings.push(warning)),
    called(call) {
      fits.called(call);
      paging.called(call);
    },
    testEnded: () => paging.machineEnded(),
  });
  try {
    await runToEnd(execution, { between: () => trial.pace.step(trial.index / trial.count) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!paging.refused) throw new InputError(under(overrides, error.message), error.place);
  }
  if (!lab.statements.some(({ kind }) => kind === 'test')) paging.machineEnded();
  if (!paging.refused) for (const warning of warnings) trial.warn?.(warning);
  return { fits, paging };
}

/**
 * Output and expectations do not matter here, but the first memory error does. A workload that names addresses may be
 * valid under one fit only, and then the other rows mean little.
 */
function quiet(overrides: Overrides, warn: Warn | undefined): Listener {
  let warned = false;
  return {
    output: () => undefined,
    problem({ severity, kind, message, site: { line, column } }) {
      if (warned || severity !== 'error' || kind === 'expect' || kind === 'answer') return;
      warned = true;
      warn?.({ message: under(overrides, `${kind}: ${message}`), line, column, memoryError: true });
    },
  };
}

function under(overrides: Overrides, message: string): string {
  const choice = Object.entries(overrides).map(([name, value]) => `--${name} ${String(value)}`);
  return choice.length > 0 ? t('with {0}: {1}', choice.join(' '), message) : message;
}
