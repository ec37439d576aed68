/** What F5 does in each place where a new user may press it, and what makes the run stop. */
import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually, LAPTOP } from './support/workbench';

const LAB = 'let p = malloc(0x10)\nfree(p)\nexpect p > 0';

test('F5 stops at the end, runs a changed lab anew, runs the last lab from a picture, and goes to a mistake', async () => {
  const workbench = await openWorkbench({
    files: { 'a.memlab': LAB, 'bad.memlab': '\nlet b = mallok(3)' },
    size: LAPTOP,
  });
  const { page } = workbench;
  const chains = workbench.view('Chains');
  const endsOn = async (key) => {
    await page.keyboard.press(key);
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  };
  await workbench.openFile('a.memlab');
  await workbench.press('F5', 3);
  await eventually(() => chains.message()).toBe('Finished: 1 expectation passed, no memory errors.');
  await workbench.figure('heap').waitFor();
  expect(await page.locator('.repl:visible').count()).toBe(0);

  await page.keyboard.press('Control+End');
  await page.keyboard.insertText('\nexpect p > 1');
  await workbench.press('F5', 4);
  await eventually(() => chains.message()).toMatch(/^Finished: 2 expectations/);

  await workbench.view('History').click(/^malloc/);
  await workbench.stoppedAt(1);
  await workbench.press('F10', 2);
  await workbench.decide('F11');
  await eventually(() => workbench.tabs()).toContain('dPartitionFree.memlab');
  await endsOn('Shift+F5');
  await eventually(() => workbench.tabs()).toEqual(['a.memlab', 'Memory Map']);

  const map = page.getByRole('tab', { name: 'Memory Map' });
  await map.click();
  await page.locator('.editor-group-container.active', { has: map }).waitFor();
  await workbench.press('F5', 4);
  await map.click({ button: 'middle' });
  await eventually(() => workbench.tabs()).toEqual(['a.memlab']);
  await endsOn('F5');
  await workbench.press('F5', 4);
  await chains.standsStill();
  expect(await workbench.tabs()).toEqual(['a.memlab']);

  await workbench.openFile('bad.memlab');
  await page.keyboard.press('F5');
  await eventually(() => page.locator('.notifications-toasts').innerText()).toMatch(/^bad\.memlab:2:9: 'mallok'/);
  await page.locator('.statusbar').getByText('Ln 2, Col 9').waitFor();
  expect(await page.locator('.monaco-dialog-box').count()).toBe(0);
});

test('Stop At is the one list of boxes: they work at once, take a condition, and show no exception', async () => {
  const workbench = await openWorkbench({ examples: ['demand-paging.memlab'], size: LAPTOP });
  const { page } = workbench;
  const [stops, frames] = [workbench.view('Stop At'), workbench.view('Frames')];
  const toggle = async (name, title) => {
    await stops.standsStill();
    await stops.row(name).getByRole('checkbox').click();
    await eventually(async () => (await workbench.viewTitles()).at(-1)).toBe(title);
  };
  await workbench.openFile('demand-paging.memlab');
  await workbench.showViews();
  await stops.setOpen(true);
  await toggle(/^page-fault/, 'Stop At: page-fault');
  await workbench.press('F5', 12);
  await eventually(() => frames.message()).toMatch(/^page fault on a write/);
  await workbench.screenshot('page fault');

  await toggle(/^page-fault/, 'Stop At');
  await stops.choose(/^free/, 'Edit Condition');
  await workbench.answer('A condition', 'n == 5');
  await stops.shows('free if n == 5');
  await workbench.press('F5', 35);
  await eventually(() => frames.message()).toMatch(/^Next call: releasePages/);
  expect(await page.locator('.exception-widget').count()).toBe(0);

  await frames.standsStill();
  await page.keyboard.press('Control+Shift+D');
  await page.locator('.debug-call-stack').waitFor();
  expect(await page.locator('.debug-breakpoints .monaco-list-row').count()).toBe(0);
});
