/** "Memory Lab: Check My Kernel", and the check on save. */
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { Finding, KernelReport } from '../../model/kernel-report';
import { isSourceFile } from '../../model/source-files';
import { registerCommands, showingErrors, withoutLinks } from '../commands';
import { filesEndingIn } from '../find-files';
import type { Host } from '../host';
import { CompileProblems } from '../own-code/compile-problems';
import { startFile } from '../session/launching';
import { KernelProblems } from './problems';
import { runCheck } from './run-check';
import { seemsAnAllocator, SourceChecks } from './source-checks';

const MOST_KERNELS = 200;

export function registerKernelCheck({ context }: Host): void {
  const problems = new KernelProblems(CompileProblems.of(context));
  const sources = new SourceChecks(context, problems);
  context.subscriptions.push(problems, sources);
  const running = new Set<string>();
  registerCommands(context, {
    checkKernel: async (given?: unknown) => {
      const kernel = given instanceof vscode.Uri ? given : (sourceInFront() ?? (await chooseKernel()));
      if (kernel && isSourceFile(kernel.path)) return checkSource(sources, kernel);
      if (kernel && !vscode.workspace.isTrusted)
        throw new Error(t('Starting QEMU or attaching to it needs a trusted workspace.'));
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

async function checkSource(sources: SourceChecks, uri: vscode.Uri): Promise<KernelReport | undefined> {
  const document = await vscode.workspace.openTextDocument(uri);
  if (!seemsAnAllocator(document))
    throw new Error(t('{0} defines no allocator that the check knows.', basename(uri.fsPath)));
  if (document.isDirty) await document.save();
  const report = await sources.check(uri);
  if (report) void showingErrors(() => announce(report));
  return report;
}

function sourceInFront(): vscode.Uri | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && seemsAnAllocator(document) ? document.uri : undefined;
}

async function chooseKernel(): Promise<vscode.Uri | undefined> {
  const search = async (...endings: string[]) =>
    (await Promise.all(endings.map((ending) => filesEndingIn(ending, MOST_KERNELS)))).flat();
  const kernels = (await search('.elf', 'kernel.o')).filter(({ path }) => /\.elf$|\/kernel\.o$/.test(path));
  const found = kernels.length > 0 ? kernels : await search('Partition.c', 'mm.c');
  if (found.length === 1) return found[0];
  const title = t('Which kernel should be checked?');
  if (found.length === 0) {
    const filters = { [t('Kernel (ELF)')]: ['elf', 'o'], C: ['c'], [t('Any file')]: ['*'] };
    return (await vscode.window.showOpenDialog({ title, filters }))?.[0];
  }
  const items = found.map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }));
  items.sort((a, b) => a.label.localeCompare(b.label));
  return (await vscode.window.showQuickPick(items, { title }))?.uri;
}

async function announce(report: KernelReport): Promise<void> {
  const { kernel, error, checked, advice, notes, callCount } = report;
  const findings = report.findings.filter(({ fromCourse }) => !fromCourse);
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
    const choices = advice.length + report.findings.length > 0 ? [t('Show Advice')] : [];
    if (await vscode.window.showInformationMessage(message, ...choices)) await showProblems();
    return;
  }
  await showProblems();
  const choices = first.lab === undefined ? [] : [t('Debug This Bug')];
  if (await vscode.window.showWarningMessage(message, ...choices))
    await debugFinding(first.lab, kernel, { image: report.image, stopAt: first.stopAt });
}

function showProblems(): Thenable<unknown> {
  return vscode.commands.executeCommand('workbench.panel.markers.view.focus');
}

async function debugFinding(
  lab?: string,
  kernel?: string,
  { image, stopAt }: Pick<KernelReport, 'image'> & Pick<Finding, 'stopAt'> = {},
): Promise<void> {
  if (lab === undefined || kernel === undefined) return;
  const uri = vscode.Uri.file(lab);
  if (!stopAt) await vscode.window.showTextDocument(uri, { preview: false });
  const target = isSourceFile(kernel) ? { source: kernel, stopAt } : { kernel, image, stopAt };
  await startFile(uri, target);
}
