import { basename } from 'node:path';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { KernelReport } from '../../model/kernel-report';

/** The status bar's verdict on the active C file. In any other editor, it is on the file that was checked last. */
export class VerdictItem implements vscode.Disposable {
  /** A file that is being checked has no report. */
  private readonly reports = new Map<string, KernelReport | undefined>();
  private shown: string | undefined;
  private readonly item = vscode.window.createStatusBarItem('memory-lab.verdict', vscode.StatusBarAlignment.Left, 40);
  private readonly following = vscode.window.onDidChangeActiveTextEditor((editor) => {
    const path = editor?.document.uri.fsPath;
    if (path !== undefined && this.reports.has(path)) this.show(path);
  });

  constructor() {
    this.item.name = t('Memory Lab: Check');
    this.item.command = 'workbench.panel.markers.view.focus';
  }

  set(path: string, report: KernelReport | undefined): void {
    this.reports.set(path, report);
    if (!report || this.shown === path) this.show(path);
  }

  forget(path: string): void {
    this.reports.delete(path);
    if (this.shown === path) this.item.hide();
  }

  dispose(): void {
    this.item.dispose();
    this.following.dispose();
  }

  private show(path: string): void {
    const report = this.reports.get(path);
    const { icon, text, tooltip, colour } = verdictOf(basename(path).replaceAll('$(', '\\$('), report);
    this.shown = path;
    this.item.text = `$(${icon}) ${text}`;
    this.item.tooltip = [tooltip, ...(report?.notes ?? [])].join('\n');
    this.item.backgroundColor =
      colour === undefined ? undefined : new vscode.ThemeColor(`statusBarItem.${colour}Background`);
    this.item.show();
  }
}

function verdictOf(name: string, report: KernelReport | undefined) {
  if (!report) return { icon: 'loading~spin', text: t('Checking {0}', name), tooltip: '' };
  const { findings, error, problems = [], checked, callCount } = report;
  if (findings.length > 0) {
    const tooltip = findings.map(({ message }) => message).join('\n\n');
    return { icon: 'bug', text: t('{0}: {1} {1|bug|bugs}', name, findings.length), tooltip, colour: 'error' };
  }
  if (error !== undefined) {
    const text = problems.length > 0 ? t('{0} does not compile', name) : t('{0}: not checked', name);
    return { icon: 'warning', text, tooltip: error, colour: 'warning' };
  }
  const tooltip = t('No bug was found in {0} ({1}; {2} {2|call|calls}).', name, checked.join(', '), callCount);
  return { icon: 'pass', text: t('{0}: no bug found', name), tooltip };
}
