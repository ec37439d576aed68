import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lineOf, planted } from '../own-code/support';
import { openWorkbench } from './support/open';
import { eventually, LAPTOP } from './support/workbench';

const settings = { 'memoryLab.checkOnSave': false };

test('F5 on a C file with a bug stops on the bad write, from where the cause is one step back', async () => {
  const files = planted('rest = block + needed;', 'rest = block + needed * 100;');
  const at = (text) => lineOf(files['dPartition.c'], text);
  const workbench = await openWorkbench({ files, size: LAPTOP, settings });
  const { page } = workbench;
  await workbench.openFile('dPartition.c');
  await workbench.press('F5', at('emb(rest)->size = left'));
  await page.locator('.exception-widget').getByText('past the end of its memory').waitFor();
  await page.getByText('could not find out').first().waitFor();
  expect(await page.getByText('0 holes').count()).toBe(0);
  await workbench.screenshot('own-code-1-bad-write');

  await workbench.debug('step-back');
  await workbench.stoppedAt(at('needed * 100'));
  const editor = workbench.editor('dPartition.c');
  await eventually(async () => (await workbench.lines(editor)).join('\n')).toMatch(/needed = 20/);
  await editor
    .locator('.view-line', { hasText: /needed\s\*\s100/ })
    .getByText('block', { exact: false })
    .first()
    .click();
  await workbench.screenshot('own-code-2-step-back');

  await workbench.command('View: Show Run and Debug');
  await workbench.view('Variables').expand('Locals');
  await page.locator('.debug-variables .monaco-list-row', { hasText: /needed\s*=\s*20/ }).waitFor();
  await page.locator('.debug-variables .monaco-list-row', { hasText: /rest\s*=.*unset/ }).waitFor();
  await page.locator('.debug-call-stack .stack-frame', { hasText: 'dPartition.workload.memlab' }).waitFor();
  await workbench.screenshot('own-code-3-locals');
});

test('a C example is saved and runs, and an error in it is a Problem at its place', async () => {
  const workbench = await openWorkbench({ size: LAPTOP, settings });
  const { page } = workbench;
  await workbench.command('Memory Lab: New Lab from Example');
  await workbench.pick('eFPartition.c');
  await workbench.editor('eFPartition.c').waitFor();
  await workbench.press('F5');
  await page.getByText('6 expectations passed').first().waitFor();
  await workbench.editor('eFPartition.workload.memlab').waitFor();
  expect(readFileSync(join(workbench.folder, 'eFPartition.workload.memlab'), 'utf8')).toContain('eFPartitionAlloc');
  await workbench.screenshot('own-code-4-finished');

  await workbench.openFile('eFPartition.c');
  await page.keyboard.press('Control+Home');
  await page.keyboard.insertText('int x = nothing;\n');
  await page.keyboard.press('F5');
  await page
    .locator('.markers-panel .monaco-list-row', { hasText: /undeclared identifier 'nothing'.*Ln 1, Col 9/ })
    .waitFor();
  await workbench.screenshot('own-code-5-error');
});
