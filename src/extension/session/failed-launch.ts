import type { DebugProtocol } from '@vscode/debugprotocol';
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
  void vscode.window.showErrorMessage(withoutLinks(response.message ?? ''));
  if (place) void showingErrors(() => revealSite(session, place, { focus: true }));
}
