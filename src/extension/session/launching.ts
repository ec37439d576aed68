/** From F5, a button or launch.json to a running adapter. */
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { LaunchOptions } from '../../debug/protocol/requests';
import { isSourceFile } from '../../model/source-files';
import { commandLine } from '../command-line';
import { registerCommands } from '../commands';
import { compileAhead, sourceOptions } from '../own-code/launch-options';
import { consoleOptions } from './console-opener';
import type { LabSession } from './lab-session';
import { readingFor } from '../readings';
import { isOwnDocument } from './own-documents';
import { absolutePath, DEBUG_TYPE, isLabOrTrace, programUri, unsavedText } from './program';
import { endSession, isStartedByHand, type Sessions } from './sessions';

type Configuration = vscode.DebugConfiguration & LaunchOptions;
type StartOptions = LaunchOptions & { readonly isTour?: true };

const DEFAULT_NAME = 'Memory Lab';
const OF_ONE_RUN = ['noDebug', 'stopAtEnd', 'isTour', 'test'];
const KERNEL_FILES = ['kernel', 'image', 'symbols'] as const;

export function registerLaunching(context: vscode.ExtensionContext, sessions: Sessions): void {
  const { command, args, env } = commandLine(context, ['dap']);
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(command, args, { env }),
    }),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      resolveDebugConfiguration: takeOverBareF5,
      async resolveDebugConfigurationWithSubstitutedVariables(folder, given: Configuration) {
        const options = { ...given, ...sourceOptions(given, folder?.uri) };
        const reading = await readingFor(context, programUri(options.program, folder?.uri), options);
        const completed = reading && (await complete(folder, { ...options, ...reading }));
        return completed && (await compileAhead(context, completed)) ? completed : undefined;
      },
    }),
  );
  registerCommands(context, {
    run: (file?: unknown) => startChosen(sessions, file, { noDebug: true }),
    debug: (file?: unknown) => startChosen(sessions, file, {}),
    continueOrStart: () => continueOrStart(sessions),
    startSession: async () => {
      if (await start(undefined, {})) await vscode.commands.executeCommand('workbench.panel.repl.view.focus');
    },
  });
}

/** Starts `file` if that is a URI, else the active editor's. On an outline, a dump or a picture, that is the last lab. */
async function startChosen(sessions: Sessions, file: unknown, options: LaunchOptions): Promise<boolean> {
  const isGiven = file instanceof vscode.Uri && file.scheme !== 'webview-panel';
  const uri = isGiven ? file : vscode.window.activeTextEditor?.document.uri;
  await sessions.makeWay();
  if (uri && !isOwnDocument(uri)) return startFile(uri, options);
  const last = sessions.lastWithProgram;
  if (last?.program && isStillThere(last.program)) return startAgain(last, options);
  const inSight = vscode.window.visibleTextEditors.find(({ document }) => isRunnable(document));
  if (inSight) return startFile(inSight.document.uri, options);
  throw new Error(t('Open a lab or a trace first, or run "Memory Lab: New Lab from Example".'));
}

/** Uses the options of the last launch, and the file's present text. */
function startAgain({ debug, program }: LabSession, { noDebug }: LaunchOptions): Thenable<boolean> {
  const { text, textFromEditor, ...rest } = debug.configuration as Configuration;
  const kept = Object.entries(rest).filter(([key]) => !key.startsWith('__') && !OF_ONE_RUN.includes(key));
  const options = { ...Object.fromEntries(kept), program: program?.toString(), noDebug };
  return start(debug.workspaceFolder, textFromEditor ? options : { ...options, text });
}

/**
 * F5 at a stop. It continues, unless the user has clearly turned to something else: to another lab, or to editing a lab
 * that has finished. Then it acts as if there were no session.
 */
async function continueOrStart({ followed }: Sessions): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!followed?.program || followed.ended || !document || !isRunnable(document) || !hasLeft(followed, document)) {
    return vscode.commands.executeCommand('workbench.action.debug.continue');
  }
  await endSession(followed.debug);
  await vscode.commands.executeCommand('workbench.action.debug.start');
}

function hasLeft(session: LabSession, { uri }: vscode.TextDocument): boolean {
  if (isSourceFile(uri.path)) return session.isFinished;
  if (uri.toString() === session.program?.toString()) return session.isFinished && session.isOutdated;
  // A launch.json may name its lab. In that case the active editor says nothing about what F5 should run.
  return session.isFinished || isStartedByHand(session);
}

function isRunnable(document: vscode.TextDocument): boolean {
  return (isLabOrTrace(document) || isSourceFile(document.uri.path)) && !isOwnDocument(document.uri);
}

function isStillThere(uri: vscode.Uri): boolean {
  return (
    uri.scheme !== 'untitled' || vscode.workspace.textDocuments.some((open) => open.uri.toString() === uri.toString())
  );
}

export async function startFile(uri: vscode.Uri, options: StartOptions = {}): Promise<boolean> {
  // As a URI, a name with `${...}` in it is safe from VS Code's variable substitution.
  return start(vscode.workspace.getWorkspaceFolder(uri), { ...options, program: uri.toString() });
}

function start(folder: vscode.WorkspaceFolder | undefined, options: StartOptions): Thenable<boolean> {
  // The configuration repeats the session's option, since a running session does not tell its options.
  const configuration = {
    type: DEBUG_TYPE,
    request: 'launch',
    name: DEFAULT_NAME,
    suppressDebugView: true,
    ...options,
  };
  return vscode.debug.startDebugging(folder, configuration, { noDebug: options.noDebug, suppressDebugView: true });
}

/**
 * Turns F5 without a launch.json into the Debug button's command, because only that can keep Run and Debug from
 * opening.
 */
function takeOverBareF5(_folder: unknown, configuration: Configuration): Configuration | undefined {
  if (configuration.request) return configuration;
  void vscode.commands.executeCommand(configuration.noDebug ? 'memory-lab.run' : 'memory-lab.debug');
  return undefined;
}

async function complete(folder: vscode.WorkspaceFolder | undefined, given: Configuration): Promise<Configuration> {
  return {
    stopAtEnd: !given.noDebug && given.test === undefined,
    ...given,
    ...(await programOptions(given, folder)),
    ...kernelOptions(given, folder),
    ...consoleOptions(given),
    views: true,
  };
}

async function programOptions(given: Configuration, folder: vscode.WorkspaceFolder | undefined) {
  const uri = programUri(given.program, folder?.uri);
  if (!uri) return {};
  return {
    name: given.name === DEFAULT_NAME ? posix.basename(uri.path) : given.name,
    program: uri.scheme === 'file' ? uri.fsPath : uri.toString(),
    text: given.text ?? (await unsavedText(uri)),
    textFromEditor: given.text === undefined,
  };
}

function kernelOptions(given: Configuration, folder: vscode.WorkspaceFolder | undefined): LaunchOptions {
  const files = KERNEL_FILES.flatMap((key) => {
    const path = given[key];
    return typeof path === 'string' ? [[key, absolutePath(path, folder?.uri)] as const] : [];
  });
  if (files.length === 0 && given.request !== 'attach') return {};
  if (!vscode.workspace.isTrusted) throw new Error(t('Starting QEMU or attaching to it needs a trusted workspace.'));
  const setting = vscode.workspace.getConfiguration('memoryLab', folder).get<string>('qemuPath');
  return { ...Object.fromEntries(files), qemu: given.qemu ?? (setting === '' ? undefined : setting) };
}
