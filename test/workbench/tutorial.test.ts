/** Follows docs/tutorial.md on a laptop's screen. Each step quotes its paragraph, so the two cannot drift apart. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryLab, ROOT } from '../support/cli';
import { openWorkbench } from './support/open';
import { eventually, LAPTOP } from './support/workbench';

const AS_INSTALLED = { 'editor.minimap.enabled': undefined, 'workbench.secondarySideBar.defaultVisibility': undefined };

/** The paragraphs and code blocks that a reader acts on, in order. */
class Reader {
  parts = readFileSync(join(ROOT, 'docs', 'tutorial.md'), 'utf8')
    .split('\n## Next')[0]
    .match(/```[^]*?```|^[^#\n].*/gm)
    .slice(1);
  steps = 0;

  constructor(readonly workbench) {}

  async step(paragraph, act) {
    expect(this.parts.shift()).toBe(paragraph);
    await act();
    await this.workbench.settles();
    await this.workbench.screenshot(`tutorial ${String(++this.steps).padStart(2, '0')}`);
  }

  /** Takes a paragraph that begins "Save this as", and the block below it. */
  async save(name) {
    expect(this.parts.shift()).toMatch(new RegExp(`^Save this .*as \`${name}\``));
    writeFileSync(join(this.workbench.folder, name), this.parts.shift().replace(/^```.*\n|```$/g, ''));
    return this.workbench.openFile(name);
  }
}

test('the tutorial, word for word, straight after the tour', { timeout: 600_000 }, async () => {
  const workbench = await openWorkbench({ size: LAPTOP, settings: AS_INSTALLED });
  const reader = new Reader(workbench);
  await takeTheTour(workbench, reader);
  await stopOnAnAllocation(workbench, reader);
  await stepIntoAFree(workbench, reader);
  await catchABug(workbench, reader);
  await writeATest(workbench, reader);
  await followAnAddress(workbench, reader);
  await comparePolicies(workbench, reader);
  await handItIn(workbench, reader);
  expect(reader.parts).toEqual([]);
});

const embs = async (workbench) => (await workbench.view('Chains').rows()).filter((row) => row.startsWith('EMB 0x'));
const blocksInMap = (workbench) =>
  workbench
    .figure('dp ·')
    .locator('.spot[data-kind=block]')
    .evaluateAll((spots) => spots.map(({ dataset }) => dataset.end - dataset.start));
const exceptionBox = (workbench) => workbench.page.locator('.exception-widget:visible').allInnerTexts();

async function putPanelAway({ page }) {
  await page.locator('.part.panel').waitFor();
  await page.keyboard.press('Control+J');
  await page.locator('.part.panel').waitFor({ state: 'hidden' });
}

async function takeTheTour(workbench, reader) {
  const chains = workbench.view('Chains');
  await reader.step(
    'If VS Code shows its Chat on the right, press Ctrl+Alt+B (Cmd+Option+B on a Mac) to hide it. The pictures need that room.',
    async () => {
      const chat = workbench.page.locator('.part.auxiliarybar');
      if (await chat.isVisible()) await workbench.page.keyboard.press('Control+Alt+B');
      await chat.waitFor({ state: 'hidden' });
    },
  );
  await reader.step(
    'For a first look, press F1 and run **Memory Lab: Take the Tour**. Each F5 continues to the next allocation, until the run has finished.',
    async () => {
      await workbench.command('Memory Lab: Take the Tour');
      await workbench.stoppedAt(8);
      for (const line of [12, 13, 14, 19, 20, 24]) await workbench.press('F5', line);
      await chains.shows(/^dp dPartition/, /^Handle/, /^EMB chain/, 'EMB 0xc0100008 → 0xc0100074 +0x14');
      expect(await chains.isLegible('EMB 0xc0100008', '→ 0xc0100074')).toBe(true);
      expect(await workbench.page.locator('.repl:visible').count()).toBe(0);
      expect(await exceptionBox(workbench)).toEqual([]);
      await workbench.screenshot('tutorial 00');
      await workbench.press('F5', 30);
      await eventually(() => chains.message()).toBe('Finished: 1 expectation passed, no memory errors.');
    },
  );
  await reader.step('The Debug Console opens when a lab prints. Press Ctrl+J (Cmd+J on a Mac) to hide it.', () =>
    putPanelAway(workbench),
  );
}

async function stopOnAnAllocation(workbench, reader) {
  const chains = workbench.view('Chains');
  await reader.save('first.memlab');
  await reader.step(
    'Put a breakpoint on line 2 with F9, and press F5. **Chains**, on the left, shows that `dp` lies in the heap and has one hole, of size 0xf8. A hole begins with an EMB, a record of its size and of the next hole. The **Memory Map**, on the right, draws this.',
    async () => {
      await workbench.breakAt(2);
      await workbench.press('F5', 2);
      await chains.shows(
        /^dp dPartition · first fit · in heap/,
        /^Handle/,
        /^EMB chain 1 hole/,
        /^EMB 0x105af8 → 0x0 \+0xf8/,
      );
      await chains.shows(/^heap/, /^Shell commands/);
      await workbench.figure('dp ·').getByText('0xf8', { exact: true }).waitFor();
      expect(await workbench.viewTitles()).toEqual(['Chains', 'History', 'Stop At']);
    },
  );
  await reader.step(
    'Press F10 three times. Each block is cut from the low end of the hole, and Chains marks the newest with `+`. `a` asked for 0x10 bytes and takes 0x14, because a header before it keeps its size.',
    async () => {
      for (const line of [3, 4, 5]) await workbench.press('F10', line);
      await chains.shows('a 0x105afc size 0x10 · line 2', /^b 0x105b10/, /^c 0x105b34 .*\[new\]$/);
      await eventually(() => blocksInMap(workbench)).toEqual([0x14, 0x24, 0x34]);
    },
  );
}

async function stepIntoAFree(workbench, reader) {
  const [chains, history] = [workbench.view('Chains'), workbench.view('History')];
  await reader.step('Press F10 once more, which frees `a`. The chain now has two EMBs.', async () => {
    await workbench.press('F10', 6);
    await eventually(() => embs(workbench)).toHaveLength(2);
  });
  await reader.step(
    "Press F11 to step into the free of `b`. The editor shows an outline of the algorithm, and **History** marks the call as running. Each F11 is now one decision. A sentence above Chains explains it. The first decision reads the block's header.",
    async () => {
      await workbench.press('F11', 2);
      await history.shows('dPartitionFree(dp, 0x105b10) running · line 6 [now]');
      await eventually(() => chains.message()).toBe('the header at 0x105b0c says that the block has 0x24 bytes.');
      await eventually(async () => (await workbench.activeLines())[1]).toMatch(/block->size; block = 0x105b0c/);
    },
  );
  await reader.step(
    'Press F11 twice more. The free finds its place in the chain and links the block in, so there are three EMBs.',
    async () => {
      for (const line of [5, 7]) await workbench.press('F11', line);
      await eventually(() => embs(workbench)).toHaveLength(3);
    },
  );
  await reader.step(
    'Press F11 once more. The block touches the hole before it, and the two merge into one of size 0x38.',
    async () => {
      await workbench.press('F11', 9);
      await eventually(() => chains.message()).toMatch(/^it touches the hole before it.* 0x38\.$/);
      await chains.shows(/^EMB chain 2 holes/, /^EMB 0x105af8 → 0x105b64 \+0x38/);
    },
  );
  await reader.step(
    'Click **Step Back** on the debug toolbar. The merge is undone, and there are three EMBs again.',
    async () => {
      await workbench.debug('step-back');
      await workbench.stoppedAt(7);
      await eventually(() => embs(workbench)).toHaveLength(3);
    },
  );
  await reader.step(
    'Press Shift+F11 to finish the call. You are back on line 6, which says `returned 1`.',
    async () => {
      await workbench.press('Shift+F11', 6);
      await eventually(async () => (await workbench.activeLines())[5]).toMatch(/^dPartitionFree\(dp, b\) returned 1/);
    },
  );
  await reader.step(
    'Press F5. The run stops at its end, and says `Finished: 1 expectation passed, no memory errors.` The Debug Console has what line 7 printed.',
    async () => {
      await workbench.press('F5', 8);
      await eventually(() => chains.message()).toBe('Finished: 1 expectation passed, no memory errors.');
      await workbench.page.locator('.repl').getByText('EMB(start=0x105af8, size=0x38').waitFor();
    },
  );
  await reader.step(
    'Hide the console again. You can still go back: in History, click the call that allocated `b`. The views show `a` and `b`, and no `c` yet.',
    async () => {
      await putPanelAway(workbench);
      await history.click(/= 0x105b10 · line 3/);
      await workbench.stoppedAt(3);
      await chains.shows('Blocks 2 live', /^a 0x105afc/, /^b 0x105b10/, /^Statistics/);
      await eventually(() => blocksInMap(workbench)).toEqual([0x14, 0x24]);
    },
  );
}

async function catchABug(workbench, reader) {
  const chains = workbench.view('Chains');
  await reader.save('bug.memlab');
  await reader.step(
    'Press F5. The run stops on line 3, and says that the write runs 8 bytes past the end of the block. Chains shows in red that the chain is broken.',
    async () => {
      await workbench.press('F5', 3);
      await eventually(() => exceptionBox(workbench)).toEqual([expect.stringContaining('runs 8 bytes past the end')]);
      await chains.shows('EMB chain 0 holes [damaged]', 'Broken at 0x105b0c [damaged]');
      // The outline of the session before has gone with it.
      expect(await workbench.tabs()).not.toContain('dPartitionFree.memlab');
    },
  );
  await reader.step(
    'A real kernel would not notice, and would fail later. Press F5 again to see that: line 4 is correct, but it fails with `corrupt-chain`.',
    async () => {
      await workbench.press('F5', 4);
      await eventually(() => exceptionBox(workbench)).toEqual([expect.stringContaining('corrupt-chain')]);
    },
  );
  await reader.step(
    'In Chains, right-click the row **Broken at** and choose **Who Wrote This?** You go back to the `memset` on line 3.',
    async () => {
      await chains.choose('Broken at', 'Who Wrote This?');
      await workbench.stoppedAt(3);
      await workbench.view('History').shows(/^memset.*\[now\]$/);
      await eventually(() => exceptionBox(workbench)).toEqual([]);
    },
  );
  await reader.step(
    "Right-click the row again and choose **Show Bytes**. The 0x41 bytes have overwritten the EMB's `size` and `nextStart`.",
    async () => {
      await chains.choose('Broken at', 'Show Bytes');
      await eventually(async () => (await workbench.lines(workbench.bytes())).slice(2, 4)).toEqual([
        '0x00105b0c 41 41 41 41 0x41414141 EMB.size (damaged)',
        '0x00105b10 41 41 41 41 0x41414141 EMB.nextStart',
      ]);
    },
  );
}

async function writeATest(workbench, reader) {
  await reader.save('fits.memlab');
  await reader.step(
    'Run **Test: Run Tests in Current File**. Both tests get a green tick. In a terminal, `memory-lab test fits.memlab` runs them too.',
    async () => {
      await eventually(() => workbench.lineWith('.codicon-testing-run-icon')).toHaveLength(2);
      await workbench.command('Test: Run Tests in Current File');
      await eventually(async () => (await workbench.lineWith('.codicon-testing-passed-icon')).sort()).toEqual([12, 13]);
      expect(memoryLab(['test', join(workbench.folder, 'fits.memlab')]).status).toBe(0);
    },
  );
  await reader.step('Hide the test results with Ctrl+J.', () => putPanelAway(workbench));
}

async function followAnAddress(workbench, reader) {
  const tables = workbench.view('Page Tables');
  const walk = workbench.figure('Page walk');
  await reader.save('paged.memlab');
  await reader.step(
    'Put a breakpoint on line 4, and press F5. Run **Memory Lab: Translate Address** and type `p`. **Page Tables** selects PTE 256 under PDE 768.',
    async () => {
      await workbench.breakAt(4);
      await workbench.press('F5', 4);
      await workbench.command('Memory Lab: Translate Address');
      await workbench.answer('An address such as', 'p');
      await eventually(() => tables.selected()).toMatch(/^PTE 256 /);
      expect(await tables.message()).toContain('by PDE 768, PTE 256');
      expect((await tables.rows()).length).toBeGreaterThanOrEqual(10);
    },
  );
  await reader.step(
    'Run **Memory Lab: Show Page Walk**, and press F11. The write misses the TLB, so the CPU must read the tables.',
    async () => {
      await workbench.command('Memory Lab: Show Page Walk');
      await walk.waitFor();
      await workbench.decide('F11');
      await eventually(() => tables.message()).toMatch(/^TLB miss[^.]*\.$/);
    },
  );
  await reader.step(
    'Press F11 twice more. The CPU reads the PDE and then the PTE, and the picture follows it.',
    async () => {
      await workbench.decide('F11');
      await eventually(() => tables.message()).toMatch(/^PDE 768/);
      await workbench.decide('F11');
      await eventually(() => tables.message()).toMatch(/^PTE 256/);
      await eventually(() => workbench.isInSight(walk.getByText('0x00200007', { exact: true }))).toBe(true);
    },
  );
  await reader.step(
    'Press Shift+F11 to finish the write. The PTE is now 0x200067: the CPU has set its A (accessed) and D (dirty) bits.',
    async () => {
      await workbench.decide('Shift+F11');
      await workbench.stoppedAt(4);
      await tables.shows(/^PTE 256 .*PWUAD/, /^entry = 0x00200067/);
      await eventually(() => workbench.isInSight(walk.getByText('0x00200067', { exact: true }).last())).toBe(true);
    },
  );
}

async function comparePolicies(workbench, reader) {
  await reader.save('pages.refs');
  await reader.step('Press F5: it runs like a lab, and **Frames** shows the page in each frame.', async () => {
    await workbench.press('F5');
    await workbench.view('Frames').shows(/^0: page \d/, /^1: page \d/, /^2: page \d/);
    await workbench.figure('Frames').waitFor();
  });
  await reader.step(
    "Hide the console, and run **Memory Lab: Compare**. It runs the string under every policy. Scroll to just below the chart, where it points out Belady's anomaly: FIFO has 9 faults with three frames, and 10 with four. The textbook's tables are further down.",
    async () => {
      await putPanelAway(workbench);
      await workbench.command('Memory Lab: Compare');
      const words = async () => (await workbench.webview().locator('svg text').allTextContents()).join(' ');
      await eventually(words).toContain('fifo has 9 faults with 3 frames, but 10 with 4');
      await workbench.webview().getByText('fifo has 9 faults').first().scrollIntoViewIfNeeded();
      await workbench.figure('fifo with 3 frames').waitFor();
    },
  );
}

async function handItIn(workbench, reader) {
  await reader.step(
    "Open `first.memlab` again, run **Memory Lab: Export Report**, and choose where to save it. The report is one HTML file, with each call's explanation and picture.",
    async () => {
      const report = join(workbench.folder, 'report.html');
      await workbench.openFile('first.memlab');
      await workbench.command('Memory Lab: Export Report');
      await workbench.saveAs('Export Report', report);
      await eventually(() => existsSync(report)).toBe(true);
      expect(readFileSync(report, 'utf8')).toMatch(/dPartitionFree[^]*touches the hole before it[^]*<svg/);
    },
  );
}
