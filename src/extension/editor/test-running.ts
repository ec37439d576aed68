/** Runs a lab's tests through `memory-lab test --json`. */
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { runCommandLine } from '../command-line';
import { editedText } from '../session/program';
import { reportOutcome, testMessage, type ChosenTest, type TestProblem } from './test-requests';

interface TestResult {
  readonly name: string;
  readonly line: number;
  readonly problems: readonly (TestProblem & { readonly kind: string })[];
  readonly notes: readonly TestProblem[];
  readonly output: string;
}

/** The kind of a mistake in the lab, which ends its test early. */
const MISTAKE = 'error';

interface Results {
  readonly tests?: readonly TestResult[];
  readonly error?: TestProblem;
}

export async function runTests(
  context: vscode.ExtensionContext,
  run: vscode.TestRun,
  file: vscode.Uri,
  tests: readonly ChosenTest[],
): Promise<void> {
  const input = editedText(file);
  // A whole file is run without test names, because Windows limits the length of a command line.
  const all = tests.length === tests[0]?.item.parent?.children.size;
  const names = all ? [] : tests.map(({ name }) => `--name=${name}`);
  const source = input === undefined ? ['--', file.fsPath] : [`--stdin-name=${file.fsPath}`, '-'];
  for (const { item } of tests) run.started(item);
  const { exitCode, stdout, stderr } = await runCommandLine(context, ['test', '--json', ...names, ...source], {
    input,
    cancel: run.token,
  });
  if (exitCode === null && run.token.isCancellationRequested) return tests.forEach(({ item }) => run.skipped(item));

  const results = parseResults(stdout);
  const byLine = new Map(results.tests?.map((result) => [`${result.line} ${result.name}`, result]));
  const byName = new Map(results.tests?.map((result) => [result.name, result]));
  // A lab that cannot be read gives one result, named after the file.
  const cause = results.error ?? results.tests?.[0]?.problems[0];
  for (const { item, name } of tests) {
    const result = byLine.get(`${(item.range?.start.line ?? 0) + 1} ${name}`) ?? byName.get(name);
    if (result) report(run, file, item, result);
    else run.errored(item, testMessage(file, cause ?? { message: stderr.trim() || t('The test gave no result.') }));
  }
}

function report(run: vscode.TestRun, file: vscode.Uri, item: vscode.TestItem, result: TestResult): void {
  for (const text of [result.output, ...result.notes.map(({ message }) => message)]) {
    if (text) run.appendOutput(forTerminal(text), undefined, item);
  }
  reportOutcome(run, file, item, result.problems, result.problems.at(-1)?.kind === MISTAKE ? 'errored' : 'failed');
}

function parseResults(stdout: string): Results {
  try {
    return JSON.parse(stdout) as Results;
  } catch {
    return {};
  }
}

/** The results pane is a terminal: it needs CR LF, and would obey a lab's control characters. */
function forTerminal(output: string): string {
  return output.replace(/[^\P{Cc}\t\n]/gu, '').replace(/\n|(?<!\n)$/g, '\r\n');
}
