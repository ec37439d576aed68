import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const TALL = { width: 1400, height: 1200 };

test('an overflow shows as damage, with the write that did it', async () => {
  const lab =
    'let dp = dPartitionInit(malloc(0x100), 0x100)\nlet a = dPartitionAlloc(dp, 8)\nmemset(a, 0x41, 16)\nprint(1)';
  const workbench = await openWorkbench({ files: { 'damage.memlab': lab }, size: TALL });
  await workbench.openFile('damage.memlab');
  await workbench.press('F5', 3);
  const chains = workbench.view('Chains');
  await chains.shows(
    'EMB chain 0 holes [damaged]',
    'Broken at 0x105b04 [damaged]',
    'by the write at line 3 16 bytes at 0x105afc',
    'Blocks 1 live',
    'a 0x105afc size 0x8 · line 2',
  );
  expect(await chains.message()).toMatch(/^dp is damaged: .*0x41414141/);
  expect(await workbench.viewTitles()).toEqual(['Chains', 'History', 'Stop At']);
  await workbench.screenshot('damage');
});

test('after a run without debugging the views keep its last state, marked as ended', async () => {
  const workbench = await openWorkbench({ files: { 'a.memlab': 'let p = malloc(0x10)\n' }, size: TALL });
  await workbench.openFile('a.memlab');
  await workbench.page.keyboard.press('Control+F5');
  const chains = workbench.view('Chains');
  await eventually(() => chains.header.textContent()).toContain('ended');
  await workbench.page.locator('.repl').getByText('Finished: no memory errors.').waitFor();
  await chains.expand('From boot');
  await chains.shows('From boot 9', /^cmd 0x1055bc/);
  await workbench.view('History').shows('Start', /^malloc\(0x10\) = 0x105af0 · line 1/);
  await chains.standsStill();
  expect(await chains.menu('p 0x105af0')).toEqual(['Copy Address']);
  expect(await workbench.tabs()).toEqual(['a.memlab']);
});

test('Frames shows demand paging, and "Translate Address" finds a PTE among 15,000', async () => {
  const lab = `boot(kernel: "paged", frames: 2, replace: "clock")
let big = allocatePages(KERNEL, 15000)
let p = reservePages(USER, 3)
write8(p, 1)
read8(p + PAGE_SIZE)
read8(p + 2 * PAGE_SIZE)
print(1)`;
  const workbench = await openWorkbench({ files: { 'demand.memlab': lab }, size: TALL });
  await workbench.runTo('demand.memlab', 6);
  const [frames, tables] = [workbench.view('Frames'), workbench.view('Page Tables')];
  await frames.shows('0: page 0x8048000 use 1 dirty 1 · hand', '1: page 0x8049000 use 1 dirty 0');
  await workbench.debug('step-over');
  await frames.shows('0: page 0x804a000 use 1 dirty 0 [changed]', '1: page 0x8049000 use 0 dirty 0 · hand [changed]');
  await frames.shows('Swap 0x8048000 [has changes]');
  expect(await workbench.viewTitles()).toEqual(['Frames', 'Page Tables', 'Pools', 'History', 'Stop At']);
  await workbench.screenshot('frames');

  await workbench.command('Memory Lab: Translate Address');
  await workbench.answer('An address such as', 'big + 0x934567');
  await eventually(() => tables.message()).toBe('0xc0a34567 → 0xb36567, by PDE 770, PTE 564 and offset 0x567.');
  await eventually(() => tables.pane.locator('.monaco-list-row.selected').getAttribute('aria-label')).toContain(
    'PTE 564 0xc0a34000→0xb36000',
  );
  await workbench.screenshot('translate');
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
  const workbench = await openWorkbench({ files });
  await workbench.openFile('pages.refs');
  await workbench.breakAt(4);
  await workbench.runTo('pages.refs', 3);
  await workbench.view('Frames').shows(/^0: page 7 .* next out$/, /^1: page 0 /);
  await workbench.debug('continue');
  await workbench.stoppedAt(4);
  await workbench.view('Frames').shows(/^0: page 1 .*\[changed\]$/, /^1: page 0 .* next out$/);
  expect(await workbench.viewTitles()).toEqual(['Frames', 'History', 'Stop At']);
});

test('"Start Session" gives a prompt whose lines change the views', async () => {
  const workbench = await openWorkbench({ noFolder: true, size: TALL });
  await workbench.command('Memory Lab: Start Session');
  await workbench.page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
  await workbench.view('History').shows(/^Start/);
  await workbench.page.keyboard.insertText('let h = buddyInit(64, base: 0); let x = buddyAlloc(h, 16)');
  await workbench.page.keyboard.press('Enter');
  await workbench
    .view('Chains')
    .shows(/^0x0 \+0x20 split/, /^0x0 \+0x10 x · size 0x10/, /^0x10 \+0x10 free/, /^0x20 \+0x20 free/);
  await workbench.page.locator('.repl').getByText('h = {base: 0, size: 64}, x = 0').waitFor();
  await workbench.screenshot('prompt');
});

test('the manifest and the views speak Chinese', async () => {
  const workbench = await openWorkbench({
    chinese: true,
    files: { '实验 一.memlab': 'let 甲 = malloc(0x10)\nfree(甲)\n' },
  });
  await workbench.runTo('实验 一.memlab', 2);
  await eventually(() => workbench.viewTitles()).toEqual(['空闲链', '历史', '暂停条件']);
  const chains = workbench.view('空闲链');
  await chains.shows('块 10 个在用', '启动时分配 9', '甲 0x105af0 大小 0x10 · 第 1 行');
  expect(await chains.menu('甲')).toContain('这是谁写的？');
  await workbench.page.keyboard.press('Escape');
  await workbench.debug('step-into');
  await eventually(() => chains.message()).toMatch(/\p{Script=Han}/u);
  await workbench.screenshot('chinese');

  await workbench.command('Memory Lab: 开始导览');
  await workbench.stoppedAt(8);
  await eventually(async () => (await workbench.activeLines())[0]).toBe(
    '// 导览：页、一个 dPartition 和一个 eFPartition',
  );
  await workbench.decide('F11');
  await eventually(async () => (await workbench.activeLines()).join()).toContain(
    'for (hole = pool.bitmap 中每一段连续的 0)',
  );
  await workbench.screenshot('chinese outline');
});
