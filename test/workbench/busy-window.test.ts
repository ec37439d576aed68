/** On a slow computer, the views ask to scroll while the window is too busy to answer. */
import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';

/**
 * Continues to the end of a long lab, and blocks the window as soon as History has heard of that stop.
 * The element that `clicked` selects, if any, is clicked before the window answers again.
 */
async function continueInBusyWindow(clicked = '') {
  const workbench = await openWorkbench({ files: { 'long.memlab': 'malloc(8)\n'.repeat(40) } });
  await workbench.runTo('long.memlab', 20);
  await workbench.settles();
  const busy = workbench.view('History').header.evaluate(async (header, selector) => {
    while (!header.textContent.includes('40 of 40')) await new Promise((resolve) => setTimeout(resolve));
    for (const until = Date.now() + 1500; Date.now() < until;);
    if (selector) header.ownerDocument.querySelector(selector).click();
  }, clicked);
  await Promise.all([busy, workbench.press('F5', 40)]);
  return workbench;
}

test('History scrolls to the present call, although its rows arrive late', async () => {
  const workbench = await continueInBusyWindow();
  await workbench.view('History').shows(/line 40 \[now\]$/);
});

test('a user who goes to the Explorer just after a stop stays there', async () => {
  const workbench = await continueInBusyWindow('.activitybar .codicon-explorer-view-icon');
  await workbench.settles();
  expect(await workbench.page.locator('.explorer-folders-view').isVisible()).toBe(true);
});
