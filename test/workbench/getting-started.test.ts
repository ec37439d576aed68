import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

test('three clicks lead from an empty window, through the walkthrough, to a stopped allocation', async () => {
  const bench = await openWorkbench({ noFolder: true });
  await bench.showViews();
  for (const title of ['Chains', 'Page Tables', 'Pools', 'History']) {
    await eventually(() => bench.view(title).pane.locator('.welcome-view').textContent()).toMatch(/press F5/i);
  }
  await bench.view('Chains').pane.getByText('Getting Started').click();
  const button = bench.page.locator('.gettingStartedContainer').getByRole('button', { name: 'Take the Tour' });
  const caption = bench.webview().locator('svg').getByText('dPartitionAlloc');
  await eventually(() => caption.evaluate((text) => getComputedStyle(text).fill)).toBe('rgb(204, 204, 204)');
  await bench.screenshot('walkthrough');
  await button.click();
  await bench.stoppedAt(8);
  await bench.view('Page Tables').shows(/^CR3 = 0x100000/, /^PDE 0 table 0x101000/);
  await bench.screenshot('first stop');
});

test('"New Lab from Example" opens a copy, which F5 runs unsaved, with inline values', async () => {
  const bench = await openWorkbench({ noFolder: true });
  await bench.command('Memory Lab: New Lab from Example');
  await bench.pick('tour', 'A tour: pages, a dPartition and an eFPartition');
  const editor = bench.editor('Untitled-1');
  await editor.waitFor();
  await bench.breakAt(13);
  await bench.page.keyboard.press('F5');
  await bench.stoppedAt(13);
  await bench.view('Chains').shows(/^a 0xc010000c size 0x10 · line 12/);
  await eventually(() => bench.lines(editor)).toContainEqual(expect.stringMatching(/^let a = .* a = 0xc010000c/));
});
