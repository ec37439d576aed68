import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { writeWholeFile } from '../../base/whole-file';
import { withoutLinks } from '../commands';
import type { Host } from '../host';
import { chooseInput, fileName, launchOptions, runOn } from './run-input';

export async function exportReport(host: Host, given: unknown): Promise<void> {
  const input = await chooseInput(host, given);
  if (!input) return;
  const name = fileName(input);
  const target = await vscode.window.showSaveDialog({
    title: t('Export Report'),
    defaultUri: beside(input, `${name.replace(/\.[^.]*$/, '')}-report.html`),
    filters: { HTML: ['html'], Markdown: ['md'] },
  });
  if (!target) return;
  const options = launchOptions(input, ['fit', 'frames', 'policy', 'tlb', 'tlbPolicy']);
  const args = ['report', `--output=${target.fsPath}`, `--name=${name}`, ...options];
  const result = await runOn<{ ok: boolean }>(host, input, t('Writing the report of {0}', name), args);
  if (result) void offerToOpen(target, result.ok);
}

export async function savePicture(host: Host, name: string, svg: string | undefined): Promise<void> {
  if (!svg) throw new Error(t('There is no picture on this tab yet.'));
  const stem = name
    .replace(/[^\p{L}\d_]+/gu, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '');
  const target = await vscode.window.showSaveDialog({
    title: t('Save as SVG'),
    defaultUri: beside(host.followed?.program, `${stem}.svg`),
    filters: { SVG: ['svg'] },
  });
  if (target?.scheme === 'file') writeWholeFile(target.fsPath, svg);
  else if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(svg));
}

async function offerToOpen(report: vscode.Uri, ok: boolean): Promise<void> {
  const name = fileName(report);
  const message = ok ? t('The report is in {0}.', name) : t('The report is in {0}. The run has errors.', name);
  if (!(await vscode.window.showInformationMessage(withoutLinks(message), t('Open')))) return;
  if (/\.md$/i.test(name)) await vscode.commands.executeCommand('markdown.showPreview', report);
  // The local browser cannot open a file on a remote machine.
  else if (vscode.env.remoteName) await vscode.commands.executeCommand('revealInExplorer', report);
  else await vscode.env.openExternal(report);
}

function beside(file: vscode.Uri | undefined, name: string): vscode.Uri {
  if (file?.scheme === 'file') return vscode.Uri.joinPath(file, '..', name);
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(homedir()), name);
}
