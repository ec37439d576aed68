import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually, LAPTOP } from './support/workbench';

test('the installed extension has a page without dead links, and a manual whose links and pictures work', async () => {
  const workbench = await openWorkbench({ size: LAPTOP });
  const { page } = workbench;
  await page.keyboard.press('Control+Shift+X');
  await page.locator('.extension-list-item', { hasText: 'Memory Lab' }).first().click();
  await workbench.webview().getByText('Find the bug in your allocator').waitFor();
  expect(await workbench.webview().locator('img, a[href]:not([href^="#"])').count()).toBe(0);
  await workbench.screenshot('extension page');

  await workbench.command('View: Close All Editors');
  await workbench.command('Memory Lab: Open the Manual');
  await workbench.webview().getByRole('link', { name: 'Pictures and reports' }).click();
  const picture = workbench.webview().locator('img').first();
  await eventually(() => picture.evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  await workbench.screenshot('manual');
});
