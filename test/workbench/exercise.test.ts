import { test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

test('"New Exercise" sets a problem, marks an answer beside its question, and shows why in the debugger', async () => {
  const bench = await openWorkbench({ noFolder: true });
  const { page } = bench;
  await bench.command('Memory Lab: New Exercise');
  await bench.pick('fits', 'First, next, best and worst fit');
  await bench.answer('The seed chooses the problem', '7');
  const editor = bench.editor('Untitled-1');
  await eventually(async () => (await bench.lines(editor))[0]).toMatch(/fits, seed 7/);
  await bench.screenshot('exercise');

  await editor.getByText('___').nth(2).dblclick();
  await page.keyboard.insertText('120');
  await editor.locator('.testing-run-glyph').first().click();
  await editor.getByText('item 2 is not answered yet').first().waitFor();
  await bench.screenshot('exercise marked');

  await bench.breakAt(27);
  await page.keyboard.press('F5');
  await bench.stoppedAt(27);
  await bench.screenshot('exercise debugged');
});
