/** Where a newcomer begins: the walkthrough, the tour and the examples. */
import * as vscode from 'vscode';
import { t } from '../base/messages';
import { registerCommands } from './commands';
import { startFile } from './session/launching';
import { LAB_LANGUAGE } from './session/program';
import { stopAtEvery } from './views/stops-view';

const TOUR = 'tour.memlab';

export function registerExamples(context: vscode.ExtensionContext): void {
  const folder = vscode.Uri.joinPath(context.extensionUri, 'examples');
  const read = async (name: string) =>
    new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name)));

  registerCommands(context, {
    openWalkthrough: () =>
      vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#gettingStarted`),
    startTour: async () => {
      const content = await read(TOUR);
      const open = vscode.workspace.textDocuments.find(
        (document) => document.isUntitled && document.getText() === content,
      );
      const { document } = await (open ? vscode.window.showTextDocument(open) : openCopy(content));
      stopAtEvery('alloc', true);
      await startFile(document.uri);
    },
    newLabFromExample: async () => {
      const names = (await vscode.workspace.fs.readDirectory(folder))
        .map(([name]) => name)
        .filter((name) => name.endsWith('.memlab'));
      names.sort((left, right) => Number(right === TOUR) - Number(left === TOUR) || left.localeCompare(right));
      const items = names.map(async (name) => {
        const content = await read(name);
        return { label: name, detail: /^\/\/\s*(.*)/.exec(content)?.[1], content };
      });
      const chosen = await vscode.window.showQuickPick(Promise.all(items), {
        placeHolder: t('Choose an example. It opens as a copy, which F5 runs without saving.'),
        matchOnDetail: true,
      });
      if (chosen) await openCopy(chosen.content);
    },
  });
}

async function openCopy(content: string): Promise<vscode.TextEditor> {
  return vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: LAB_LANGUAGE, content }));
}
