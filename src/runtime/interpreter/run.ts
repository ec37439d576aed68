/** Running without a debugger. */
import { now } from '../../base/clock';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Lab } from '../../language/syntax';
import { compileLab } from '../compiler/compile';
import { LabPlan, ScriptPlan } from './plan';
import { compileConsoleLine } from './entry';
import { Execution } from './execution';
import type { Listener } from './listener';
import type { Script } from '../scripts/script';
import type { Target } from '../targets/target';
import type { Value } from '../values/value';

export interface RunOptions {
  /** 0 or absent for none. */
  readonly timeoutSeconds?: number;
  /** Awaited between slices of the run, to drain output or show progress. It may throw an InputError to end the run. */
  readonly between?: () => void | Promise<void>;
}

const SLICE_MS = 50;

/** `tests` picks tests by name. */
export function labExecution(lab: Lab, target: Target, listener: Listener, tests?: readonly string[]): Execution {
  return new Execution(new LabPlan(compileLab(lab), tests), target, listener);
}

export function scriptExecution(script: Script, target: Target, listener: Listener): Execution {
  return new Execution(new ScriptPlan(script), target, listener);
}

/** A machine with no lab, for `runEntry`. */
export function promptExecution(target: Target, listener: Listener): Execution {
  return labExecution({ text: '', statements: [] }, target, listener);
}

/** Afterwards `execution.ok` tells whether the run passed. A mistake or the timeout is thrown, with its place. */
export async function runToEnd(execution: Execution, options: RunOptions = {}): Promise<void> {
  await runWhile(execution, () => !execution.ended, options);
  if (execution.mistake) throw execution.mistake;
}

/**
 * Runs a line typed at the prompt: statements, or a bare shell command. Gives the value worth showing, if any.
 * A mistake is thrown, and the machine can go on after it.
 */
export async function runEntry(
  execution: Execution,
  line: string,
  options: RunOptions = {},
): Promise<Value | undefined> {
  execution.beginEntry(compileConsoleLine(line, execution));
  await runWhile(execution, () => execution.entries > 0, options);
  const { value, mistake } = execution.entryResult;
  if (mistake) throw mistake;
  return value;
}

export function timeoutError(seconds: number): InputError {
  return new InputError(
    t('still running here after {0} s: is this an endless loop? (--timeout 0 removes the limit)', seconds),
  );
}

async function runWhile(
  execution: Execution,
  going: () => boolean,
  { timeoutSeconds, between }: RunOptions,
): Promise<void> {
  const limit = timeoutSeconds ? now() + timeoutSeconds * 1000 : Infinity;
  while (going()) {
    await execution.run(Math.min(limit, now() + SLICE_MS));
    try {
      if (going()) await between?.();
      if (going() && now() > limit) throw timeoutError(timeoutSeconds ?? 0);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      execution.abandon(error);
    }
  }
}
