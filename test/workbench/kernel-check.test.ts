import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildKernel, FAULTY, lineOf } from '../qemu/variants';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const notifications = (workbench) => workbench.page.locator('.notifications-toasts');

/** A workbench whose folder holds a project that was built on another machine. */
async function openProject(edits, options) {
  const elf = buildKernel(edits, '-fdebug-prefix-map=$(CURDIR)=/mnt/q/lab4');
  const files = {
    '实验 4/output/myOS.elf': readFileSync(elf),
    '实验 4/dPartition.c': readFileSync(join(elf, '../../dPartition.c')),
  };
  return { workbench: await openWorkbench({ files, ...options }), elf };
}

const startCheck = (workbench) => workbench.command('Memory Lab: Check My Kernel');

test('a bug is a Problem on its C line, one click from being debugged on that kernel', async () => {
  const { edits, at } = FAULTY['a request near the size of the arena writes past its end'];
  const { workbench, elf } = await openProject(edits);
  await startCheck(workbench);
  await notifications(workbench).getByText('myOS.elf has a bug').waitFor();
  const problem = workbench.page
    .locator('.markers-panel .monaco-list-row', { hasText: 'outside its partition' })
    .first();
  await eventually(() => problem.textContent()).toContain(`Ln ${lineOf(elf, 'dPartition.c', at)},`);

  await problem.dblclick();
  const lens = workbench.editor('dPartition.c').getByText('Debug this bug (stray-write)');
  await lens.waitFor();
  await workbench.screenshot('kernel check');
  await lens.click();
  await workbench.stoppedAt(lineOf(elf, 'dPartition.c', at));
  expect(await workbench.editor('dPartition.c').locator('.exception-widget').textContent()).toContain('outside');
  await workbench.screenshot('kernel check debugged');
});

test('a check shows progress and can be cancelled', async () => {
  const { workbench } = await openProject([['start.S', '    call osStart', '9:  jmp 9b']]);
  await startCheck(workbench);
  await notifications(workbench).getByText('Checking myOS.elf: Booting').waitFor();
  await notifications(workbench).getByRole('button', { name: 'Cancel' }).click();
  await eventually(() => notifications(workbench).getByText('myOS.elf').count()).toBe(0);

  // It could not start again, were the first one still under way.
  await startCheck(workbench);
  await notifications(workbench).getByText('Checking myOS.elf').waitFor();
  await notifications(workbench).getByText('has not reached osStart').waitFor();
});

test('without QEMU, it says how to install it', async () => {
  const { workbench } = await openProject([], { machineSettings: { 'memoryLab.qemuPath': '/no/qemu/here' } });
  await startCheck(workbench);
  await eventually(() => workbench.page.locator('.monaco-dialog-box').textContent()).toMatch(
    /\/no\/qemu\/here[^]*brew install qemu/,
  );
});

test('an untrusted workspace starts no QEMU', async () => {
  const { workbench } = await openProject([], {
    untrusted: true,
    settings: { 'security.workspace.trust.startupPrompt': 'never' },
  });
  await startCheck(workbench);
  await eventually(() => notifications(workbench).textContent()).toContain('needs a trusted workspace');
});
