import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sourceOf } from '../qemu/live-support';
import { buildKernel, lineOf } from '../qemu/variants';
import { ROOT } from '../support/cli';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

/** A workbench on the example kernel, built somewhere else, with one launch configuration. */
async function withKernel(configuration, files = {}) {
  const elf = buildKernel([], `-fdebug-prefix-map=${ROOT}=/elsewhere`);
  const launch = { type: 'memory-lab', request: 'launch', name: 'Kernel', kernel: 'output/myOS.elf', ...configuration };
  const workbench = await openWorkbench({
    size: { width: 1400, height: 1200 },
    files: {
      'output/myOS.elf': readFileSync(elf),
      ...Object.fromEntries(['prompt.c', 'paging.c'].map((name) => [name, readFileSync(sourceOf(elf, name))])),
      '.vscode/launch.json': JSON.stringify({ configurations: [launch] }),
      ...files,
    },
  });
  return { workbench, elf };
}

const text = async (view) => (await view.rows()).join('\n');

test('a watched kernel takes console input, stops in its C, and shows its heap and page tables', async () => {
  const { workbench, elf } = await withKernel({});
  const { page } = workbench;
  const line = lineOf(elf, 'prompt.c', 'vaddr2paddr(');
  await workbench.openFile('prompt.c');
  await workbench.breakAt(line);
  await page.keyboard.press('F5');
  await page.locator('.repl').getByText('Example kernel').waitFor();
  await workbench.command('Debug Console: Focus on Debug Console View');
  for (const typed of ['malloc 100', 'pages 3', 'translate 0']) {
    await page.keyboard.insertText(typed);
    await page.keyboard.press('Enter');
  }
  await workbench.stoppedAt(line);
  await page.locator('.repl').getByText('0xc0100000').waitFor();
  await workbench.command('View: Show Memory Lab');
  await eventually(() => text(workbench.view('Chains'))).toMatch(/pMemHandler[^]*size 0x64.*prompt\.c:\d+/);
  await eventually(() => text(workbench.view('Page Tables'))).toMatch(/CR3.*0x0*100000[^]*PDE 768/);
  await workbench.screenshot('real-kernel-watched');
});

test("a lab's stop shows the real kernel's chain, and offers no step back", async () => {
  const lab = 'let dp = dPartitionInit(64M, 0x100)\nlet a = dPartitionAlloc(dp, 0x10)\ndPartitionFree(dp, a)\n';
  const { workbench } = await withKernel({ program: '${workspaceFolder}/a.memlab' }, { 'a.memlab': lab });
  await workbench.openFile('a.memlab');
  await workbench.breakAt(3);
  await workbench.press('F5', 3);
  await workbench.command('View: Show Memory Lab');
  await eventually(() => text(workbench.view('Chains'))).toMatch(/EMB 0x400001c.*0xe4[^]*a 0x400000c.*line 2/);
  expect(await workbench.page.locator('.debug-toolbar .codicon-debug-step-back').count()).toBe(0);
  await workbench.screenshot('real-kernel-lab');
});
