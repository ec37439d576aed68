import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../session/program';
import type { Sessions } from '../session/sessions';
import type { LabView } from './lab-view';

/**
 * If the views disappear this soon after a start, or after a breakpoint's line is shown, then VS Code hid them and not
 * the user.
 */
const TAKEOVER_MS = 1500;

/**
 * Shows the views when a session starts. For a session from launch.json, VS Code opens Run and Debug over them at
 * the start and at every breakpoint, so they are brought back if they were in front.
 */
export function keepInFront(sessions: Sessions, views: readonly LabView[], top: () => LabView): vscode.Disposable[] {
  let guardedUntil = 0;
  let wereInFront = false;
  const visible = () => views.find(({ tree }) => tree.visible);
  const show = () =>
    void vscode.commands.executeCommand(`memory-lab.${(visible() ?? top()).name}.focus`, { preserveFocus: true });
  const guard = (session: vscode.DebugSession) => {
    if (!session.configuration.suppressDebugView) guardedUntil = Date.now() + TAKEOVER_MS;
  };

  return [
    vscode.debug.onDidStartDebugSession((session) => {
      // A test's results are in the Testing view.
      if (session.type !== DEBUG_TYPE || (session.configuration.noDebug && session.configuration.test)) return;
      guard(session);
      show();
    }),
    sessions.onDidStop((reason) => {
      wereInFront = reason === 'breakpoint' && (visible() !== undefined || Date.now() < guardedUntil);
    }),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      if (!(item instanceof vscode.DebugStackFrame)) return;
      if (wereInFront) guard(item.session);
      wereInFront = false;
    }),
    ...views.map(({ tree }) =>
      tree.onDidChangeVisibility(() => {
        if (!visible() && Date.now() < guardedUntil) show();
      }),
    ),
  ];
}
