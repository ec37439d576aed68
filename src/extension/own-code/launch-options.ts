/** What F5 needs before a session on a student's C can start. */
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { LaunchOptions } from '../../debug/protocol/requests';
import { isSourceFile, workloadPath } from '../../model/source-files';
import { CheckProcess } from '../kernel-check/check-process';
import { absolutePath, programUri } from '../session/program';
import { CompileProblems } from './compile-problems';

/** A C file stands for its workload, with itself as the source. */
export function sourceOptions({ program, source }: LaunchOptions, folder: vscode.Uri | undefined): LaunchOptions {
  const listed = [source ?? []].flat().map((path) => (typeof path === 'string' ? absolutePath(path, folder) : path));
  const uri = programUri(program, folder);
  if (!uri || !isSourceFile(uri.path)) return listed.length > 0 ? { source: listed } : {};
  if (uri.scheme !== 'file') throw new Error(t('A C file runs only from a disk. Save it first.'));
  return { program: workloadPath(uri.fsPath), source: [uri.fsPath, ...listed] };
}

/**
 * Each session has a new process, which would need seconds to load the compiler. So the process that has it loaded
 * compiles first, and the session finds the result in the cache. False if the C has errors, which are then shown.
 */
export async function compileAhead(
  context: vscode.ExtensionContext,
  { program, source, text, kernel }: LaunchOptions,
): Promise<boolean> {
  const build = [source ?? []].flat();
  const lab = programUri(program);
  const mayNameSource = kernel === undefined && lab?.scheme === 'file' && lab.path.endsWith('.memlab');
  if (build.length === 0 && !(mayNameSource && (text ?? (await textOf(lab))).includes('@source'))) return true;
  const progress = { location: vscode.ProgressLocation.Window, title: t('Compiling') };
  const request = { build, program: lab?.fsPath, text };
  const { sources = build, problems = [] } = await vscode.window.withProgress(progress, () =>
    CheckProcess.of(context).request(request),
  );
  CompileProblems.of(context).show(sources[0] ?? '', problems);
  const error = problems.find(({ severity }) => severity === 'error');
  if (!error) return true;
  const place = new vscode.Position(error.line - 1, error.column - 1);
  await vscode.window.showTextDocument(vscode.Uri.file(error.file), { selection: new vscode.Range(place, place) });
  await vscode.commands.executeCommand('workbench.actions.view.problems');
  return false;
}

/** The session says what is wrong with a lab that cannot be read. */
function textOf(lab: vscode.Uri): Thenable<string> {
  return vscode.workspace.openTextDocument(lab).then(
    (document) => document.getText(),
    () => '',
  );
}
