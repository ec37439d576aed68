import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

test('three clicks lead from an empty window, through the walkthrough, to a stopped allocation', async () => {
  const workbench = await openWorkbench({ noFolder: true });
  await workbench.showViews();
  for (const title of ['Chains', 'History']) {
    await eventually(() => workbench.view(title).pane.locator('.welcome-view').textContent()).toMatch(/press F5/i);
  }
  await workbench.view('Chains').pane.getByText('Getting Started').click();
  const button = workbench.page
    .locator('.gettingStartedContainer')
    .getByRole('button', { name: 'Take the Tour', exact: true });
  const caption = workbench.webview().locator('svg').getByText('dPartitionAlloc');
  await eventually(() => caption.evaluate((text) => getComputedStyle(text).fill)).toBe('rgb(204, 204, 204)');
  await workbench.screenshot('walkthrough');
  await button.click();
  await workbench.stoppedAt(8);
  await workbench.view('Page Tables').shows(/^CR3 = 0x100000/, /^PDE 0 table 0x101000/);
  await workbench.screenshot('first stop');
});

test('"New Lab from Example" opens a copy, which F5 runs unsaved, with inline values', async () => {
  const workbench = await openWorkbench({ noFolder: true });
  await workbench.command('Memory Lab: New Lab from Example');
  await workbench.pick('tour', 'A tour: pages, a dPartition and an eFPartition');
  const editor = workbench.editor('Untitled-1');
  await editor.waitFor();
  await workbench.breakAt(13);
  await workbench.press('F5', 13);
  await workbench.view('Chains').shows(/^a 0xc010000c size 0x10 · line 12/);
  await eventually(() => workbench.lines(editor)).toContainEqual(expect.stringMatching(/^let a = .* a = 0xc010000c/));
});
