import * as vscode from 'vscode';
import { useBundle } from '../base/messages';
import { registerEditor } from './editor';
import { registerExamples } from './examples';
import { registerExercises } from './exercises';
import type { Host } from './host';
import { registerKernelCheck } from './kernel-check';
import { registerManual } from './manual';
import { registerInlineValuesOfC } from './own-code/inline-values';
import { registerPointers } from './own-code/pointers';
import { registerPictures } from './pictures';
import { registerReadings } from './readings';
import { askAddress } from './session/ask-address';
import { registerInlineValues } from './session/inline-values';
import { registerLaunching } from './session/launching';
import { Sessions } from './session/sessions';
import { revealSite } from './session/sites';
import { registerViews } from './views';

export function activate(context: vscode.ExtensionContext): void {
  useBundle(vscode.l10n.bundle);
  const sessions = new Sessions(context);
  const views = registerViews(context, sessions);
  const host: Host = {
    context,
    get followed() {
      return sessions.followed;
    },
    onDidChange: sessions.onDidChange,
    request: async (name, args) => sessions.running().request(name, args),
    readBytes: async (range) => sessions.running().readBytes(range),
    askAddress: (title) => askAddress(sessions.followed, title),
    revealNode: (focus) => views.revealNode(focus),
    revealSite: (site) => revealSite(sessions.followed, site),
  };
  for (const register of [
    registerLaunching,
    registerInlineValues,
    registerPointers,
    registerExamples,
    registerExercises,
  ])
    register(context, sessions);
  for (const register of [registerReadings, registerInlineValuesOfC, registerManual]) register(context);
  for (const register of [registerEditor, registerPictures, registerKernelCheck]) register(host);
}
