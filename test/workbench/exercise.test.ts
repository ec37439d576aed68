import { test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

test('"New Exercise" sets a problem, marks an answer beside its question, and shows why in the debugger', async () => {
  const workbench = await openWorkbench({ noFolder: true });
  const { page } = workbench;
  await workbench.command('Memory Lab: New Exercise');
  await workbench.pick('fits', 'First, next, best and worst fit');
  await workbench.answer('The seed chooses the problem', '7');
  const editor = workbench.editor('Untitled-1');
  await eventually(async () => (await workbench.lines(editor))[0]).toMatch(/fits, seed 7/);
  await workbench.screenshot('exercise');

  // Until the line is coloured it is one element, and a click would go to its middle.
  const answerLine = editor.locator('.view-line', { hasText: /let\sanswer/ }).first();
  await answerLine.getByText('___', { exact: true }).first().dblclick();
  await page.keyboard.insertText('120');
  await editor.locator('.testing-run-glyph').first().click();
  // The results open in a panel, which may cover the question.
  await page.locator('.part.panel').getByText('item 2 is not answered yet').first().waitFor();
  await page.keyboard.press('Control+J');
  await editor.getByText('item 2 is not answered yet').first().waitFor();
  await workbench.screenshot('exercise marked');

  await workbench.breakAt(27);
  await workbench.press('F5', 27);
  await workbench.screenshot('exercise debugged');
});
