import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const TALL = { width: 1400, height: 1200 };

test('an overflow shows as damage, with the write that did it', async () => {
  const lab =
    'let dp = dPartitionInit(malloc(0x100), 0x100)\nlet a = dPartitionAlloc(dp, 8)\nmemset(a, 0x41, 16)\nprint(1)';
  const bench = await openWorkbench({ files: { 'damage.memlab': lab }, size: TALL });
  await bench.openFile('damage.memlab');
  await bench.page.keyboard.press('F5');
  await bench.stoppedAt(3);
  const chains = bench.view('Chains');
  await chains.shows(
    'EMB chain 0 holes [damaged]',
    'Broken at 0x105b04 [damaged]',
    'by the write at line 3 16 bytes at 0x105afc',
    'Blocks 1 live',
    'a 0x105afc size 0x8 · line 2',
  );
  expect(await chains.message()).toMatch(/^dp is damaged: .*0x41414141/);
  expect(await bench.viewTitles()).toEqual(['Chains', 'History', 'Stop At']);
  await bench.screenshot('damage');
});

test('after a run the views keep its last state, marked as ended, and the On alloc box stops the next', async () => {
  const bench = await openWorkbench({ files: { 'a.memlab': 'print(1)\nlet p = malloc(0x10)\n' }, size: TALL });
  await bench.openFile('a.memlab');
  await bench.page.locator('.editor-actions .codicon-debug-alt').click();
  const chains = bench.view('Chains');
  await eventually(() => chains.header.textContent()).toContain('ended');
  await chains.expand('From boot');
  await chains.shows('From boot 9', /^cmd 0x1055bc/);
  await bench.view('History').shows('Start', /^malloc\(0x10\) = 0x105af0 · line 2/);
  expect(await chains.menu('p 0x105af0')).toEqual(['Copy Address']);
  await bench.page.keyboard.press('Escape');

  // A scroll to the present call that is still on its way would bring the views back.
  await bench.view('History').standsStill();
  await bench.page.keyboard.press('Control+Shift+D');
  await bench.page.locator('.debug-breakpoints .monaco-list-row', { hasText: 'On alloc' }).locator('input').check();
  await bench.editor('a.memlab').click();
  await bench.page.keyboard.press('F5');
  await bench.stoppedAt(2);
  await eventually(() => chains.header.textContent()).not.toContain('ended');
});

test('Frames shows demand paging, and "Translate Address" finds a PTE among 15,000', async () => {
  const lab = `boot(kernel: "paged", frames: 2, replace: "clock")
let big = allocatePages(KERNEL, 15000)
let p = reservePages(USER, 3)
write8(p, 1)
read8(p + PAGE_SIZE)
read8(p + 2 * PAGE_SIZE)
print(1)`;
  const bench = await openWorkbench({ files: { 'demand.memlab': lab }, size: TALL });
  await bench.runTo('demand.memlab', 6);
  const [frames, tables] = [bench.view('Frames'), bench.view('Page Tables')];
  await frames.shows('0: page 0x8048000 use 1 dirty 1 · hand', '1: page 0x8049000 use 1 dirty 0');
  await bench.debug('step-over');
  await frames.shows('0: page 0x804a000 use 1 dirty 0 [changed]', '1: page 0x8049000 use 0 dirty 0 · hand [changed]');
  await frames.shows('Swap 0x8048000 [has changes]');
  expect(await bench.viewTitles()).toEqual(['Frames', 'Page Tables', 'Pools', 'History', 'Stop At']);
  await bench.screenshot('frames');

  await bench.command('Memory Lab: Translate Address');
  await bench.answer('An address such as', 'big + 0x934567');
  await eventually(() => tables.message()).toBe('0xc0a34567 → 0xb36567, by PDE 770, PTE 564 and offset 0x567.');
  await eventually(() => tables.pane.locator('.monaco-list-row.selected').getAttribute('aria-label')).toContain(
    'PTE 564 0xc0a34000→0xb36000',
  );
  await bench.screenshot('translate');
});

test('a reference string is debugged line by line, from a launch.json that does not hide the views', async () => {
  const configuration = {
    type: 'memory-lab',
    request: 'launch',
    name: 'fifo',
    program: '${file}',
    policy: 'fifo',
    frames: 2,
  };
  const files = {
    'pages.refs': '7\n0\n1\n7\n',
    '.vscode/launch.json': JSON.stringify({ configurations: [configuration] }),
  };
  const bench = await openWorkbench({ files });
  await bench.openFile('pages.refs');
  await bench.breakAt(4);
  await bench.runTo('pages.refs', 3);
  await bench.view('Frames').shows(/^0: page 7 .* next out$/, /^1: page 0 /);
  await bench.debug('continue');
  await bench.stoppedAt(4);
  await bench.view('Frames').shows(/^0: page 1 .*\[changed\]$/, /^1: page 0 .* next out$/);
  expect(await bench.viewTitles()).toEqual(['Frames', 'History', 'Stop At']);
});

test('"Start Session" gives a prompt whose lines change the views', async () => {
  const bench = await openWorkbench({ noFolder: true, size: TALL });
  await bench.command('Memory Lab: Start Session');
  await bench.page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
  await bench.view('History').shows(/^Start/);
  await bench.page.keyboard.insertText('let h = buddyInit(64, base: 0); let x = buddyAlloc(h, 16)');
  await bench.page.keyboard.press('Enter');
  await bench
    .view('Chains')
    .shows(/^0x0 \+0x20 split/, /^0x0 \+0x10 x · size 0x10/, /^0x10 \+0x10 free/, /^0x20 \+0x20 free/);
  await bench.screenshot('prompt');
});

test('the manifest and the views speak Chinese', async () => {
  const bench = await openWorkbench({
    chinese: true,
    files: { '实验 一.memlab': 'let 甲 = malloc(0x10)\nfree(甲)\n' },
  });
  await bench.runTo('实验 一.memlab', 2);
  await eventually(() => bench.viewTitles()).toEqual(['空闲链', '历史', '暂停条件']);
  const chains = bench.view('空闲链');
  await chains.shows('块 10 个在用', '启动时分配 9', '甲 0x105af0 大小 0x10 · 第 1 行');
  expect(await chains.menu('甲')).toContain('这是谁写的？');
  await bench.page.keyboard.press('Escape');
  await bench.debug('step-into');
  await eventually(() => chains.message()).toMatch(/\p{Script=Han}/u);
  await bench.screenshot('chinese');
});
