import * as vscode from 'vscode';
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Site } from '../../model/allocator-state';
import { translates } from '../../model/snapshot';
import { registerCommands } from '../commands';
import { askAddress } from '../session/ask-address';
import type { Sessions } from '../session/sessions';
import { revealSite } from '../session/sites';
import { named } from '../trees/node';
import { BytesDocuments } from './bytes-documents';
import { registerHistoryView } from './history-view';
import { keepInFront } from './in-front';
import { Row } from './lab-view';
import { MachineViews } from './machine-views';
import { registerMarks } from './marks';
import { registerRowCommands } from './row-commands';
import { registerStopsView } from './stops-view';

/** How much "Show Bytes" shows from an address that was typed. */
const TYPED_RANGE_BYTES = 256;

export function registerViews(context: vscode.ExtensionContext, sessions: Sessions): MachineViews {
  const machine = new MachineViews(context, sessions);
  const views = [
    ...Object.values(machine.views),
    registerHistoryView(context, sessions),
    registerStopsView(context, sessions),
  ];
  const documents = new BytesDocuments(context, sessions);
  context.subscriptions.push(
    registerMarks(),
    ...keepInFront(sessions, views, () => machine.views[machine.shown[0] ?? 'chains']),
    sessions.onDidChange(() => {
      const { ended, state } = sessions.running();
      void vscode.commands.executeCommand('setContext', 'memory-lab.live', !ended);
      void vscode.commands.executeCommand('setContext', 'memory-lab.canTravel', !ended && state.canTravel);
    }),
  );

  registerCommands(context, {
    toggleHex: () => sessions.toggleHex(),
    revealSite: (site: Site) => revealSite(sessions.followed, site),
    translateAddress: async (given?: unknown) => {
      if (!translates(sessions.running().state.snapshot)) {
        throw new Error(t('This machine has no page tables. A lab gets them with boot(kernel: "paged").'));
      }
      const address = typeof given === 'number' ? given : await askAddress(sessions.followed, t('Translate Address'));
      if (address !== undefined) await machine.translate(address);
    },
    showBytes: async (given?: unknown) => {
      if (given instanceof Row) return given.node.bytes && documents.show(given.node.bytes);
      const address = typeof given === 'number' ? given : await askAddress(sessions.running(), t('Show Bytes'));
      if (address !== undefined) await documents.show(named(hex(address), address, TYPED_RANGE_BYTES, 'virtual'));
    },
  });
  registerRowCommands(context, {
    copyAddress: (node) => vscode.env.clipboard.writeText(node.address ?? ''),
    showPageWalkOfNode: (node) => vscode.commands.executeCommand('memory-lab.showPageWalk', node.virtual),
    whoWroteThis: async ({ bytes }) => {
      if (!bytes || (await sessions.running().request('memoryLab/lastWrite', bytes.range)).found) return;
      void vscode.window.showInformationMessage(
        t('Nothing has written to these bytes at {0} before this moment.', hex(bytes.range.address)),
      );
    },
  });
  return machine;
}
