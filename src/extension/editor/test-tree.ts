/** Keeps the Testing view's items up to date with the labs in the workspace and in the editors. */
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { LIMITS } from '../../base/limits';
import { filesEndingIn } from '../find-files';
import { editedText } from '../session/program';
import { isLab, type FoundTest, type LanguageServer } from './language-server';

const LABS = '**/*.memlab';
const TYPING_PAUSE_MS = 300;

/** A label shows `$(name)` as an icon unless it is escaped. */
const plainLabel = (text: string) => text.replace(/\$\(/g, '\\$(').replace(/\s+/g, ' ');

export class TestTree implements vscode.Disposable {
  private readonly names = new WeakMap<vscode.TestItem, string>();
  private readonly waiting = new Map<string, NodeJS.Timeout>();
  /** The newest reading of each file, so that a slower, older one does not overwrite it. */
  private readonly readings = new Map<string, Promise<FoundTest[]>>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly controller: vscode.TestController,
    private readonly server: LanguageServer,
  ) {
    controller.resolveHandler = controller.refreshHandler = () => this.readWorkspace();
    const { workspace } = vscode;
    const watcher = workspace.createFileSystemWatcher(LABS);
    // Deleting or renaming a folder is reported for the folder alone.
    const deletions = workspace.createFileSystemWatcher('**/*', true, true, false);
    const edited = (document: vscode.TextDocument) => {
      if (isLab(document)) this.readSoon(document.uri);
    };
    this.subscriptions = [
      watcher,
      deletions,
      watcher.onDidCreate((uri) => this.readSoon(uri)),
      watcher.onDidChange((uri) => this.readSoon(uri)),
      deletions.onDidDelete((uri) => this.deleted(uri)),
      workspace.onDidOpenTextDocument(edited),
      workspace.onDidCloseTextDocument(edited),
      workspace.onDidChangeTextDocument(({ document }) => edited(document)),
      workspace.onDidChangeWorkspaceFolders(() => void this.readWorkspace()),
    ];
    workspace.textDocuments.forEach(edited);
  }

  /** The name as the lab has it. */
  nameOf(test: vscode.TestItem): string {
    return this.names.get(test) ?? test.label;
  }

  async readWorkspace(): Promise<void> {
    const known = Array.from(this.controller.items, ([, { uri }]) => uri ?? []).flat();
    const found = await filesEndingIn('.memlab');
    for (const uri of new Map([...known, ...found].map((one) => [one.toString(), one])).values()) await this.read(uri);
  }

  async read(uri: vscode.Uri): Promise<void> {
    const id = uri.toString();
    const reading = this.testsIn(uri).catch(() => []);
    this.readings.set(id, reading);
    const tests = await reading;
    if (this.readings.get(id) !== reading) return;
    this.readings.delete(id);
    if (tests.length === 0) this.controller.items.delete(id);
    else this.show(uri, tests);
  }

  private readSoon(uri: vscode.Uri): void {
    const id = uri.toString();
    clearTimeout(this.waiting.get(id));
    const read = () => {
      this.waiting.delete(id);
      const file = this.controller.items.get(id);
      if (file && editedText(uri) !== undefined) this.controller.invalidateTestResults(file);
      void this.read(uri);
    };
    this.waiting.set(id, setTimeout(read, TYPING_PAUSE_MS));
  }

  private deleted(gone: vscode.Uri): void {
    const inside = Array.from(this.controller.items).filter(([id]) => `${id}/`.startsWith(`${gone.toString()}/`));
    if (inside.length > 0) void this.readWorkspace();
  }

  /** Reads what a run would read: the editor's text only where the disk does not have it. */
  private async testsIn(uri: vscode.Uri): Promise<FoundTest[]> {
    const open = vscode.workspace.textDocuments.some(
      (document) => isLab(document) && document.uri.toString() === uri.toString(),
    );
    if (!open && !(uri.path.endsWith('.memlab') && vscode.workspace.getWorkspaceFolder(uri))) return [];
    const text = editedText(uri);
    if (text !== undefined) return this.server.findTests(text);
    if ((await vscode.workspace.fs.stat(uri)).size > 2 * LIMITS.labFileBytes) return [];
    return this.server.findTests(await vscode.workspace.fs.readFile(uri));
  }

  private show(uri: vscode.Uri, tests: readonly FoundTest[]): void {
    const { controller } = this;
    const file =
      controller.items.get(uri.toString()) ??
      controller.createTestItem(uri.toString(), plainLabel(posix.basename(uri.path)), uri);
    const folder = posix.dirname(vscode.workspace.asRelativePath(uri));
    file.description = folder === '.' ? undefined : folder;
    controller.items.add(file);

    const seen = new Map<string, number>();
    file.children.replace(
      tests.map(({ name, line, endLine }) => {
        seen.set(name, (seen.get(name) ?? 0) + 1);
        const id = JSON.stringify([name, seen.get(name)]);
        const item = file.children.get(id) ?? controller.createTestItem(id, plainLabel(name).trim() || '""', uri);
        item.range = new vscode.Range(line - 1, 0, endLine - 1, 0);
        this.names.set(item, name);
        return item;
      }),
    );
  }

  dispose(): void {
    this.waiting.forEach((timer) => clearTimeout(timer));
    vscode.Disposable.from(...this.subscriptions).dispose();
  }
}
