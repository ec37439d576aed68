import { test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const TESTS = `let a = malloc(16)

test "the first block" {
  expect a == 0x105af0
}

test "a wrong guess" {
  print("looking at", hex(a))
  expect [len(holes(heap())), 7] == [2, 7]
}
`;

test('a mistake is marked and fixed, and a half-typed call is completed', async () => {
  const workbench = await openWorkbench({ files: { 'c.memlab': 'char *p = (char *)malloc(0x100);\n' } });
  const { page } = workbench;
  const editor = await workbench.openFile('c.memlab');
  await editor.locator('.squiggly-error').waitFor();
  await workbench.goTo(1);
  await page.keyboard.press('Control+.');
  await page.locator('.action-widget .monaco-list-row', { hasText: "Rewrite in the lab's language" }).waitFor();
  await workbench.screenshot('editor-quick-fix');
  await page.keyboard.press('Enter');
  await eventually(async () => (await workbench.lines(editor))[0]).toBe('let p = malloc(0x100);');
  await editor.locator('.squiggly-error').waitFor({ state: 'detached' });

  await page.keyboard.press('Control+End');
  // Typed key by key, the line could end before the list for its first word arrives, and VS Code would keep that list.
  await page.keyboard.insertText('dPartitionInit(p, 0x100, )');
  await page.keyboard.press('ArrowLeft');
  await page.keyboard.type('fi');
  const suggestion = (text) => page.locator('.suggest-widget .monaco-list-row', { hasText: text }).first();
  await suggestion('fit:').click();
  await suggestion('"worst"').waitFor();
  await workbench.screenshot('editor-completion');
  await suggestion('"worst"').click();
  await eventually(async () => (await workbench.lines(editor))[1]).toBe('dPartitionInit(p, 0x100, fit: "worst")');

  await editor.getByText('0x100').first().hover();
  await page.locator('.monaco-hover', { hasText: 'PDE' }).waitFor();
  await workbench.screenshot('editor-hover');
});

test('tests are listed, run with a diff, and debugged', async () => {
  const workbench = await openWorkbench({
    files: { 'heap 堆.memlab': TESTS, 'broken.memlab': 'test "never runs" { prnt(1) }\n' },
    settings: { 'testing.saveBeforeTest': false },
  });
  const { page } = workbench;
  const rows = () =>
    page.locator('.test-explorer .monaco-list-row').evaluateAll((all) => all.map((row) => row.ariaLabel).join('\n'));
  await workbench.command('Testing: Focus on Test Explorer View');
  await eventually(rows).toMatch(/broken\.memlab[^]*heap 堆\.memlab/);
  for (const file of ['heap 堆.memlab', 'broken.memlab']) {
    await page.locator('.test-explorer .monaco-list-row', { hasText: file }).locator('.monaco-tl-twistie').click();
  }
  await eventually(rows).toMatch(/never runs[^]*the first block[^]*a wrong guess/);
  await workbench.command('Test: Run All Tests');
  await eventually(rows).toMatch(/a wrong guess \(Failed\)/);
  await eventually(rows).toMatch(/the first block \(Passed\)/);
  await eventually(rows).toMatch(/never runs \(Errored\)/);

  await page.locator('.test-explorer .monaco-list-row', { hasText: 'a wrong guess' }).click();
  await workbench.command('Test: Peek Output');
  const side = (which) => page.locator(`.monaco-diff-editor .editor.${which} .view-lines`).last();
  await eventually(() => side('original').textContent()).toMatch(/\[2,\s7\]/);
  await eventually(() => side('modified').textContent()).toMatch(/\[1,\s7\]/);
  await workbench.screenshot('editor-test-diff');
  await page.keyboard.press('Escape');

  // The guess is put right, and the debugger must run what the editor now shows.
  await workbench.editor('heap 堆.memlab').first().getByText('looking').first().click();
  await workbench.breakAt(9);
  await page.keyboard.press('End');
  for (let back = 0; back < ', 7]'.length; back++) await page.keyboard.press('ArrowLeft');
  await page.keyboard.type('-1');
  await workbench.command('Test: Debug Test at Cursor');
  await workbench.stoppedAt(9);
  await workbench.debug('continue');
  await workbench.stoppedAt(10);
  await eventually(() => workbench.lineWith('.codicon-testing-passed-icon')).toContain(7);
  await workbench.stopDebugging();

  // A change that is not saved counts too.
  await workbench.editor('heap 堆.memlab').first().getByText('0x105af0', { exact: true }).first().click();
  await page.keyboard.press('End');
  await page.keyboard.type(' + 1');
  await workbench.command('Test: Run Test at Cursor');
  await eventually(() => workbench.lineWith('.codicon-testing-failed-icon')).toEqual([3]);
});
