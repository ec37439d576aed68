/** On a small screen the Debug Console takes a third of the editor, so it opens only when there is output. */
import * as vscode from 'vscode';
import type { OutputEventBody } from '../../debug/protocol/requests';

/** What a launch configuration needs for that. A user who has chosen when the console opens keeps the choice. */
export function consoleOptions({ program, internalConsoleOptions }: vscode.DebugConfiguration): object {
  const setting = vscode.workspace.getConfiguration('debug').get('internalConsoleOptions');
  const isOurs = program !== undefined && internalConsoleOptions === undefined && setting === 'openOnFirstSessionStart';
  return isOurs ? { internalConsoleOptions: 'neverOpen', opensConsoleOnOutput: true } : {};
}

/** Listens to a session's output, and opens the console at the first output of the lab itself. */
export function consoleOpener({ configuration }: vscode.DebugSession): (output: OutputEventBody) => void {
  // A test's results are in the Testing view.
  let isWaiting = configuration.opensConsoleOnOutput === true && configuration.test === undefined;
  return ({ routine }) => {
    if (routine || !isWaiting) return;
    isWaiting = false;
    void vscode.commands.executeCommand('workbench.panel.repl.view.focus', { preserveFocus: true });
  };
}
