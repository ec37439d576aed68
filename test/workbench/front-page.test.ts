/** The README's three steps. `npm run screenshot` makes its animation from these pictures. */
import { test } from 'vitest';
import { lineOf, planted } from '../own-code/support';
import { openWorkbench } from './support/open';
import { eventually, LAPTOP } from './support/workbench';

const WRONG = 'emb(block)->size = emb(next)->size;';

test('a saved file shows its faulty line, where one click stops and the heap follows each step', async () => {
  const files = planted('emb(block)->size += emb(next)->size;', WRONG);
  const line = lineOf(files['dPartition.c'], WRONG);
  const workbench = await openWorkbench({ files, size: LAPTOP });
  const { page } = workbench;
  const editor = await workbench.openFile('dPartition.c');
  await workbench.goTo(line);
  await editor.locator('.view-line', { hasText: /size\s=\semb\(next\)/ }).waitFor();
  await workbench.screenshot('front page 1');

  await page.keyboard.press('Control+S');
  const lens = editor.getByText('Debug this bug');
  await lens.waitFor();
  await workbench.screenshot('front page 2');

  await lens.click();
  await workbench.stoppedAt(line);
  const chains = workbench.view('Chains');
  const holes = async () => (await chains.rows()).flatMap((row) => /^EMB 0x.* \+\w+/.exec(row) ?? []);
  await eventually(async () => (await holes()).length).toBeGreaterThan(0);
  await workbench.figure('dp').waitFor();
  const before = await holes();
  await workbench.screenshot('front page 3');

  const linking = lineOf(files['dPartition.c'], 'partition->firstFreeStart = block;');
  while (!(await chains.message()).includes(`dPartition.c:${linking + 2} `)) await workbench.decide('F10');
  await workbench.stoppedAt(linking + 2);
  await eventually(holes).not.toEqual(before);
  await workbench.screenshot('front page 4');

  await workbench.debug('step-back');
  await workbench.stoppedAt(linking);
  await eventually(holes).toEqual(before);
  await workbench.screenshot('front page 5');
});
