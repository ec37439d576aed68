/** Debugs tests one after another, each in a session of its own. */
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { TEST_EVENT, type LaunchOptions, type TestEventBody } from '../../debug/protocol/requests';
import { startFile } from '../session/launching';
import { DEBUG_TYPE, programUri } from '../session/program';
import { reportOutcome, type ChosenTest } from './test-requests';

export async function debugTests(run: vscode.TestRun, file: vscode.Uri, tests: readonly ChosenTest[]): Promise<void> {
  let goOn = true;
  for (const test of tests) {
    // A user who stops one session does not want the next one to start.
    goOn &&= !run.token.isCancellationRequested && (await debugTest(run, file, test));
    if (!goOn) run.skipped(test.item);
  }
}

/** Whether the test reached its end. */
async function debugTest(run: vscode.TestRun, file: vscode.Uri, { item, name }: ChosenTest): Promise<boolean> {
  const isOurs = ({ type, configuration }: vscode.DebugSession) => {
    const { test, program } = configuration as LaunchOptions;
    return type === DEBUG_TYPE && test === name && programUri(program)?.toString() === file.toString();
  };
  const subscriptions: vscode.Disposable[] = [];
  let session: vscode.DebugSession | undefined;
  let finished = false;
  const ended = new Promise<boolean>((resolve) => {
    subscriptions.push(
      vscode.debug.onDidStartDebugSession((started) => {
        if (isOurs(started)) session ??= started;
      }),
      vscode.debug.onDidReceiveDebugSessionCustomEvent((event) => {
        if (event.event !== TEST_EVENT || !isOurs(event.session)) return;
        const { problems } = event.body as TestEventBody;
        const placed = problems.map(({ site, ...problem }) => ({ ...problem, ...site }));
        reportOutcome(run, file, item, placed, 'failed');
        finished = true;
      }),
      vscode.debug.onDidTerminateDebugSession((terminated) => {
        if (isOurs(terminated)) resolve(finished);
      }),
      run.token.onCancellationRequested(() => session && vscode.debug.stopDebugging(session)),
    );
  });
  try {
    run.started(item);
    if (!(await startFile(file, { test: name }))) throw new Error(t('The debugger could not start this test.'));
    return await ended;
  } finally {
    vscode.Disposable.from(...subscriptions).dispose();
  }
}
