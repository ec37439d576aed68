import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

test('a trace that can be read in two ways is previewed once, and the choice is remembered', async () => {
  const files = { 'a.trace': '1 13\n0 34\n0 18\n1 13\n' };
  const workbench = await openWorkbench({ files, size: { width: 1366, height: 768 } });
  const picker = workbench.page.locator('.quick-input-widget');
  const output = () => workbench.page.locator('.repl').innerText();
  await workbench.openFile('a.trace');
  await workbench.command('Memory Lab: Run File');
  await picker.getByText('first pages: 13(W) 34 18 13(W)').waitFor();
  await workbench.screenshot('readings');
  await picker.getByText('columns access,page; decimal').click();
  await eventually(output).toMatch(/references:\s4,/);

  await workbench.breakAt(3);
  await workbench.command('Memory Lab: Debug File');
  await workbench.stoppedAt(3);
  await workbench.showViews();
  await eventually(async () => (await workbench.view('Frames').rows()).join('\n')).toMatch(/\b34\b/);
  await workbench.screenshot('remembered reading');

  await workbench.command('Memory Lab: Choose How to Read a Trace');
  await picker.getByText('Name the columns yourself').click();
  await picker.getByText('The columns in order').waitFor();
  await picker.locator('input[type=text]').fill('process,page');
  await picker.getByText('first pages: P1:13 P0:34').waitFor();
  await workbench.screenshot('own columns');
  expect(await picker.innerText()).toContain('How should a.trace be read?');
});
