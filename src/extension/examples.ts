/** Where a newcomer begins: the walkthrough, the tour and the examples. */
import * as vscode from 'vscode';
import { t, translated } from '../base/messages';
import { registerCommands } from './commands';
import { cExamples, saveCExample } from './own-code/examples';
import { startFile } from './session/launching';
import { LAB_LANGUAGE } from './session/program';
import type { Sessions } from './session/sessions';

const TOUR = 'tour.memlab';

export function registerExamples(context: vscode.ExtensionContext, sessions: Sessions): void {
  const folder = vscode.Uri.joinPath(context.extensionUri, 'examples');
  const read = async (name: string) =>
    withTranslatedComments(
      new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name))),
    );

  registerCommands(context, {
    openWalkthrough: async () => {
      const open = () =>
        vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#gettingStarted`);
      // VS Code 1.114 loads the walkthroughs of extensions only when one is first asked for, and then shows its own.
      await open();
      await open();
    },
    startTour: async () => {
      const content = await read(TOUR);
      const open = vscode.workspace.textDocuments.find(
        (document) => document.isUntitled && document.languageId === LAB_LANGUAGE && document.getText() === content,
      );
      const { document } = await (open ? vscode.window.showTextDocument(open) : openCopy(content));
      await sessions.makeWay();
      await startFile(document.uri, { isTour: true });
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
      const all = Promise.all(items).then((labs) => [...labs.slice(0, 1), ...cExamples(), ...labs.slice(1)]);
      const chosen = await vscode.window.showQuickPick<vscode.QuickPickItem & { content?: string }>(all, {
        placeHolder: t('Choose an example. You get a copy of it, which F5 runs.'),
        matchOnDetail: true,
      });
      if (chosen) await (chosen.content === undefined ? saveCExample(context, chosen.label) : openCopy(chosen.content));
    },
  });
}

function withTranslatedComments(lab: string): string {
  return lab.replace(/(?<=\/\/ ).+/g, translated);
}

async function openCopy(content: string): Promise<vscode.TextEditor> {
  return vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: LAB_LANGUAGE, content }));
}
