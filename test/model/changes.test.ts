import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changesBetween } from '../../src/model/changes';
import { EMPTY_SNAPSHOT } from '../../src/model/snapshot';
import { runLab } from '../support/lab';

const between = async (setUp, step) =>
  changesBetween((await runLab(setUp)).snapshot, (await runLab(`${setUp}\n${step}`)).snapshot);

test('finds exactly the holes that came, changed and went, in whatever order they are linked', () => {
  const holes = fc.uniqueArray(fc.record({ start: fc.nat(12), size: fc.nat(2) }), { selector: ({ start }) => start });
  const snapshotWith = (list) => ({ ...EMPTY_SNAPSHOT, allocators: [{ id: 'x', holes: list, blocks: [] }] });
  fc.assert(
    fc.property(holes, holes, (before, after) => {
      const found = changesBetween(snapshotWith(before), snapshotWith(after)).allocators.get('x')?.holes;
      const old = (start) => before.find((hole) => hole.start === start);
      const touched = after.filter(({ start, size }) => old(start)?.size !== size);
      const removed = before.filter(({ start }) => !after.some((hole) => hole.start === start));
      expect(found?.touched ?? new Map()).toEqual(
        new Map(touched.map((hole) => [hole.start, { before: old(hole.start), after: hole }])),
      );
      expect(new Set(found?.removed)).toEqual(new Set(removed));
    }),
  );
});

test('nothing has changed at the first stop, or between equal machines', async () => {
  expect(changesBetween(undefined, (await runLab('malloc(8)')).snapshot).allocators.size).toBe(0);
  expect((await between('malloc(8)', 'print(1)')).allocators.size).toBe(0);
});

test('a block that was freed and allocated again at the same address has changed', async () => {
  const [{ blocks, handle }] = (await between('let a = malloc(8)', 'free(a)\nmalloc(8)')).allocators.values();
  expect([[...blocks.touched.keys()], handle]).toEqual([[0x105af0], false]);
});

test('gives the old values of PDEs and PTEs, and the pools that changed', async () => {
  const {
    entries: [pdes, ptes],
    pools,
  } = await between('boot(kernel: "paged")', 'allocatePages(USER, 1)');
  expect([...pdes]).toEqual([[32, 0]]);
  expect([...ptes.keys()].sort()).toEqual([0x8048, 0xffc20].sort());
  expect([...pools.keys()]).toEqual(['kernel', 'user', 'userVirtual']);
});
