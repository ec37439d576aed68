/** Checks a C file at each save. It runs as WebAssembly without files, so the workspace need not be trusted. */
import * as vscode from 'vscode';
import type { KernelReport } from '../../model/kernel-report';
import { isSourceFile } from '../../model/source-files';
import { SOURCE_MARKS } from '../../model/source-marks';
import { CheckProcess } from './check-process';
import type { KernelProblems } from './problems';
import { labFolder } from './run-check';
import { VerdictItem } from './verdict-item';

/**
 * A quick test, so that other C projects do not start a process.
 * That process decides whether the file really defines the function.
 */
const MENTION = new RegExp(`\\b(${Object.values(SOURCE_MARKS).flat().join('|')})\\s*\\([^;{}]*\\)[^;{}]*\\{`);

export function seemsAnAllocator(document: vscode.TextDocument): boolean {
  return document.uri.scheme === 'file' && isSourceFile(document.uri.path) && MENTION.test(document.getText());
}

export class SourceChecks implements vscode.Disposable {
  private readonly process: CheckProcess;
  private readonly verdicts = new VerdictItem();
  /** The newest request for each file that has a verdict or waits for one, the newest last. */
  private readonly requests = new Map<string, object>();
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidSaveTextDocument((document) => this.saved(document)),
    vscode.workspace.onDidDeleteFiles(({ files }) => files.forEach(({ fsPath }) => this.forget(fsPath))),
    vscode.workspace.onDidRenameFiles(({ files }) => files.forEach(({ oldUri }) => this.forget(oldUri.fsPath))),
  );

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly problems: KernelProblems,
  ) {
    this.process = CheckProcess.of(context);
  }

  /** Undefined if the file defines no allocator, or has been saved again meanwhile. */
  async check(uri: vscode.Uri): Promise<KernelReport | undefined> {
    const path = uri.fsPath;
    const request = { path, labFolder: labFolder(this.context, uri) };
    const isNewest = () => this.requests.get(path) === request;
    this.requests.delete(path);
    this.requests.set(path, request);
    this.verdicts.set(path, undefined);
    const { error, report = error === undefined ? undefined : failedReport(path, error) } = await this.process.request(
      request,
      isNewest,
    );
    if (!isNewest()) return undefined;
    if (!report) this.forget(path);
    else {
      this.problems.show(report);
      this.verdicts.set(path, report);
    }
    return report;
  }

  dispose(): void {
    for (const owned of [this.listeners, this.verdicts]) owned.dispose();
    this.requests.clear();
  }

  private saved(document: vscode.TextDocument): void {
    const { uri } = document;
    const isHeader = /\.h(pp)?$/i.test(uri.path);
    if (uri.scheme !== 'file' || !(isHeader || isSourceFile(uri.path))) return;
    const isOn = vscode.workspace.getConfiguration('memoryLab', uri).get<boolean>('checkOnSave', true);
    // Results for the old text must not stay on the new text.
    if (!isOn || !seemsAnAllocator(document)) this.forget(uri.fsPath);
    else void this.check(uri);
    const last = [...this.requests.keys()].at(-1);
    if (isOn && isHeader && last !== undefined) void this.check(vscode.Uri.file(last));
  }

  private forget(path: string): void {
    if (!this.requests.delete(path)) return;
    this.problems.forget(path);
    this.verdicts.forget(path);
  }
}

function failedReport(kernel: string, error: string): KernelReport {
  return { kernel, ok: false, error, checked: [], findings: [], advice: [], notes: [], callCount: 0 };
}
