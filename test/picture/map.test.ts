import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapFigures } from '../../src/picture/memory-map';
import { sceneOf } from '../../src/picture/scene';
import { rounds } from '../support/rounds';
import { LABS } from './gallery';
import { figure, labels, painted, sceneAfter, spans } from './scenes';

const spotAt = (picture, start) => picture.spots.findLast(({ span }) => span?.start === start);
const middle = ({ x, width }) => x + width / 2;

/** The x of each arrowhead that points down at a bar. */
const arrowTips = (picture) =>
  painted(picture, 'solid-link')
    .filter(({ d }) => d.includes('L'))
    .map(({ d }) => d.match(/[\d.]+/g).map(Number))
    .filter(([, y, , cornerY]) => cornerY < y)
    .map(([x]) => x);

test('a partition shows its handle, holes and named blocks, and an arrow into each EMB', async () => {
  const picture = figure(await sceneAfter(LABS.partition), 'dp');
  expect(spans(picture)).toEqual([
    ['handle', 0x105af0, 0x105af8],
    ['hole', 0x105af8, 0x105b0c],
    ['block', 0x105b0c, 0x105b30],
    ['hole', 0x105b30, 0x105b64],
    ['block', 0x105b64, 0x105b78],
    ['hole', 0x105b78, 0x105bf0],
  ]);
  expect(labels(picture)).toEqual(expect.arrayContaining(['b', '0x1b', 'd', '0x34', 'NULL', 'c was here']));
  const holes = picture.spots.filter(({ kind }) => kind === 'hole');
  expect(arrowTips(picture).map(Math.round)).toEqual(holes.map(({ box }) => expect.closeTo(box.x + 4, -0.5)));
  const b = spotAt(picture, 0x105b0c);
  expect(b.details()).toContain('Header 4 B, payload 27 B, padding 5 B');
  expect([b.site.line, b.node.address]).toEqual([5, 0x105b10]);
  expect(middle(painted(picture, 'mark-changed')[0])).toBeCloseTo(middle(spotAt(picture, 0x105b30).box), 0);
});

test('a small block in a heap of 127 MiB is no sliver, and all of the heap can be seen to scale', async () => {
  const scene = await sceneAfter('let p = malloc(1)');
  expect(spotAt(figure(scene, 'heap'), 0x105aec).box.width).toBeGreaterThan(60);
  const whole = figure(scene, 'heap', 800, { span: figure(scene, 'heap').zoom.whole });
  expect(whole.spots.map(({ kind }) => kind)).toEqual(['crowd', 'hole']);
});

test('zoomed in, records show their fields and bytes their values', async () => {
  const view = { span: { start: 0x105af8, end: 0x105b00 }, bytes: { start: 0x105af8, values: [0x14, 0, 0, 0, 0x30] } };
  const text = labels(figure(await sceneAfter(LABS.partition), 'dp', 800, view)).join(' ');
  expect(text).toContain('size 0x14 nextStart 0x105b30');
  expect(text).toContain('14 00 00 00 30');
});

test('the node being visited, the rover and damage each get a word as well as a colour', async () => {
  const visiting = figure(await sceneAfter(LABS.visiting, 'too-small'), 'dp');
  expect(labels(visiting)).toContain('visiting');
  expect(middle(painted(visiting, 'mark-focus')[0])).toBeCloseTo(middle(spotAt(visiting, 0x105af8).box), 0);

  const coremap = figure(await sceneAfter(LABS.coremap), 'm');
  const rover = coremap.shapes.find(({ text }) => text === 'rover');
  expect(rover.attributes.x - spotAt(coremap, 530).box.x).toBeCloseTo(9, 0);
  expect(arrowTips(coremap)).toHaveLength(3);

  const damaged = figure(await sceneAfter(LABS.damaged), 'dp');
  expect(labels(damaged)).toEqual(expect.arrayContaining(['damaged', '0x41414141', 'unreachable']));
  expect(spotAt(damaged, 0x105afc)).toMatchObject({ kind: 'damage', site: { line: 9 } });
});

test('the older layouts show their index table and their flags', async () => {
  const table = figure(await sceneAfter(LABS.table), 'dp');
  expect(spans(table).slice(0, 3)).toEqual([
    ['handle', 0x105af0, 0x105af4],
    ['table', 0x105af4, 0x105b34],
    ['block', 0x105b34, 0x105b40],
  ]);
  expect(labels(table)).toContain('[1] offset=0x78 size=0x14');
  const flags = figure(await sceneAfter(LABS.flags), 'h');
  expect(flags.spots.map(({ kind }) => kind)).toEqual(['handle', 'hole', 'block', 'hole', 'hole']);
  expect(
    labels(flags)
      .join(' ')
      .match(/used 0x0/g),
  ).toHaveLength(3);
});

test("a buddy system is its tree, read here from the root's left", async () => {
  const sizes = labels(figure(await sceneAfter(LABS.buddy), 'h')).filter((text) => /^\d+[KM]$/.test(text));
  expect(sizes.join(' ')).toBe('1M 512K 256K 128K 128K 64K 64K 256K 512K 256K 256K');
});

test('a partition follows the allocator that it lies in, and only the one that changed is active', async () => {
  const figures = mapFigures(await sceneAfter(LABS.partition));
  expect(figures.map(({ draw, active }) => [draw(800).title, active])).toEqual([
    ['heap · dPartition · first fit', false],
    ['dp · dPartition · first fit', true],
  ]);
});

test('on a real kernel, what is not on the chain is in use', async () => {
  const { snapshot } = await sceneAfter(LABS.partition);
  const allocators = snapshot.allocators.map((allocator) => ({ ...allocator, blocks: [] }));
  const picture = figure(sceneOf({ ...snapshot, kernel: 'real', allocators }), 'dp');
  expect(labels(picture).filter((text) => text === 'in use')).toHaveLength(2);
});

test('100,000 blocks make no more shapes than pixels, any span is covered, and the change has a close-up', async () => {
  const scene = await sceneAfter(`let got = []
    for (let i = 0; i < 100000; i++) push(got, malloc(8 + i % 50))
    for (let i = 99999; i > 0; i -= 3) free(got[i])
    let needle = malloc(20)`);
  const opening = figure(scene, 'heap');
  expect(opening.shapes.length).toBeLessThan(200);
  expect(labels(opening)).toEqual(expect.arrayContaining(['needle', 'new block']));
  fc.assert(
    fc.property(fc.integer({ min: 0x1055b0, max: 0x500000 }), fc.integer({ min: 2, max: 26 }), (start, power) => {
      const picture = figure(scene, 'heap', 800, { span: { start, end: start + 2 ** power } });
      const parts = picture.spots.filter(({ kind }) => kind !== 'byte').map(({ span }) => span);
      expect(picture.shapes.length).toBeLessThan(800);
      expect(parts[0].start).toBeLessThanOrEqual(start);
      expect(parts.at(-1).end).toBeGreaterThanOrEqual(start + 2 ** power);
      expect(parts.slice(1).map((span) => span.start)).toEqual(parts.slice(0, -1).map((span) => span.end));
    }),
    { numRuns: rounds(40) },
  );
});

test('whatever is written over the records, every picture can be drawn', async () => {
  const labs = fc.constantFrom(LABS.partition, LABS.table, LABS.fixed, LABS.flags);
  const word = fc.oneof(fc.nat(0x120), fc.integer({ min: 0x105ae0, max: 0x105c00 }), fc.constant(0xffffffff));
  await fc.assert(
    fc.asyncProperty(labs, fc.array(fc.tuple(fc.nat(66), word), { maxLength: 4 }), async (lab, writes) => {
      const damage = writes.map(([at, value]) => `write32(${0x105aec + 4 * at}, ${value})`).join('\n');
      for (const { draw } of mapFigures(await sceneAfter(`${lab}\n${damage}`))) {
        const picture = draw(420);
        expect(JSON.stringify([picture.shapes, picture.spots.map((spot) => spot.details())])).not.toMatch(
          /NaN|null|undefined|Infinity/,
        );
      }
    }),
    { numRuns: rounds(150) },
  );
});
