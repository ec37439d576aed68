import { expect, test } from 'vitest';
import { addressInPlay, drawPageWalk } from '../../src/picture/paging/walk';
import { LABS } from './gallery';
import { figure, labels, painted, sceneAfter, spans } from './scenes';

const walk = (scene, address, tables = scene.snapshot.pageTables) => drawPageWalk(scene, tables, address, 800);

test('a pool is a grid with its allocations named, and long runs folded', async () => {
  const picture = figure(await sceneAfter(LABS.pages), 'kernelVirtual');
  expect(spans(picture).slice(0, 4)).toEqual([
    ['block', 0xc0100000, 0xc0104000],
    ['hole', 0xc0104000, 0xc010a000],
    ['block', 0xc010a000, 0xc010b000],
    ['block', 0xc010b000, 0xc01d3000],
  ]);
  const wanted = ['d', 'big', '160 more pages in use', '15760 more free pages', '0xc010a000 buffer'];
  expect(labels(picture)).toEqual(expect.arrayContaining(wanted));
});

test('a scattered pool puts several pages in a cell without losing one, until it is zoomed', async () => {
  const scene = await sceneAfter(LABS.scattered);
  const cells = figure(scene, 'user').spots.filter(({ kind }) => kind === 'crowd');
  const counted = cells.reduce((sum, cell) => sum + Number(/(\d+) of/.exec(cell.details()[0])[1]), 0);
  expect(counted * 4096).toBe(scene.snapshot.pools.find(({ id }) => id === 'user').statistics.used);
  const zoomed = figure(scene, 'user', 800, { span: { start: 0x4570000, end: 0x4670000 } });
  expect(new Set(zoomed.spots.map(({ kind }) => kind))).toEqual(new Set(['block', 'hole']));
});

test('a walk splits the address and ends at its byte, or at the entry that is absent', async () => {
  const scene = await sceneAfter(LABS.pages);
  const fields = ['1100000000', '0100000001', '101010111100', 'directory 768', 'table 257', 'offset 0xabc'];
  const entries = ['PDE 768 at 0x100c00', 'PTE 257 at 0x101404', '0x00201007', '0x00201abc'];
  expect(labels(walk(scene, 0xc0101abc))).toEqual(expect.arrayContaining([...fields, ...entries]));
  expect(painted(walk(scene, 0xc0101abc), 'line-link')).toHaveLength(3);
  expect(labels(walk(scene, 0x08048000))).toContain('PDE 32 is not present, so the walk ends in a page fault.');
  expect(labels(walk(scene, 0xc03ff000))).toContain('PTE 1023 is not present, so the walk ends in a page fault.');

  const large = walk(scene, 0x523456, { cr3: 0x9000, directory: [{ index: 1, value: 0xc00083 }] });
  expect(labels(large)).toEqual(expect.arrayContaining(['4 MiB page', 'offset 0x123456', '0x00d23456']));
  expect(labels(large)).not.toContain('Page table');
});

test('the walk follows the page that the last step mapped, and tells of a stale TLB entry', async () => {
  expect(addressInPlay(await sceneAfter('boot(kernel: "paged"); allocatePages(USER, 1)'))).toBe(0x8048000);
  expect(addressInPlay(await sceneAfter('boot(kernel: "paged"); allocatePages(KERNEL, 1)'))).toBe(0xc0100000);
  const stale = await sceneAfter(`boot(kernel: "paged", tlb: 4); let v = allocatePages(KERNEL, 2)
    read8(v); write32(toPTE(v), pte(v + PAGE_SIZE))`);
  expect(labels(walk(stale, 0xc0100000)).join(' ')).toContain('still uses frame 0x200000');
  expect(labels(figure(stale, 'frames'))).toContain('0xc0100 → 0x200000 stale');
});

test('the picture says which of its parts a step explains', async () => {
  const under = (picture) => picture.spots.find(({ box }) => box === picture.attention)?.details()[0];
  const read = 'boot(kernel: "paged"); read8(0xC0001004)';
  expect(under(walk(await sceneAfter(read, 'pde'), 0xc0001004))).toBe('PDE 768 at 0x100c00');
  expect(under(walk(await sceneAfter(read, 'pte'), 0xc0001004))).toBe('PTE 1 at 0x101004');
  expect(walk(await sceneAfter(read), 0xc0001004).attention).toBeUndefined();
  expect(under(figure(await sceneAfter(LABS.fourLevels, 'pde'), 'walk'))).toBe('L3 entry 272');
  expect(under(figure(await sceneAfter(LABS.givenFrames, 'victim'), 'frames'))).toBe('Frame 0x1');
  expect(under(figure(await sceneAfter(LABS.segments, 'limit'), 'walk'))).toBe('Segment 3');
});

test.each([
  [
    'oneLevel',
    ['011101', 'page 0x1d', 'frame 0x2c', '0x2c5a', 'tag 0x7', 'set 1', '0x7 → 0x2c', 'average of 1 access: 162'],
  ],
  ['twoLevels', ['root', 'PDE 3 at 0x8006', 'PTE 10 at 0x9114', 'TLB hit: the tables are not read']],
  ['fourLevels', ['L1: 171', 'L2: 334', 'L3: 272', 'L4: 244', 'bits 47–39 (9)', '0x1b2c3d4e18']],
  ['manyLevels', ['L5 entry 1024 is not present, so the walk ends in a page fault.']],
  ['decimal', ['2', '345', 'frame 17', '17345']],
  ['givenFrames', ['This access was a page fault. The page took the frame of page 0x5.']],
  ['segments', ['11', 'Within the limit: 100 ≤ 300', 'Physical address 7500 − 100 = 7400', '7400', '7200']],
  ['sharedSegments', ['Segment fault: offset 852 is not below the limit of segment 2, which is 400']],
])("a textbook's translation is drawn with its own fields: %s", async (name, wanted) => {
  expect(labels(figure(await sceneAfter(LABS[name]), 'walk'))).toEqual(expect.arrayContaining(wanted));
});

test("frames show their pages, the queue in the victims' order, and the hand pointing at its frame", async () => {
  const lru = labels(figure(await sceneAfter(LABS.lru), 'frames')).join(' ');
  expect(lru).toContain('frame 0 0x804f U=1 D=1');
  expect(lru).toContain('the next victim first 0x8049 0x804f 0x804a 0x8050');

  const scene = await sceneAfter(LABS.clock);
  const clock = figure(scene, 'frames');
  const [x, y] = painted(clock, 'solid-link')
    .find(({ d }) => d)
    .d.match(/[\d.]+/g)
    .map(Number);
  const distance = ({ box }) => Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y);
  const nearest = clock.spots.toSorted((a, b) => distance(a) - distance(b))[0];
  expect(nearest.node).toEqual({ kind: 'frame', index: scene.snapshot.pager.hand });
});
