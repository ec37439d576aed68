/** On a slow computer, the window may be too busy to answer just after a stop. */
import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

async function stoppedInLongLab() {
  const workbench = await openWorkbench({ files: { 'long.memlab': 'malloc(8)\n'.repeat(40) } });
  await workbench.runTo('long.memlab', 20);
  await workbench.settles();
  return workbench;
}

/**
 * Presses a key that leads to just after the call on `line`, and blocks the window as soon as History has heard of that
 * stop. The element that `clicked` selects, if any, is clicked before the window answers again.
 */
async function pressInBusyWindow(workbench, key, line, { busyMs = 1500, clicked = '' } = {}) {
  const busy = workbench.view('History').header.evaluate(
    async (header, [title, duration, selector]) => {
      while (!header.textContent.includes(title)) await new Promise((resolve) => setTimeout(resolve));
      for (const until = Date.now() + duration; Date.now() < until;);
      if (selector) header.ownerDocument.querySelector(selector).click();
    },
    [`${line} of `, busyMs, clicked],
  );
  await Promise.all([busy, workbench.press(key, line)]);
}

test('History scrolls to the present call, although its rows arrive late', async () => {
  const workbench = await stoppedInLongLab();
  await pressInBusyWindow(workbench, 'F5', 40);
  await workbench.view('History').shows(/line 40 \[now\]$/);
});

test('a user who goes to the Explorer just after a stop stays there', async () => {
  const workbench = await stoppedInLongLab();
  await pressInBusyWindow(workbench, 'F5', 40, { clicked: '.activitybar .codicon-explorer-view-icon' });
  await workbench.settles();
  expect(await workbench.page.locator('.explorer-folders-view').isVisible()).toBe(true);
});

test('the slider keeps the keyboard when its stop is shown late, but a step leaves it in the editor', async () => {
  const workbench = await stoppedInLongLab();
  const slider = workbench.webview().getByRole('slider');
  const hasKeyboard = () => slider.evaluate((element) => element.matches(':focus'));
  await slider.focus();
  await pressInBusyWindow(workbench, 'ArrowLeft', 18, { busyMs: 3000 });
  await eventually(hasKeyboard).toBe(true);
  await workbench.debug('step-over');
  await workbench.settles();
  expect(await hasKeyboard()).toBe(false);
});
