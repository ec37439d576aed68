import { expect, test } from 'vitest';
import { labelFaults } from '../picture/label-faults';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const LAB = `let m = mmuInit(levels: [9, 9, 9, 9], entrySize: 8, tlb: 4, tlbWays: 2, replace: "clock", memoryTime: 100)
mapPage(m, 0x55D3A20F4, 0x1B)
translate(m, 0x55D3A20F4E18)
let s = segmentsInit([[9000, 700], [7500, 300, "down"]], addressBits: 11)
translate(s, 1948)
print("done")
`;

test("a textbook's tables and segments are in the views and the picture, which follows each step", async () => {
  const workbench = await openWorkbench({ files: { 'book.memlab': LAB }, size: { width: 1366, height: 768 } });
  await workbench.runTo('book.memlab', 3);
  await workbench.showViews();
  const view = workbench.webview();
  const texts = () => view.locator('main svg text').allTextContents();
  await workbench.view('Frames').shows(/^0x1b: page 0x55d3a20f4/);

  for (const step of [
    'the indexes 171, 334, 272, 244',
    'TLB miss',
    'L1 entry 171',
    'L2 entry',
    'L3 entry',
    'PTE 244 is',
  ]) {
    await workbench.debug('step-into');
    await eventually(() => view.locator('header').innerText()).toContain(step);
  }
  await workbench.view('Page Tables').shows(/^PTE 244 frame 0x1b · page 0x55d3a20f4/);
  const inSight = (mark) => {
    const { top, bottom } = mark.getBoundingClientRect();
    return top >= 0 && bottom <= innerHeight;
  };
  await eventually(() => view.locator('main .mark-focus').first().evaluate(inSight)).toBe(true);
  expect(await view.locator('main').evaluate(labelFaults)).toEqual([]);
  await workbench.screenshot('translation walk');

  await workbench.debug('step-out');
  await eventually(() => view.locator('header').innerText()).toContain('physical: 0x1be18');
  for (const line of [3, 4, 5]) {
    await workbench.stoppedAt(line);
    await workbench.debug('step-over');
  }
  await eventually(texts).toContain('Segment 1, offset 924 → 7400');
  await workbench.view('Page Tables').shows(/^Segment 1 base 7500, limit 300/);
  await workbench.command('Memory Lab: Translate Address');
  await workbench.answer('An address', '20');
  await eventually(() => workbench.view('Page Tables').pane.innerText()).toContain(
    '20 → 9000 + 20 = 9020, by segment 0.',
  );
  await workbench.screenshot('translation segments');
});
