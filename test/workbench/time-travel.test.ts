import { expect, test } from 'vitest';
import { openWorkbench } from './support/open';
import { eventually } from './support/workbench';

const LAB = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x20)
let c = dPartitionAlloc(dp, 0x30)
dPartitionFree(dp, a)
dPartitionFree(dp, b)
write32(c, 7)
dPartitionFree(dp, c)
print("done")
`;

async function stoppedAt(line) {
  const workbench = await openWorkbench({ files: { 'merge.memlab': LAB }, size: { width: 1400, height: 1200 } });
  await workbench.runTo('merge.memlab', line);
  return { workbench, chains: workbench.view('Chains'), history: workbench.view('History') };
}

const BEFORE_MERGE = [/^EMB 0x105af8 → 0x105b64 \+0x14/, /^EMB 0x105b64 → 0x0 \+0x8c/];

/** Presses a button of the debug toolbar, and waits for the next sentence. */
async function decide(workbench, button) {
  const sentence = await workbench.view('Chains').message();
  await workbench.debug(button);
  await eventually(() => workbench.view('Chains').message()).not.toBe(sentence);
  return workbench.view('Chains').message();
}

test('stepping into a free shows the merge, and stepping back undoes it', async () => {
  const { workbench, chains } = await stoppedAt(6);
  await chains.shows(...BEFORE_MERGE);
  await chains.expand('EMB 0x105af8');
  let steps = 1;
  while (!/merge/i.test(await decide(workbench, 'step-into'))) expect(++steps).toBeLessThan(8);
  await chains.shows('EMB 0x105af8 → 0x105b64 +0x38 [visiting]', 'size = 0x38 was 0x14 [changed]');
  await workbench.screenshot('merge');

  while (steps-- > 0) await decide(workbench, 'step-back');
  await workbench.stoppedAt(6);
  await eventually(() => chains.message()).toMatch(/^(Next call: .*)?$/);
  await chains.shows(BEFORE_MERGE[0], /^size = 0x14/, /^nextStart = 0x105b64/, BEFORE_MERGE[1]);
  await chains.shows(/^b 0x105b10/, /^c 0x105b34/);
});

test('History lists the calls and travels to one, and "Who Wrote This?" goes to the last write', async () => {
  const { workbench, chains, history } = await stoppedAt(7);
  await history.shows(
    /^dPartitionFree\(dp, 0x105afc\) = \w+ · line 5$/,
    /^dPartitionFree\(dp, 0x105b10\) = \w+ · line 6 \[now\]$/,
  );
  await workbench.screenshot('history');
  await workbench.stopAfter(() => history.click(/0x10\) = 0x105afc/));
  await history.shows(/= 0x105afc · line 2 \[now\]$/, /= 0x105b10 · line 3 \[still to come\]$/);
  await chains.shows(/^EMB chain 1 hole/, /^EMB 0x105b0c → 0x0 \+0xe4/);

  await workbench.stopAfter(() => history.click(/line 6/));
  await chains.expand('EMB 0x105b64');
  await chains.choose('size = 0x8c', 'Who Wrote This?');
  await eventually(() => history.rows()).toContainEqual(expect.stringMatching(/line 5 \[still to come\]$/));
  await chains.shows(/^EMB 0x105b64 → 0x0 \+0x8c/);
  await eventually(() => chains.message()).toMatch(/^0x105b64 was written\. split, 0x8c left/);
});

test('"Show Bytes" labels the fields and follows the steps; a block\'s row leads to its line and address', async () => {
  const { workbench, chains } = await stoppedAt(6);
  await chains.choose('dp dPartition', 'Show Bytes');
  const dump = () => workbench.lines(workbench.bytes());
  await eventually(dump).toContain('0x00105af8 14 00 00 00 0x14 EMB.size');
  await workbench.debug('step-over');
  await eventually(dump).toContain('* 0x00105af8 38 00 00 00 0x38 EMB.size');
  await workbench.screenshot('bytes');

  await chains.choose('c 0x105b34', 'Copy Address');
  await eventually(() => workbench.page.evaluate(() => navigator.clipboard.readText())).toBe('0x105b34');
  await eventually(() => workbench.editor('merge.memlab').locator('.active-line-number').textContent()).toBe('7');
  await chains.row('c 0x105b34').click();
  await eventually(() => workbench.editor('merge.memlab').locator('.active-line-number').textContent()).toBe('4');

  await workbench.command('Memory Lab: Switch Hex/Decimal');
  await chains.shows(/^EMB 0x105af8 → 0x105b64 \+56/);
});

test('watches stop on a write and on a free, are listed, and can be removed', async () => {
  const { workbench, chains } = await stoppedAt(5);
  const stops = workbench.view('Stop At');
  await chains.choose('b 0x105b10', 'Break When Freed');
  await stops.shows('b 0x105b10 when freed');
  await workbench.debug('continue');
  await workbench.stoppedAt(6);
  await chains.shows(/^Blocks 1 live · 2 blocks freed/);
  await chains.choose('c 0x105b34', 'Break on Write');
  await stops.shows('b 0x105b10 when freed', 'c 0x105b34 when written');
  await workbench.debug('continue');
  await workbench.view('History').shows(/^write32\(0x105b34, .*\[now\]$/);

  await stops.choose('c 0x105b34', 'Remove');
  await eventually(() => stops.rows()).not.toContain('c 0x105b34 when written');
  await workbench.debug('continue');
  await chains.shows(/^EMB chain 1 hole/, /^EMB 0x105af8 → 0x0 \+0xf8/);
});
