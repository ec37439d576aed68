import type { DebugProtocol } from '@vscode/debugprotocol';
import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { FailureBody } from '../../debug/protocol/requests';
import { showingErrors, withoutLinks } from '../commands';
import type { LabSession } from './lab-session';
import { revealSite } from './sites';

/**
 * VS Code answers a failed launch with a dialog that offers "Open launch.json". That is no help for a mistake in
 * the lab, or where no launch.json was used. Then the response is made silent, and the mistake's line is shown.
 */
export function takeOverFailure(session: LabSession, response: DebugProtocol.Response): void {
  if (response.success) return;
  const { error, place } = (response.body ?? {}) as FailureBody;
  if (!error?.showUser || (!place && !session.debug.configuration.suppressDebugView)) return;
  error.showUser = false;
  // A notification shows one line, which the file's whole path would fill.
  const { fsPath = '', path = '' } = session.program ?? {};
  const message = (response.message ?? '').replace(fsPath, () => posix.basename(path));
  void vscode.window.showErrorMessage(withoutLinks(message));
  if (place) void showingErrors(() => revealSite(session, place, { focus: true }));
}
