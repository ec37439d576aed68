import { expect, test } from 'vitest';
import { call, smallKernel } from '../support/flat';
import { runLab } from '../support/lab';

/** Leaves 30 small holes in `dp`, each `gap` bytes after the last, and walks past them all. */
const longWalk = (gap) => `
  let small = []
  for (let i = 0; i < 30; i++) { push(small, dPartitionAlloc(dp, 8)); dPartitionAlloc(dp, ${gap}) }
  for (let p of small) { dPartitionFree(dp, p) }
  dPartitionAlloc(dp, 64)
`;

test('a walk on a small machine does not follow the route of a larger one', async () => {
  await runLab(`let dp = dPartitionInit(malloc(64M), 64M)${longWalk('1M')}`);
  const kernel = smallKernel();
  const { heap } = kernel;
  const [first, second] = [8, 8].map((size) => call(kernel, () => heap.allocate(size)).result);
  call(kernel, () => heap.free(first));
  expect(call(kernel, () => heap.allocate(64))).toEqual({ result: second + 12, error: '' });
});

test('a walk through the MMU reads only the holes that it passes', async () => {
  const { errors } = await runLab(`
    boot(kernel: "paged")
    let dp = dPartitionInit(allocatePages(KERNEL, 40), 40 * PAGE_SIZE)
    ${longWalk('PAGE_SIZE')}
    let ACCESSED = 0x20
    for (let p of small) { write32(toPTE(p), pte(p) & ~ACCESSED) }
    flushTlb()
    dPartitionFree(dp, small[1] + 12)
    expect (pte(small[1]) & ACCESSED) != 0
    for (let i = 4; i < 30; i++) { expect (pte(small[i]) & ACCESSED) == 0 }
  `);
  expect(errors).toEqual([]);
});
