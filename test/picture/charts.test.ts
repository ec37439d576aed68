import { expect, test } from 'vitest';
import { drawComparison } from '../../src/picture/charts/comparison';
import { drawTimelines } from '../../src/picture/charts/timeline';
import { FITS, LABS, POLICIES } from './gallery';
import { labels, painted, timelineOf } from './scenes';

test('the timeline draws each block from its allocation to its free, and the fragmentation after each call', async () => {
  const [lane, ...others] = drawTimelines(await timelineOf(LABS.partition), 800);
  expect(others).toEqual([]);
  const lives = lane.spots.filter(({ kind }) => kind === 'life');
  const { valueAt } = lane.tracks[0];
  expect(lives.map(({ box, details }) => [details()[0], valueAt(box.x), valueAt(box.x + box.width)])).toEqual([
    ['Block a', expect.closeTo(3), expect.closeTo(7)],
    ['Block b', expect.closeTo(4), expect.closeTo(9)],
    ['Block c', expect.closeTo(5), expect.closeTo(8)],
    ['Block d', expect.closeTo(6), expect.closeTo(9)],
  ]);
  // The holes have 0x14, 0x34 and 0x78 bytes; the first two lie among 0x80.
  expect(lane.spots.at(-1).details().slice(2)).toEqual([
    'free outside the largest hole: 37.5%',
    'gaps below the highest block: 56.3%',
  ]);
});

test('a sample of many blocks is small, and keeps their bytes', async () => {
  const { samples } = await timelineOf('for (let i = 0; i < 5000; i++) malloc(16)', 5000);
  const { used } = samples[0].lanes[0];
  expect(used.length).toBeLessThanOrEqual(129);
  expect(used.reduce((sum, [, , occupied]) => sum + occupied, 0)).toBe(5000 * 20);
});

test('demand paging has a lane of frames, with the fault rate', async () => {
  const [lane] = drawTimelines(await timelineOf(LABS.lru), 800);
  expect(lane.spots[0].details()).toEqual(['Page 0x8048', 'Frame 0', 'From call 3 until call 7']);
  expect(lane.spots.at(-1).details()).toContain('of all references so far: 83.3%');
});

test("a fit's bar is as long as its share", () => {
  const [utilisation] = drawComparison(FITS, 600);
  const [{ width: full }] = painted(utilisation, 'cell');
  expect(painted(utilisation, 'payload').map(({ width }) => width / full)).toEqual(
    [0.9, 0.6, 0.45].map((share) => expect.closeTo(share)),
  );
  expect(painted(utilisation, 'header')).toMatchObject([{ width: full }]);
});

test("the chart rings Belady's anomaly, and the frame table has a column for each reference", () => {
  const [chart, figures, table] = drawComparison(POLICIES, 700);
  const [ring] = painted(chart, 'mark-damage');
  expect(painted(chart, 'solid-blue')[3]).toMatchObject({ cx: ring.cx, cy: ring.cy });
  expect(labels(figures).join(' ')).toContain('4 10 8 6');
  expect(table.spots.map(({ kind }) => kind[0]).join('')).toBe('fffffffhhffh');
  expect(table.spots[3].details()).toEqual(['Reference 4: page 4', 'fault; page 1 is evicted']);
});
