/** "Memory Lab: Check My Kernel". */
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { KernelReport } from '../../model/kernel-report';
import { registerCommands, showingErrors, withoutLinks } from '../commands';
import { filesEndingIn } from '../find-files';
import type { Host } from '../host';
import { startFile } from '../session/launching';
import { KernelProblems } from './problems';
import { runCheck } from './run-check';

const MOST_KERNELS = 200;

export function registerKernelCheck({ context }: Host): void {
  const problems = new KernelProblems();
  context.subscriptions.push(problems);
  const running = new Set<string>();
  registerCommands(context, {
    checkKernel: async (given?: unknown) => {
      if (!vscode.workspace.isTrusted)
        throw new Error(t('Starting QEMU or attaching to it needs a trusted workspace.'));
      const kernel = given instanceof vscode.Uri ? given : await chooseKernel();
      // Two checks of one kernel would write the same labs.
      if (!kernel || running.has(kernel.fsPath)) return undefined;
      running.add(kernel.fsPath);
      const report = await runCheck(context, kernel).finally(() => running.delete(kernel.fsPath));
      if (!report) return undefined;
      problems.show(report);
      void showingErrors(() => announce(report));
      return report;
    },
    debugFinding,
  });
}

async function chooseKernel(): Promise<vscode.Uri | undefined> {
  const found = await filesEndingIn('.elf', MOST_KERNELS);
  if (found.length === 1) return found[0];
  const title = t('Which kernel should be checked?');
  if (found.length === 0) {
    const filters = { [t('Kernel (ELF)')]: ['elf'], [t('Any file')]: ['*'] };
    return (await vscode.window.showOpenDialog({ title, filters }))?.[0];
  }
  const items = found.map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }));
  items.sort((a, b) => a.label.localeCompare(b.label));
  return (await vscode.window.showQuickPick(items, { title }))?.uri;
}

async function announce({ kernel, error, checked, findings, advice, notes, callCount }: KernelReport): Promise<void> {
  if (error !== undefined) void vscode.window.showErrorMessage(withoutLinks(error));
  const [first] = findings;
  if (!first && checked.length === 0) return;

  const name = basename(kernel);
  let verdict = t('No bug was found in {0} ({1}; {2} {2|call|calls}).', name, checked.join(', '), callCount);
  if (first) verdict = t('{0} has a bug: {1}', name, first.message);
  if (first && findings.length > 1)
    verdict = t('{0} has {1} {1|bug|bugs}. The first: {2}', name, findings.length, first.message);
  const message = withoutLinks([verdict, ...notes].join(' '));
  if (!first) {
    const choices = advice.length > 0 ? [t('Show Advice')] : [];
    if (await vscode.window.showInformationMessage(message, ...choices)) await showProblems();
    return;
  }
  await showProblems();
  if (await vscode.window.showWarningMessage(message, t('Debug This Bug'))) await debugFinding(first.lab, kernel);
}

function showProblems(): Thenable<unknown> {
  return vscode.commands.executeCommand('workbench.panel.markers.view.focus');
}

async function debugFinding(lab?: string, kernel?: string): Promise<void> {
  if (lab === undefined || kernel === undefined) return;
  const uri = vscode.Uri.file(lab);
  await vscode.window.showTextDocument(uri, { preview: false });
  await startFile(uri, { kernel });
}
