import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';

const { commands, debug, window, workspace } = vscode;
const PATIENCE_MS = 30_000;

function next(event, accepts = () => true) {
  return new Promise((resolve) => {
    const listening = event((value) => {
      if (!accepts(value)) return;
      listening.dispose();
      resolve(value);
    });
  });
}

/** Does this, and gives the session once it has stopped. */
async function stopAfter(action) {
  const stopped = next(debug.onDidChangeActiveStackItem, (item) => item instanceof vscode.DebugStackFrame);
  await action();
  return (await stopped).session;
}

async function valueOf(expression) {
  const { session, frameId } = debug.activeStackItem;
  return (await session.customRequest('evaluate', { expression, frameId, context: 'watch' })).result;
}

async function openSaved(name, text) {
  const uri = vscode.Uri.joinPath(workspace.workspaceFolders[0].uri, name);
  await workspace.fs.writeFile(uri, Buffer.from(text));
  return window.showTextDocument(uri);
}

const breakOn = (name) => debug.addBreakpoints([new vscode.FunctionBreakpoint(name)]);
const debugFile = () => stopAfter(() => commands.executeCommand('memory-lab.debug'));
const launch = (options) =>
  stopAfter(async () => {
    const configuration = { type: 'memory-lab', request: 'launch', name: 'test', ...options };
    assert.equal(await debug.startDebugging(workspace.workspaceFolders[0], configuration), true);
  });

async function becomes(document, pattern) {
  const deadline = setTimeout(PATIENCE_MS, 'late', { ref: false });
  while (!pattern.test(document.getText())) {
    if ((await Promise.race([next(workspace.onDidChangeTextDocument), deadline])) === 'late') break;
  }
  assert.match(document.getText(), pattern);
}

/** The error notifications that this action shows. */
async function errorsOf(action) {
  const shown = mock.method(window, 'showErrorMessage', () => Promise.resolve());
  await action().finally(() => shown.mock.restore());
  return shown.mock.calls.map((call) => call.arguments[0]);
}

export function defineTests(test) {
  test('every command of the manifest is registered', async () => {
    const extension = vscode.extensions.getExtension('memory-lab.memory-lab');
    await extension.activate();
    const registered = await commands.getCommands();
    const declared = extension.packageJSON.contributes.commands.map(({ command }) => command);
    assert.deepEqual(
      declared.filter((command) => !registered.includes(command)),
      [],
    );
  });

  test("a row's command that VS Code hands no row asks for the row again", async () => {
    const { menus } = vscode.extensions.getExtension('memory-lab.memory-lab').packageJSON.contributes;
    const inPalette = menus.commandPalette.filter(({ when }) => when !== 'false').map(({ command }) => command);
    const needRow = menus['view/item/context'].filter(({ command }) => !inPalette.includes(command));
    assert.ok(needRow.length > 0);
    for (const { command } of needRow) {
      assert.match((await errorsOf(() => commands.executeCommand(command))).join(), /Choose the row again/, command);
    }
  });

  test('a kernel is found where the editor cannot search for files', async () => {
    for (const name of ['a.elf', 'out/b.elf', 'node_modules/c.elf']) {
      await workspace.fs.writeFile(vscode.Uri.joinPath(workspace.workspaceFolders[0].uri, name), Buffer.from(''));
    }
    mock.method(workspace, 'findFiles', () => Promise.reject(new Error('spawn rg ENOENT')));
    const offered = mock.method(window, 'showQuickPick', () => Promise.resolve());
    const errors = await errorsOf(() => commands.executeCommand('memory-lab.checkKernel')).finally(() =>
      mock.restoreAll(),
    );
    assert.deepEqual(errors, []);
    assert.deepEqual(
      offered.mock.calls[0].arguments[0].map(({ label }) => label),
      ['a.elf', 'out/b.elf'],
    );
  });

  test('a relative program is found in the folder, and its memory reads as the Hex Editor reads it', async () => {
    await openSaved('bytes.memlab', 'let p = malloc(4)\nwrite32(p, 0x11223344)\nfree(p)');
    breakOn('free');
    const session = await launch({ program: 'bytes.memlab' });
    const memory = vscode.Uri.parse(`vscode-debug-memory://${session.id}/0x105af0/memory.bin?range=0:4`);
    assert.deepEqual([...(await workspace.fs.readFile(memory))], [0x44, 0x33, 0x22, 0x11]);
  });

  test('neither a file name nor unsaved text is taken for a variable of launch.json', async () => {
    const editor = await openSaved('${env:HOME} 实验.memlab', 'malloc(1)');
    await workspace.getConfiguration('debug', editor.document).update('saveBeforeStart', 'none', true, true);
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), 'let s = "${workspaceFolder}"\n'));
    breakOn('alloc');
    const session = await debugFile();
    assert.deepEqual([session.name, editor.document.isDirty], ['${env:HOME} 实验.memlab', true]);
    assert.equal(await valueOf('s'), '"${workspaceFolder}"');
    await editor.document.save();
  });

  test("a restart runs an untitled editor's present text", async () => {
    const document = await workspace.openTextDocument({ language: 'memory-lab', content: 'let s = "old"\nmalloc(1)' });
    const editor = await window.showTextDocument(document);
    breakOn('alloc');
    await debugFile();
    await editor.edit((edit) => edit.replace(new vscode.Range(0, 9, 0, 12), 'new'));
    await stopAfter(() => commands.executeCommand('workbench.action.debug.restart'));
    assert.equal(await valueOf('s'), '"new"');
    await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  });

  test('of two sessions the active one is followed, and its bytes outlive it', async () => {
    await openSaved('one.memlab', 'write32(malloc(4), 0x111)\nfree(0)');
    await openSaved('two.memlab', 'write32(malloc(4), 0x222)\nfree(0)');
    breakOn('free');
    const first = await launch({ program: 'one.memlab', name: 'one' });
    await commands.executeCommand('memory-lab.showBytes', 0x105af0);
    const dump = workspace.textDocuments.find(({ uri }) => uri.scheme === 'memory-lab-bytes');
    await becomes(dump, /0x00105af0 +11 01 00 00/);
    const started = next(debug.onDidStartDebugSession);
    await debug.startDebugging(workspace.workspaceFolders[0], {
      ...first.configuration,
      program: 'two.memlab',
      name: 'two',
    });
    await becomes(dump, /0x00105af0 +22 02 00 00/);
    await debug.stopDebugging(await started);
    await becomes(dump, /0x00105af0 +11 01 00 00/);
    await debug.stopDebugging(first);
    await becomes(dump, /the session has ended\n.*0x00105af0 +11 01 00 00/);
  });
}
