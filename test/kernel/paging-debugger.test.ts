import { expect, test } from 'vitest';
import { launched, stoppedAt } from '../support/debugger';

const LAB = `boot(kernel: "paged", frames: 2, replace: "clock")
let p = reservePages(USER, 3)
write8(p, 1); write8(p + 4K, 2)
read8(p + 8K)
read8(p)`;

test('a read that evicts can be stepped through, and back, with the views of each moment', async () => {
  const client = await stoppedAt(4, LAB);
  const moments = [];
  const moment = ({ line }) => ({
    listing: client.frames[0].source.name.split('.')[0],
    line,
    snapshot: structuredClone(client.state.snapshot),
  });
  for (let stop = await client.go('stepIn'); client.frames.length > 1; stop = await client.go('stepIn')) {
    moments.push(moment(stop));
  }
  const listings = moments.map(({ listing }) => listing).filter((name, index, all) => name !== all[index - 1]);
  expect(listings).toEqual(['translate', 'pageFault', 'clock', 'pageFault', 'translate']);
  const useBits = moments
    .filter(({ listing }) => listing === 'clock')
    .map(({ snapshot }) => snapshot.pager.frames.map(({ used }) => used));
  expect(useBits).toEqual([
    [false, true],
    [false, false],
    [false, false],
  ]);

  await client.go('stepIn');
  const forwards = moment(await client.go('stepIn'));
  await client.go('stepIn');
  expect(moment(await client.go('stepBack'))).toEqual(forwards);
});

test('the evict box stops at each eviction, and names the victim', async () => {
  const client = await launched(LAB);
  await client.tickBoxes('evict');
  const stops = [await client.begin(), await client.go('continue')];
  expect(stops.map(({ line }) => line)).toEqual([4, 5]);
  expect((await client.ask('exceptionInfo', { threadId: 1 })).description).toContain('page 0x8049 (0x8049000) leaves');
});

test("a textbook's access can be stepped through, and Step Back undoes its eviction", async () => {
  const lab = `let m = mmuInit(levels: [2, 2], tlb: 2, replace: "fifo", memoryTime: 10)
mapPage(m, 1, 7, dirty: true)
translate(m, 0x2004)
translate(m, 0x2008)`;
  const client = await stoppedAt(3, lab);
  const moments = [];
  const moment = () => structuredClone(client.state.snapshot);
  const before = moment();
  for (await client.go('stepIn'); client.frames.length > 1; await client.go('stepIn')) moments.push(moment());
  const foci = moments.map(({ focus }) => focus.kind).filter((kind, index, all) => kind !== all[index - 1]);
  expect(foci).toEqual(['split', 'tlb', 'pde', 'pte', 'frame', 'tlb', 'pte', 'time']);
  expect(moment().pager).toMatchObject({
    frames: [{ page: 2 }],
    numbers: [7],
    time: { total: 30 },
    counts: { writes: 1 },
  });
  for (const earlier of [before, ...moments].reverse()) {
    await client.go('stepBack');
    expect(moment()).toEqual(earlier);
  }
});
