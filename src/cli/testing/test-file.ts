import { basename } from 'node:path';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { CompileError } from '../../model/source-problem';
import type { FunctionCode, Program } from '../../runtime/compiler/code';
import { compileLab } from '../../runtime/compiler/compile';
import { LabPlan } from '../../runtime/interpreter/plan';
import { Emulator } from '../../runtime/targets/emulator';
import { Execution } from '../../runtime/interpreter/execution';
import { type InputSource, openInput } from '../../runtime/scripts/input';
import { runToEnd } from '../../runtime/interpreter/run';
import type { Target } from '../../runtime/targets/target';
import { openOnSource, type SourceFlags } from '../running/on-source';
import { Transcript, type ProblemReport } from '../running/transcript';
import { describeError } from '../support/errors';
import { printWarning } from '../support/remarks';

/** The kind of the problem that ends a test early: a mistake in the lab, a limit, or an unreadable file. */
export const MISTAKE = 'error';

export interface TestResult {
  readonly file: string;
  readonly name: string;
  readonly line: number;
  readonly ok: boolean;
  readonly problems: readonly ProblemReport[];
  readonly notes: readonly ProblemReport[];
  readonly output: string;
}

export interface TestChoice {
  /** Undefined for all. */
  readonly names: readonly string[] | undefined;
  /** For each test. */
  readonly timeoutSeconds: number;
  /** A real kernel to run on, in place of the emulator. */
  readonly real: Target | undefined;
  readonly sourceFlags: SourceFlags;
}

/** Runs a lab's tests one by one. A lab without tests, or one that cannot be read, counts as one named after its file. */
export async function* testFile(
  path: string,
  file: string,
  { names, timeoutSeconds, real, sourceFlags }: TestChoice,
): AsyncGenerator<TestResult> {
  const whole = { file, name: basename(file), line: 1 };
  let program: Program;
  let student: Emulator | undefined;
  try {
    const onSource = await openOnSource({ path }, sourceFlags);
    student = onSource?.target;
    program = load(onSource?.input ?? { path }, file, timeoutSeconds, student);
  } catch (error) {
    yield { ...whole, ok: false, problems: [mistake(error)], notes: [], output: '' };
    return;
  }

  const tests: readonly (FunctionCode | undefined)[] = program.tests.length > 0 ? program.tests : [undefined];
  let brokenSetUp: TestResult | undefined;
  for (const test of tests) {
    const label = test ? { file, name: test.name, line: test.site.line } : whole;
    if (names && !names.includes(label.name)) continue;
    // It would fail the same way again, perhaps after another whole timeout.
    if (brokenSetUp) {
      yield { ...brokenSetUp, ...label };
      continue;
    }
    await (real ?? student)?.reset();
    const transcript = new Transcript();
    const execution = new Execution(
      new LabPlan({ ...program, tests: test ? [test] : [] }),
      real ?? student ?? new Emulator(),
      transcript,
    );
    const mistakes = await runToEnd(execution, { timeoutSeconds }).then(
      () => [],
      (error: unknown) => [mistake(error)],
    );
    const problems = [...transcript.problems, ...mistakes];
    const result = { ...label, ok: problems.length === 0, problems, notes: transcript.notes, output: transcript.text };
    if (mistakes.length > 0 && execution.thread.frames[0]?.code === program.main) brokenSetUp = result;
    yield result;
  }
}

function load(source: InputSource, file: string, timeoutSeconds: number, emulator = new Emulator()): Program {
  const input = openInput(source, {}, emulator, { timeoutSeconds });
  if (input.kind !== 'lab') throw new InputError(t('this is a trace, which has no tests: use memory-lab run'));
  for (const { message, span } of input.warnings) printWarning(file, message, span);
  return compileLab(input.lab);
}

function mistake(error: unknown): ProblemReport {
  if (error instanceof CompileError) return { kind: MISTAKE, message: error.message, line: 1, column: 1 };
  const { message, line = 1, column = 1 } = describeError(error);
  return { kind: MISTAKE, message, line, column };
}
