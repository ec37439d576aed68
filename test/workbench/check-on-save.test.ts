import { expect, test } from 'vitest';
import { changed, DYNAMIC, HEADER, lineWith } from '../check/planted';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const FAULTY = changed(DYNAMIC, ['size = totalSize - sizeof(dPartition);', 'size = totalSize;']);
const LINE = lineWith(FAULTY, 'emb(first)->size');

const verdict = (bench) => bench.page.locator('.statusbar-item[id$="memory-lab.verdict"]');
const problem = (bench, text) => bench.page.locator('.markers-panel .monaco-list-row', { hasText: text }).first();

async function openSource(options) {
  const bench = await openWorkbench({ files: { ...HEADER, 'dPartition.c': FAULTY }, ...options });
  await bench.openFile('dPartition.c');
  return bench;
}

/** Types at the end of the bad line, after taking `deleted` characters away, and saves. */
async function editAndSave(bench, typed, deleted = 0) {
  const { keyboard } = bench.page;
  await bench.openFile('dPartition.c');
  await keyboard.press('Control+G');
  await bench.pick(`:${LINE}`, String(LINE));
  await bench.page.locator('.editor-instance .monaco-editor.focused').waitFor();
  await keyboard.press('End');
  for (let count = 0; count < deleted; count++) await keyboard.press('Backspace');
  await keyboard.insertText(typed);
  await keyboard.press('Control+s');
}

test('a saved bug is a Problem that leads into the C, and goes when it is fixed', async () => {
  const bench = await openSource();
  await editAndSave(bench, ' ');
  await eventually(() => verdict(bench).textContent()).toContain('dPartition.c: 1 bug');
  await verdict(bench).click();
  await eventually(() => problem(bench, 'dPartitionAlloc').textContent()).toContain(`Ln ${LINE},`);
  await problem(bench, 'Suspect 1: This line wrote 0x100').waitFor();
  await problem(bench, 'dPartitionAlloc').dblclick();
  const lens = bench.editor('dPartition.c').getByText('Debug this bug');
  await lens.waitFor();
  await bench.screenshot('check on save');

  await lens.click();
  await bench.stoppedAt(LINE);
  await eventually(() => bench.editor('dPartition.c').textContent()).toContain(
    'The records first go wrong in dPartitionInit',
  );
  await bench.webview().locator('svg:visible').first().waitFor();
  await bench.screenshot('check on save debugged');
  await bench.page.keyboard.press('Shift+F5');

  await editAndSave(bench, ' - ', 2);
  await eventually(() => verdict(bench).textContent()).toContain('dPartition.c does not compile');
  await editAndSave(bench, 'sizeof(dPartition);');
  await eventually(() => verdict(bench).textContent()).toContain('dPartition.c: no bug found');
  await eventually(() => lens.count()).toBe(0);
});

test('with the setting off only the command checks, also in an untrusted workspace', async () => {
  const settings = { 'memoryLab.checkOnSave': false, 'security.workspace.trust.startupPrompt': 'never' };
  const bench = await openSource({ untrusted: true, settings });
  await editAndSave(bench, ' ');
  await bench.ready();
  expect(await verdict(bench).count()).toBe(0);
  await bench.command('Memory Lab: Check My Kernel');
  await bench.page.locator('.notifications-toasts').getByText('dPartition.c has a bug').waitFor();
});
