/** Runs `compare` or `report` on a file that the user chose. */
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { flagsOf } from '../../base/flags';
import { locate } from '../../base/input-error';
import { t } from '../../base/messages';
import type { LaunchOptions } from '../../debug/protocol/requests';
import { runCommandLine } from '../command-line';
import { withoutLinks } from '../commands';
import type { Host } from '../host';
import { readingFlags } from '../readings';
import { DEBUG_TYPE, programUri, unsavedText } from '../session/program';

interface Failure {
  readonly error?: { readonly message: string; readonly line?: number; readonly column?: number };
}

/** The file that a menu gave, the one being edited or debugged, or else one picked in a dialog; `null` asks at once. */
export async function chooseInput(host: Host, given: unknown): Promise<vscode.Uri | undefined> {
  if (given instanceof vscode.Uri && given.scheme !== 'webview-panel') return given;
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  const documents = editors.flatMap((editor) => editor?.document ?? []);
  const isInput = ({ languageId, uri }: vscode.TextDocument) =>
    uri.scheme !== 'debug' && (languageId.startsWith('memory-lab') || languageId === 'plaintext');
  const obvious = documents.find(isInput)?.uri ?? host.followed?.program;
  if (obvious && given !== null) return obvious;
  const defaultUri = obvious?.scheme === 'file' ? obvious : undefined;
  return (await vscode.window.showOpenDialog({ title: t('Choose a lab or a trace'), defaultUri }))?.[0];
}

export function fileName(uri: vscode.Uri): string {
  return posix.basename(uri.path);
}

/** What `compare` and `report` both take. */
const INPUT_OPTIONS = [
  ...(['size', 'base', 'rover', 'overlap', 'split', 'merge', 'order', 'align', 'minBlock', 'partitions'] as const),
  ...(['pageSize', 'columns', 'radix', 'useOnLoad'] as const),
];

/** The running session's options, if it runs this file: a report should match what was debugged. */
export function launchOptions(uri: vscode.Uri, more: readonly (keyof LaunchOptions)[] = []): string[] {
  const session = vscode.debug.activeDebugSession;
  if (session?.type !== DEBUG_TYPE) return [];
  const options = session.configuration as LaunchOptions;
  if (programUri(options.program)?.toString() !== uri.toString()) return [];
  const sources = [options.source ?? []].flat().map((path) => `--source=${path}`);
  return [...flagsOf(Object.fromEntries([...INPUT_OPTIONS, ...more].map((name) => [name, options[name]]))), ...sources];
}

/** Gives the command's JSON, or undefined if it was cancelled. An unusable input is thrown, with its place. */
export async function runOn<Result>(
  host: Host,
  uri: vscode.Uri,
  title: string,
  args: readonly string[],
): Promise<Result | undefined> {
  const input = await unsavedText(uri);
  const reading = await readingFlags(host.context, uri, args);
  if (!reading) return undefined;
  const all = [...args, ...reading, '--json', '--timeout', '0', '--', input === undefined ? uri.fsPath : '-'];
  const progress = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
  const { exitCode, stdout, stderr } = await vscode.window.withProgress(progress, (_, cancel) =>
    runCommandLine(host.context, all, { input, cancel }),
  );
  if (exitCode === null) return undefined;
  if (!stdout) throw new Error(stderr.trim().split('\n').at(-1));
  const result = JSON.parse(stdout) as Result & Failure;
  if (!result.error) return result;
  const { message, line, column = 1 } = result.error;
  throw new Error(line === undefined ? message : `${locate(fileName(uri), { line, column })}: ${message}`);
}
