/** What running and debugging tests share: which tests are meant, and how their problems are shown. */
import * as vscode from 'vscode';
import type { TestTree } from './test-tree';

export interface ChosenTest {
  readonly item: vscode.TestItem;
  readonly name: string;
}

/** Runs some tests of one lab, and reports each one's outcome to `run`. */
export type FileRunner = (run: vscode.TestRun, file: vscode.Uri, tests: readonly ChosenTest[]) => Promise<void>;

export interface TestProblem {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
  readonly expected?: string;
  readonly actual?: string;
}

export async function runRequested(
  controller: vscode.TestController,
  tree: TestTree,
  request: vscode.TestRunRequest,
  runner: FileRunner,
): Promise<void> {
  const run = controller.createTestRun(request);
  try {
    if (!request.include) await tree.readWorkspace();
    const included = request.include && new Set(request.include);
    const excluded = new Set(request.exclude);
    const files = included
      ? new Set(Array.from(included, (item) => item.parent ?? item))
      : Array.from(controller.items, ([, file]) => file);
    for (const file of files) {
      if (!file.uri || excluded.has(file) || run.token.isCancellationRequested) continue;
      await tree.read(file.uri);
      const tests = Array.from(file.children, ([, item]) => ({ item, name: tree.nameOf(item) })).filter(
        ({ item }) => !excluded.has(item) && (!included || included.has(file) || included.has(item)),
      );
      for (const { item } of tests) run.enqueued(item);
      if (tests.length === 0) continue;
      await runner(run, file.uri, tests).catch((error: unknown) => {
        const message = error instanceof Error ? error.message : String(error);
        for (const { item } of tests) run.errored(item, new vscode.TestMessage(message));
      });
    }
  } finally {
    run.end();
  }
}

export function testMessage(
  file: vscode.Uri,
  { message, line, column = 1, expected, actual }: TestProblem,
): vscode.TestMessage {
  const comparison = expected !== undefined && actual !== undefined;
  const shown = comparison ? vscode.TestMessage.diff(message, expected, actual) : new vscode.TestMessage(message);
  if (line) shown.location = new vscode.Location(file, new vscode.Position(line - 1, Math.max(0, column - 1)));
  return shown;
}

/** A loop may fail a million times; the first failures are enough. */
const MOST_MESSAGES = 100;

export function reportOutcome(
  run: vscode.TestRun,
  file: vscode.Uri,
  item: vscode.TestItem,
  problems: readonly TestProblem[],
  ifAny: 'failed' | 'errored',
): void {
  if (problems.length === 0) return run.passed(item);
  run[ifAny](
    item,
    problems.slice(0, MOST_MESSAGES).map((problem) => testMessage(file, problem)),
  );
}
