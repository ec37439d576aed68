/** `memory-lab test` */
import { InputError, locate } from '../../base/input-error';
import { t } from '../../base/messages';
import { formatProblem } from '../../runtime/interpreter/listener';
import { sourcesFor } from '../../runtime/scripts/sources';
import { openKernel, type KernelFlags } from '../running/on-kernel';
import type { SourceFlags } from '../running/on-source';
import { verdict } from '../running/printer';
import type { ProblemReport } from '../running/transcript';
import { describeError, EXIT, printError } from '../support/errors';
import { checkJunitPath, writeJunit, type JunitCase } from '../support/junit';
import { timeoutSeconds } from '../support/options';
import { flush, printJson, stdout } from '../support/output';
import { nameOf } from '../support/remarks';
import { findLabs } from './find-labs';
import { MISTAKE, testFile, type TestChoice, type TestResult } from './test-file';

export interface TestFlags extends KernelFlags, Pick<SourceFlags, 'source'> {
  readonly name?: readonly string[];
  readonly stdinName?: string;
  readonly junit?: string;
  readonly json?: true;
  readonly timeout?: string;
}

/** Many tests with much output must not fill the memory together. */
const MOST_OUTPUT_KEPT = 256 * 1024;

export async function testLabs(paths: readonly string[], flags: TestFlags): Promise<void> {
  const timeout = timeoutSeconds(flags);
  checkJunitPath(flags.junit);
  const places = paths.length > 0 ? paths : ['.'];
  const labs = findLabs(places);
  if (labs.length === 0) throw new InputError(t('there is no .memlab file in {0}', places.join(', ')));

  const real = await openKernel(
    flags,
    'lab',
    labs.some((lab) => sourcesFor(lab, flags.source).length > 0),
  );
  const tests = await runAll(labs, flags, {
    names: flags.name,
    timeoutSeconds: timeout,
    real,
    sourceFlags: flags,
  }).finally(() => real?.close?.());
  const failed = tests.filter(({ ok }) => !ok).length;
  const unusable = tests.some(({ problems }) => problems.some(({ kind }) => kind === MISTAKE));
  if (!flags.json && tests.length > 0) stdout.line(`\n${t('{0} passed, {1} failed', tests.length - failed, failed)}`);
  let error;
  try {
    if (flags.junit !== undefined) writeReport(flags.junit, tests);
    const unknown = flags.name?.filter((name) => !tests.some((test) => test.name === name)) ?? [];
    if (unknown.length > 0 && !unusable) throw new InputError(t('there is no test named {0}', unknown.join(', ')));
  } catch (thrown) {
    printError((error = describeError(thrown)));
  }
  process.exitCode = error || unusable ? EXIT.unusable : failed > 0 ? EXIT.failed : EXIT.held;
  if (flags.json) printJson({ ok: !error && failed === 0, tests, error });
}

async function runAll(labs: readonly string[], flags: TestFlags, choice: TestChoice): Promise<TestResult[]> {
  const tests: TestResult[] = [];
  for (const path of labs) {
    for await (const full of testFile(path, path === '-' ? (flags.stdinName ?? nameOf(path)) : path, choice)) {
      const result = { ...full, output: shortened(full.output) };
      // Set now, since a closed pipe ends the command at once.
      if (!result.ok) process.exitCode = EXIT.failed;
      if (!flags.json) printResult(result, result.file !== tests.at(-1)?.file);
      tests.push(result);
    }
  }
  return tests;
}

/** The output of a test that passes is not printed. */
function printResult({ file, name, ok, problems, notes, output }: TestResult, firstOfFile: boolean): void {
  if (firstOfFile) stdout.line(stdout.paint('bold', file));
  stdout.line(`  ${verdict(ok)} ${name}`);
  if (!ok) {
    if (output) stdout.line(stdout.paint('dim', output.replace(/\n$/, '').replace(/^/gm, '    | ')));
    for (const note of notes) stdout.line(`    ${formatProblem(file, { ...note, severity: 'note', site: note })}`);
    for (const problem of problems) stdout.line(`    ${problemLine(file, problem)}`);
  }
  flush();
}

function problemLine(file: string, problem: ProblemReport): string {
  if (problem.kind === MISTAKE) return `${locate(file, problem)}: error: ${problem.message}`;
  return formatProblem(file, { ...problem, severity: 'error', site: problem });
}

function shortened(output: string): string {
  if (output.length <= MOST_OUTPUT_KEPT) return output;
  const half = MOST_OUTPUT_KEPT / 2;
  const gap = t('[{0} {0|character|characters} left out]', output.length - MOST_OUTPUT_KEPT);
  // Joining copies the slices, which would otherwise keep the whole text alive.
  return [output.slice(0, half), gap, output.slice(-half)].join('\n');
}

function writeReport(path: string, tests: readonly TestResult[]): void {
  const suites = new Map<string, JunitCase[]>();
  for (const { file, name, line, problems, output } of tests) {
    const worded = problems.map((problem) => ({ kind: problem.kind, message: problemLine(file, problem) }));
    const error = worded.find(({ kind }) => kind === MISTAKE)?.message;
    const cases = suites.get(file) ?? [];
    cases.push({ name, line, output, error, failures: worded.filter(({ kind }) => kind !== MISTAKE) });
    suites.set(file, cases);
  }
  writeJunit(
    path,
    [...suites].map(([name, cases]) => ({ name, cases })),
  );
}
