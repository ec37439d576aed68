/** What the editor offers for labs: the language server's features, and the Testing view. */
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { Host } from '../host';
import { LanguageServer } from './language-server';
import { debugTests } from './test-debugging';
import { TestTree } from './test-tree';
import { runTests } from './test-running';
import { runRequested, type FileRunner } from './test-requests';

export function registerEditor({ context }: Host): void {
  const server = new LanguageServer(context);
  const controller = vscode.tests.createTestController('memory-lab', 'Memory Lab');
  const tree = new TestTree(controller, server);
  const offer = (label: string, kind: vscode.TestRunProfileKind, runner: FileRunner) =>
    controller.createRunProfile(label, kind, (request) => runRequested(controller, tree, request, runner), true);
  offer(t('Run'), vscode.TestRunProfileKind.Run, (run, file, tests) => runTests(context, run, file, tests));
  offer(t('Debug'), vscode.TestRunProfileKind.Debug, debugTests);
  context.subscriptions.push(tree, controller, server);
}
