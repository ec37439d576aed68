import * as vscode from 'vscode';
import { useBundle } from '../base/messages';
import { registerEditor } from './editor';
import type { Host } from './host';
import { registerKernelCheck } from './kernel-check';
import { registerPictures } from './pictures';
import { registerLaunching } from './session/launching';
import { Sessions } from './session/sessions';
import { revealSite } from './session/sites';

export function activate(context: vscode.ExtensionContext): void {
  useBundle(vscode.l10n.bundle);
  const sessions = new Sessions(context);
  const host: Host = {
    context,
    get followed() {
      return sessions.followed;
    },
    onDidChange: sessions.onDidChange,
    request: async (name, args) => sessions.running().request(name, args),
    revealNode: () => Promise.resolve(),
    revealSite: (site) => revealSite(sessions.followed, site),
  };
  registerLaunching(context);
  for (const register of [registerEditor, registerPictures, registerKernelCheck]) register(host);
}
