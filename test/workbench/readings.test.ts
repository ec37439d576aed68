import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

test('a trace that can be read in two ways is previewed once, and the choice is remembered', async () => {
  const files = { 'a.trace': '1 13\n0 34\n0 18\n1 13\n' };
  const bench = await openWorkbench({ files, size: { width: 1366, height: 768 } });
  const picker = bench.page.locator('.quick-input-widget');
  const output = () => bench.page.locator('.repl').innerText();
  await bench.openFile('a.trace');
  await bench.command('Memory Lab: Run File');
  await picker.getByText('first pages: 13(W) 34 18 13(W)').waitFor();
  await bench.screenshot('readings');
  await picker.getByText('columns access,page; decimal').click();
  await eventually(output).toMatch(/references:\s4,/);

  await bench.breakAt(3);
  await bench.command('Memory Lab: Debug File');
  await bench.stoppedAt(3);
  await bench.showViews();
  await eventually(async () => (await bench.view('Frames').rows()).join('\n')).toMatch(/\b34\b/);
  await bench.screenshot('remembered reading');
  await bench.page.keyboard.press('Shift+F5');

  await bench.openFile('a.trace');
  await bench.command('Memory Lab: Choose How to Read a Trace');
  await picker.getByText('Name the columns yourself').click();
  await picker.getByText('The columns in order').waitFor();
  await picker.locator('input[type=text]').fill('process,page');
  await picker.getByText('first pages: P1:13 P0:34').waitFor();
  await bench.screenshot('own columns');
  expect(await picker.innerText()).toContain('How should a.trace be read?');
});
