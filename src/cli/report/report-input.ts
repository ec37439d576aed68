/** `memory-lab report` */
import { basename } from 'node:path';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { pathSource } from '../../language/traces/byte-source';
import { compare } from '../../runtime/compare/compare';
import { frameTables, shortString } from '../../runtime/compare/frame-table';
import type { Emulator } from '../../runtime/targets/emulator';
import { radixOf, type InputSource, type LabInput, type TraceInput } from '../../runtime/scripts/input';
import { labExecution, runToEnd, scriptExecution } from '../../runtime/interpreter/run';
import { Pace } from '../../runtime/scripts/pace';
import { PageScript } from '../../runtime/scripts/page-script';
import type { SourceFlags } from '../running/on-source';
import { openForRun } from '../running/open-for-run';
import { EXIT, inFile } from '../support/errors';
import type { InputFlags } from '../support/options';
import { printJson, stdout } from '../support/output';
import { Progress } from '../support/progress';
import { nameOf, printProblem } from '../support/remarks';
import { composeReport, reportTitle } from './compose';
import { checkDestination, writeReport } from './destination';
import { Recording } from './recording';

export interface ReportFlags extends InputFlags, Pick<SourceFlags, 'source'> {
  readonly output: string;
  readonly steps?: string;
  readonly name?: string;
  readonly compare?: true;
  readonly json?: true;
}

const STEPS = { usual: 100, most: 1000 };

export async function reportInput(path: string, flags: ReportFlags): Promise<void> {
  const steps = stepCount(flags.steps);
  checkDestination(flags.output, path);
  const { file, source, input, emulator, timeout, warnings } = await openForRun(sourceOf(path, flags), flags);

  const recording = new Recording(emulator, steps, radixOf(input));
  const ok = await inFile(file, () => record(input, emulator, recording, timeout));
  const final = recording.finish();
  const choices = { ...flags, fit: undefined, policy: undefined, frames: undefined };
  const comparison =
    flags.compare &&
    (await inFile(file, () =>
      compare(source, choices, { timeoutSeconds: timeout, student: emulator.source && emulator }),
    ));
  const name = flags.name ?? basename(file);
  const text = input.kind === 'lab' ? input.lab.text : undefined;
  const parts = composeReport({ name, ok, recording, final, source: text, tables: tablesOf(input), comparison });
  writeReport(flags.output, reportTitle(name), parts);

  process.exitCode = ok ? EXIT.held : EXIT.failed;
  const problems = recording.problems.first.filter(({ severity }) => severity === 'error');
  const { calls, detailed } = recording;
  const figures = input.kind === 'lab' ? {} : { ...input.script.summary(), reading: input.reading };
  if (flags.json)
    return printJson({ ok, kind: input.kind, ...figures, report: flags.output, calls, detailed, problems, warnings });
  for (const problem of problems) printProblem(file, problem);
  stdout.line(t('wrote {0}: {1} of {2} kernel {2|call|calls} {0|is|are} shown in full', flags.output, detailed, calls));
}

/** Returns whether every expectation passed, with no memory error. */
async function record(input: LabInput | TraceInput, emulator: Emulator, recording: Recording, timeout: number) {
  const progress = new Progress();
  const isLab = input.kind === 'lab';
  const execution = isLab
    ? labExecution(input.lab, emulator, recording)
    : scriptExecution(input.script, emulator, recording);
  recording.onSummarising = () => (execution.observer = undefined);
  const pace = new Pace({
    timeoutSeconds: isLab ? 0 : timeout,
    progress: (done) => progress.show(done, t('Call {0}', recording.calls)),
  });
  await runToEnd(execution, {
    timeoutSeconds: isLab ? timeout : 0,
    between: () => pace.step(isLab ? undefined : input.script.cursor.progress),
  });
  return execution.ok;
}

/** A comparison reads the input a second time, which a pipe does not allow. */
function sourceOf(path: string, flags: ReportFlags): InputSource {
  return flags.compare && path === '-'
    ? { name: nameOf(path), bytes: pathSource(path).read(0, Infinity, Infinity) }
    : { path };
}

/** The textbook's table, for a short reference string. */
function tablesOf(input: LabInput | TraceInput) {
  if (input.kind === 'lab' || !(input.script instanceof PageScript)) return [];
  const { trace, policy, frames, settings } = input.script;
  const short = shortString(trace, settings.useOnLoad);
  return short ? frameTables(short, policy, frames) : [];
}

function stepCount(typed: string | undefined): number {
  if (typed === undefined) return STEPS.usual;
  const text = typed.normalize('NFKC').trim();
  if (/^\d+$/.test(text) && Number(text) <= STEPS.most) return Number(text);
  throw new InputError(t('--steps needs a number from 0 to {0}, not "{1}"', STEPS.most, typed));
}
