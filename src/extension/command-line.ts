import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import * as vscode from 'vscode';

/** How to start `memory-lab ARGS` with the editor's own Node, in the editor's language. */
export function commandLine(context: vscode.ExtensionContext, args: readonly string[]) {
  return {
    command: process.execPath,
    args: [context.asAbsolutePath('dist/cli.js'), '--lang', vscode.env.language, ...args],
    env: { ELECTRON_RUN_AS_NODE: '1' },
  };
}

export interface CommandOptions {
  /** Its standard input. */
  readonly input?: string;
  readonly cancel?: vscode.CancellationToken;
  readonly onErrorLine?: (line: string) => void;
}

export interface CommandResult {
  /** Null when it was cancelled. */
  readonly exitCode: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs `memory-lab ARGS` in its own process, so that no input can freeze the editor. */
export function runCommandLine(
  context: vscode.ExtensionContext,
  args: readonly string[],
  options: CommandOptions = {},
): Promise<CommandResult> {
  const start = commandLine(context, args);
  const child = spawn(start.command, start.args, { env: { ...process.env, ...start.env }, windowsHide: true });
  const cancelling = options.cancel?.onCancellationRequested(() => child.kill());
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  createInterface(child.stderr).on('line', (line) => {
    stderr += `${line}\n`;
    options.onErrorLine?.(line);
  });
  // A command that fails early closes its input; its exit code reports the failure.
  child.stdin.on('error', () => undefined).end(options.input);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (exitCode) => {
      cancelling?.dispose();
      resolve({ exitCode: options.cancel?.isCancellationRequested ? null : exitCode, stdout, stderr });
    });
  });
}
