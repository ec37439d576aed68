import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildKernel, FAULTY, lineOf } from '../qemu/variants';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const notifications = (bench) => bench.page.locator('.notifications-toasts');

/** A workbench whose folder holds a project that was built on another machine. */
async function openProject(edits, options) {
  const elf = buildKernel(edits, '-fdebug-prefix-map=$(CURDIR)=/mnt/q/lab4');
  const files = {
    '实验 4/output/myOS.elf': readFileSync(elf),
    '实验 4/dPartition.c': readFileSync(join(elf, '../../dPartition.c')),
  };
  return { bench: await openWorkbench({ files, ...options }), elf };
}

const startCheck = (bench) => bench.command('Memory Lab: Check My Kernel');

test('a bug is a Problem on its C line, one click from being debugged on that kernel', async () => {
  const { edits, at } = FAULTY['a request near the size of the arena writes past its end'];
  const { bench, elf } = await openProject(edits);
  await startCheck(bench);
  await notifications(bench).getByText('myOS.elf has a bug').waitFor();
  const problem = bench.page.locator('.markers-panel .monaco-list-row', { hasText: 'outside its partition' }).first();
  await eventually(() => problem.textContent()).toContain(`Ln ${lineOf(elf, 'dPartition.c', at)},`);

  await problem.dblclick();
  const lens = bench.editor('dPartition.c').getByText('Debug this bug (stray-write)');
  await lens.waitFor();
  await bench.screenshot('kernel check');
  await lens.click();
  await bench.stoppedAt(lineOf(elf, 'dPartition.c', at));
  expect(await bench.editor('dPartition.c').locator('.exception-widget').textContent()).toContain('outside');
  await bench.screenshot('kernel check debugged');
});

test('a check shows progress and can be cancelled', async () => {
  const { bench } = await openProject([['start.S', '    call osStart', '9:  jmp 9b']]);
  await startCheck(bench);
  await notifications(bench).getByText('Checking myOS.elf: Booting').waitFor();
  await notifications(bench).getByRole('button', { name: 'Cancel' }).click();
  await eventually(() => notifications(bench).getByText('myOS.elf').count()).toBe(0);

  // It could not start again, were the first one still under way.
  await startCheck(bench);
  await notifications(bench).getByText('Checking myOS.elf').waitFor();
  await notifications(bench).getByText('does not boot').waitFor();
});

test('without QEMU, it says how to install it', async () => {
  const { bench } = await openProject([], { settings: { 'memoryLab.qemuPath': '/no/qemu/here' } });
  await startCheck(bench);
  await eventually(() => bench.page.locator('.monaco-dialog-box').textContent()).toMatch(
    /\/no\/qemu\/here[^]*brew install qemu/,
  );
});

test('an untrusted workspace starts no QEMU', async () => {
  const { bench } = await openProject([], {
    untrusted: true,
    settings: { 'security.workspace.trust.startupPrompt': 'never' },
  });
  await startCheck(bench);
  await eventually(() => notifications(bench).textContent()).toContain('needs a trusted workspace');
});
