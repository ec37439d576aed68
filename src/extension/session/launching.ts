/** From F5, a button or launch.json to a running adapter. */
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { LaunchOptions } from '../../debug/protocol/requests';
import { commandLine } from '../command-line';
import { registerCommands } from '../commands';
import { absolutePath, DEBUG_TYPE, programUri, unsavedText } from './program';

type Configuration = vscode.DebugConfiguration & LaunchOptions;

const DEFAULT_NAME = 'Memory Lab';
const KERNEL_FILES = ['kernel', 'image', 'symbols'] as const;

export function registerLaunching(context: vscode.ExtensionContext): void {
  const { command, args, env } = commandLine(context, ['dap']);
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(command, args, { env }),
    }),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      resolveDebugConfiguration: takeOverBareF5,
      resolveDebugConfigurationWithSubstitutedVariables: complete,
    }),
  );
  registerCommands(context, {
    run: (file?: unknown) => startFile(file, { noDebug: true }),
    debug: (file?: unknown) => startFile(file),
    startSession: async () => {
      if (await start(undefined, {})) await vscode.commands.executeCommand('workbench.panel.repl.view.focus');
    },
  });
}

/** Starts `file` if that is a URI, else the active editor's. */
export async function startFile(file: unknown, options: LaunchOptions = {}): Promise<boolean> {
  const uri = file instanceof vscode.Uri ? file : vscode.window.activeTextEditor?.document.uri;
  if (!uri) throw new Error(t('Open a lab or a trace first, or run "Memory Lab: New Lab from Example".'));
  // As a URI, a name with `${...}` in it is safe from VS Code's variable substitution.
  return start(vscode.workspace.getWorkspaceFolder(uri), { ...options, program: uri.toString() });
}

function start(folder: vscode.WorkspaceFolder | undefined, options: LaunchOptions): Thenable<boolean> {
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

/** F5 without a launch.json starts over as the Debug button, since only that can keep Run and Debug from opening. */
function takeOverBareF5(_folder: unknown, configuration: Configuration): Configuration | undefined {
  if (configuration.request) return configuration;
  void vscode.commands.executeCommand(configuration.noDebug ? 'memory-lab.run' : 'memory-lab.debug');
  return undefined;
}

async function complete(folder: vscode.WorkspaceFolder | undefined, given: Configuration): Promise<Configuration> {
  return { ...given, ...(await programOptions(given, folder)), ...kernelOptions(given, folder), views: true };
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
