import { expect, test } from 'vitest';
import { changed, DYNAMIC, HEADER, lineWith } from '../check-c/planted';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const FAULTY = changed(DYNAMIC, ['size = totalSize - sizeof(dPartition);', 'size = totalSize;']);
const LINE = lineWith(FAULTY, 'emb(first)->size');

const verdict = (workbench) => workbench.page.locator('.statusbar-item[id$="memory-lab.verdict"]');
const problem = (workbench, text) =>
  workbench.page.locator('.markers-panel .monaco-list-row', { hasText: text }).first();

async function openSource(options) {
  const workbench = await openWorkbench({ files: { ...HEADER, 'dPartition.c': FAULTY }, ...options });
  await workbench.openFile('dPartition.c');
  return workbench;
}

/** Types at the end of the bad line, after taking `deleted` characters away, and saves. */
async function editAndSave(workbench, typed, deleted = 0) {
  const { keyboard } = workbench.page;
  await workbench.openFile('dPartition.c');
  await keyboard.press('Control+G');
  await workbench.pick(`:${LINE}`, String(LINE));
  await workbench.page.locator('.editor-instance .monaco-editor.focused').waitFor();
  await keyboard.press('End');
  for (let count = 0; count < deleted; count++) await keyboard.press('Backspace');
  await keyboard.insertText(typed);
  await keyboard.press('Control+s');
}

test('a saved bug is a Problem that leads into the C, and goes when it is fixed', async () => {
  const workbench = await openSource();
  await editAndSave(workbench, ' ');
  await eventually(() => verdict(workbench).textContent()).toContain('dPartition.c: 1 bug');
  await verdict(workbench).click();
  await eventually(() => problem(workbench, 'dPartitionAlloc').textContent()).toContain(`Ln ${LINE},`);
  await problem(workbench, 'Suspect 1: This line wrote 0x100').waitFor();
  await problem(workbench, 'dPartitionAlloc').dblclick();
  const lens = workbench.editor('dPartition.c').getByText('Debug this bug');
  await lens.waitFor();
  await workbench.screenshot('check on save');

  await lens.click();
  await workbench.stoppedAt(LINE);
  await eventually(() => workbench.editor('dPartition.c').textContent()).toContain(
    'records first become wrong in dPartitionInit',
  );
  await workbench.webview().locator('svg:visible').first().waitFor();
  await workbench.screenshot('check on save debugged');
  await workbench.stopDebugging();

  await editAndSave(workbench, ' - ', 2);
  await eventually(() => verdict(workbench).textContent()).toContain('dPartition.c does not compile');
  await editAndSave(workbench, 'sizeof(dPartition);');
  await eventually(() => verdict(workbench).textContent()).toContain('dPartition.c: no bug found');
  await eventually(() => lens.count()).toBe(0);
});

test('with the setting off only the command checks, also in an untrusted workspace', async () => {
  const settings = { 'memoryLab.checkOnSave': false, 'security.workspace.trust.startupPrompt': 'never' };
  const workbench = await openSource({ untrusted: true, settings });
  await editAndSave(workbench, ' ');
  await workbench.ready();
  expect(await verdict(workbench).count()).toBe(0);
  await workbench.command('Memory Lab: Check My Kernel');
  await workbench.page.locator('.notifications-toasts').getByText('dPartition.c has a bug').waitFor();
});
