import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { labelFaults } from '../picture/label-faults';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const LAB = `let arena = malloc(0x100)
let dp = dPartitionInit(arena, 0x100)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x20)
let c = dPartitionAlloc(dp, 0x30)
dPartitionFree(dp, a)
write32(b, 0x11223344)
dPartitionFree(dp, b)
print("done")
`;

const PAGED = `boot(kernel: "paged")
let v = allocatePages(KERNEL, 3)
write32(v, 1)
`;

async function stoppedWorkbench(name, text, line) {
  const workbench = await openWorkbench({ files: { [name]: text }, size: { width: 1700, height: 950 } });
  await workbench.runTo(name, line);
  return workbench;
}

const figure = (view, title) => view.locator('section', { has: view.locator(`.stage[aria-label^="${title}"]`) });
const texts = (section) => section.locator('svg text').allTextContents();
const segments = (section) =>
  section
    .locator('.spot[data-kind=block], .spot[data-kind=hole]')
    .evaluateAll((spots) => spots.map(({ dataset }) => `${dataset.kind} ${Number(dataset.start).toString(16)}`));
const bytesShown = (section) => section.evaluate(({ dataset }) => dataset.end - dataset.start);
const faults = (view) => view.locator('main').evaluate(labelFaults);

test(
  'the map follows steps, zooms to bytes, and a click reveals the line and the node',
  { timeout: 400_000 },
  async () => {
    const workbench = await stoppedWorkbench('lab.memlab', LAB, 8);
    const { page } = workbench;
    await workbench.command('Memory Lab: Show Memory Map');
    const view = workbench.webview();
    const dp = figure(view, 'dp');
    await eventually(() => segments(dp)).toEqual(['hole 105af8', 'block 105b0c', 'block 105b30', 'hole 105b64']);
    expect(await page.locator('.editor-instance .monaco-editor.focused').count()).toBe(1);

    const b = dp.locator(`.spot[data-start="${0x105b0c}"]`);
    await b.hover();
    await eventually(() => view.locator('.tooltip').innerText()).toMatch(/Block b[^]*0x105b10[^]*line 4/);
    await b.click();
    await eventually(() => workbench.editor('lab.memlab').locator('.active-line-number').innerText()).toBe('4');
    await eventually(() => workbench.view('Chains').pane.locator('.monaco-list-row.selected').innerText()).toMatch(
      /0x105b10/,
    );

    await b.dblclick();
    await eventually(() => bytesShown(dp)).toBe(45);
    await dp.getByRole('button', { name: 'Zoom in' }).click();
    await dp.locator('.stage').press('Shift+ArrowLeft');
    await dp.locator('.stage').press('Shift+ArrowLeft');
    await eventually(async () => (await texts(dp)).join(' ')).toContain('24 00 00 00 44 33 22 11');
    await workbench.screenshot('pictures bytes');
    await dp.locator('.stage').press('0');
    await eventually(() => bytesShown(dp)).toBe(0x100);

    const heap = figure(view, 'heap');
    await heap.getByRole('button', { name: 'Show all of it to scale' }).click();
    await eventually(() => bytesShown(heap)).toBe(0x8000000 - 0x1055b0);
    await heap.locator('.spot[data-kind=hole]').hover();
    await page.keyboard.down('Control');
    await page.mouse.wheel(0, -100);
    await page.keyboard.up('Control');
    await eventually(() => bytesShown(heap)).toBe((0x8000000 - 0x1055b0) / 2);
    const before = Number(await heap.getAttribute('data-start'));
    const { x, y } = await heap.locator('.spot[data-kind=hole]').boundingBox();
    await page.mouse.move(x + 200, y + 10);
    await page.mouse.down();
    await page.mouse.move(x + 150, y + 10, { steps: 3 });
    await page.mouse.up();
    await eventually(async () => Number(await heap.getAttribute('data-start'))).toBeGreaterThan(before);
    await heap.getByRole('button', { name: 'Show what is in use' }).click();

    await dp.locator('.stage').press('Home');
    await dp.locator('.stage').press('ArrowRight');
    await eventually(() => view.locator('.tooltip').innerText()).toContain('EMB(size=0x14, nextStart=0x105b64)');

    await workbench.debug('step-over');
    await eventually(() => segments(dp)).toEqual(['hole 105af8', 'block 105b30', 'hole 105b64']);
    expect(await texts(dp)).toEqual(expect.arrayContaining(['b was here', '0x38']));
    await workbench.debug('step-back');
    await eventually(() => segments(dp)).toContain('block 105b0c');
    await workbench.stoppedAt(8);
    await workbench.debug('step-into');
    await eventually(() => texts(dp)).toContain('visiting');
    expect(await view.locator('.decision').innerText()).toMatch(/0x105b0c/);

    for (const theme of ['light', 'contrast', 'dark']) {
      await workbench.setTheme(theme);
      const ink = { light: 'rgb(28, 36, 48)', contrast: 'rgb(255, 255, 255)', dark: 'rgb(232, 235, 239)' }[theme];
      await eventually(() => dp.locator('text.title').evaluate((text) => getComputedStyle(text).fill)).toBe(ink);
      await workbench.screenshot(`pictures ${theme}`);
    }
    await workbench.resize(1000, 900);
    await eventually(() => dp.locator('svg').getAttribute('width').then(Number)).toBeLessThan(360);
    expect(await faults(view)).toEqual([]);
    await workbench.screenshot('pictures narrow');

    await workbench.stopDebugging();
    await eventually(() => view.locator('.status').innerText()).toMatch(/has ended/);
    expect(await segments(dp)).toContain('block 105b30');
  },
);

test('dragging the timeline travels, and a hidden page comes back as it was', async () => {
  const workbench = await stoppedWorkbench('lab.memlab', LAB, 9);
  const { page } = workbench;
  await workbench.command('Memory Lab: Show Timeline');
  const view = workbench.webview();
  const lane = figure(view, 'dp: addresses in use over time');
  await eventually(() => texts(lane)).toEqual(expect.arrayContaining(['a', 'b', 'c', 'Fragmentation']));
  const calls = lane.locator('.spot[data-kind=call]');
  const [from, to] = [await calls.last().boundingBox(), await calls.nth(1).boundingBox()];
  await page.mouse.move(from.x, from.y + 5);
  await page.mouse.down();
  await page.mouse.move(to.x + 2, to.y + 5, { steps: 8 });
  await page.mouse.up();
  await workbench.stoppedAt(3);
  await eventually(() => view.locator('header').innerText()).toContain('Call 3 of 8');
  await workbench.screenshot('pictures timeline');

  await view.getByRole('tab', { name: 'Memory Map' }).click();
  const dp = figure(view, 'dp ·');
  await eventually(() => segments(dp)).toEqual(['block 105af8', 'hole 105b0c']);
  // The slider must keep the keyboard although each stop shows a line in the editor.
  await view.getByRole('slider').focus();
  for (const line of [4, 5]) {
    // Now and then VS Code does not pass the focus on to the page. The second move always meets that.
    if (line === 5) await view.locator('body').evaluate(() => (globalThis.focus = () => undefined));
    await workbench.press('ArrowRight', line);
    await eventually(() => view.getByRole('slider').evaluate((slider) => slider.matches(':focus'))).toBe(true);
  }
  await eventually(() => segments(dp)).toContain('block 105b30');

  await dp.getByRole('button', { name: 'Zoom in' }).click();
  await eventually(() => bytesShown(dp)).toBeLessThan(0x100);
  const zoomed = [await bytesShown(dp), await segments(dp)];
  await workbench.command('Memory Lab: Show Bytes');
  await workbench.answer('An address', 'a');
  await eventually(() => page.locator('iframe.webview:visible').count()).toBe(0);
  await workbench.command('Memory Lab: Show Memory Map');
  await eventually(async () => [await bytesShown(dp), await segments(dp)]).toEqual(zoomed);
});

test('the page walk follows the lab or a typed address, and is saved as SVG', async () => {
  const workbench = await stoppedWorkbench('paged.memlab', PAGED, 3);
  await workbench.command('Memory Lab: Show Page Walk');
  const view = workbench.webview();
  const walk = figure(view, 'Page walk');
  await eventually(() => texts(walk)).toContain('Page walk: 0xc0100000 → 0x00200000');
  await view.getByRole('button', { name: 'Walk an Address…' }).click();
  await workbench.answer('An address', 'v + 0x2abc');
  await eventually(() => texts(walk)).toEqual(
    expect.arrayContaining(['1100000000', '0100000010', '101010111100', '0x00101007', '0x00202007', '0x00202abc']),
  );
  expect(await faults(view)).toEqual([]);
  await workbench.screenshot('pictures walk');

  await walk.getByRole('button', { name: 'Save as SVG' }).click();
  const file = join(workbench.folder, 'walk.svg');
  await workbench.saveAs('Save as SVG', file);
  await eventually(() => existsSync(file)).toBe(true);
  expect(readFileSync(file, 'utf8')).toMatch(/^<\?xml[^]*>0x00202abc</);

  await view.getByRole('button', { name: 'Follow the Debugger' }).click();
  await workbench.resize(1366, 500);
  const pte = walk.getByText('0x00200007', { exact: true });
  await view.locator('main').evaluate((main) => main.scrollTo(0, 0));
  await eventually(() => workbench.isInSight(pte)).toBe(false);
  await workbench.editor('paged.memlab').click();
  for (let step = 0; step < 3; step++) await workbench.decide('F11');
  await eventually(() => workbench.isInSight(pte)).toBe(true);
});

test('Compare charts a trace, Export Report writes it up, and a file name stays text', async () => {
  const name = '<img src=x>.txt';
  const workbench = await openWorkbench({ files: { [name]: '1 2 3 4 1 2 5 1 2 3 4 5\n', 'bad.memlab': 'let = 1' } });
  await workbench.command('Memory Lab: Show Memory Map');
  const view = workbench.webview();
  await eventually(() => view.locator('main').innerText()).toMatch(/press F5/);
  await workbench.command('View: Close All Editors');
  await workbench.openFile(name);
  await workbench.command('Memory Lab: Compare');
  await eventually(() => view.locator('.notes').innerText()).toBe(name);
  expect((await texts(view.locator('main'))).join(' ')).toContain('fifo has 9 faults with 3 frames, but 10 with 4');
  expect(await figure(view, 'lru with 3 frames').locator('.spot[data-kind=fault]').count()).toBe(10);
  expect(await view.locator('img').count()).toBe(0);
  expect(await faults(view)).toEqual([]);
  await workbench.screenshot('pictures compare');

  await workbench.command('Memory Lab: Export Report');
  const report = join(workbench.folder, 'out.html');
  await workbench.saveAs('Export Report', report);
  await eventually(() => existsSync(report)).toBe(true);
  expect(readFileSync(report, 'utf8')).toContain('Memory Lab report: &lt;img src=x&gt;.txt');

  await workbench.openFile('bad.memlab');
  await workbench.command('Memory Lab: Compare');
  await eventually(() => workbench.page.locator('.notifications-toasts').innerText()).toMatch(/bad\.memlab:1:5: /);
});

test('the pictures speak Chinese', async () => {
  const workbench = await openWorkbench({ files: { 'lab.memlab': LAB }, chinese: true });
  await workbench.page.getByRole('treeitem', { name: 'lab.memlab' }).dblclick();
  await workbench.editor('lab.memlab').click();
  await workbench.breakAt(8);
  await workbench.press('F5', 8);
  await workbench.command('Memory Lab: 显示内存图');
  const view = workbench.webview();
  await eventually(() => texts(figure(view, 'dp'))).toEqual(expect.arrayContaining(['句柄', '空闲', '载荷']));
  expect(await faults(view)).toEqual([]);
  await workbench.screenshot('pictures chinese');
});
