import { createHash } from 'node:crypto';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { CheckProgress, KernelReport } from '../../model/kernel-report';
import { runCommandLine } from '../command-line';
import { withoutLinks } from '../commands';

/** What `check --json` prints. There are no kernels when it could not even start. */
interface Printed {
  readonly kernels?: readonly KernelReport[];
  readonly error?: { readonly message: string };
}

/** Runs `memory-lab check` behind a progress notification. Undefined when it was cancelled, or has said why it cannot run. */
export async function runCheck(
  context: vscode.ExtensionContext,
  kernel: vscode.Uri,
): Promise<KernelReport | undefined> {
  const qemu = vscode.workspace.getConfiguration('memoryLab', kernel).get<string>('qemuPath');
  const args = ['check', '--json', '--progress', '-o', labFolder(context, kernel), ...(qemu ? ['--qemu', qemu] : [])];
  const title = withoutLinks(t('Checking {0}', basename(kernel.fsPath)));
  const { exitCode, stdout, stderr } = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title, cancellable: true },
    (progress, cancel) => {
      let shown = 0;
      const onErrorLine = (line: string) => {
        const news = parse(line) as Partial<CheckProgress> | undefined;
        if (news?.done === undefined) return;
        progress.report({ message: news.message, increment: 100 * (news.done - shown) });
        shown = news.done;
      };
      return runCommandLine(context, [...args, '--', kernel.fsPath], { cancel, onErrorLine });
    },
  );
  if (exitCode === null) return undefined;
  const printed = parse(stdout) as Printed | undefined;
  if (printed?.kernels) return printed.kernels[0];
  void showTrouble(printed?.error?.message ?? stderr);
  return undefined;
}

/** In the editor's storage, so that the student's own folders gain no files. */
export function labFolder(context: vscode.ExtensionContext, kernel: vscode.Uri): string {
  const id = createHash('sha256').update(kernel.fsPath).digest('hex').slice(0, 8);
  return join(context.globalStorageUri.fsPath, 'findings', id);
}

/** A notification would join the lines of the install advice into one. */
async function showTrouble(text: string): Promise<void> {
  const [message = '', ...rest] = withoutLinks(text).split('\n');
  if (rest.length === 0) return void vscode.window.showErrorMessage(message);
  if (await vscode.window.showErrorMessage(message, { modal: true, detail: rest.join('\n') }, t('Open the Setting'))) {
    await vscode.commands.executeCommand('workbench.action.openSettings', 'memoryLab.qemuPath');
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
