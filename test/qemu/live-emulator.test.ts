/** Holds the emulator against the example kernel on QEMU's CPU. Both run one lab, and must print and hold the same. */
import { expect, test } from 'vitest';
import { runLab } from '../support/lab';
import { labsOn } from './live-support';
import { buildKernel } from './variants';

const SEEDS = [1, 2, 3];

/** The lab's output and the allocators' state, on the kernel and on the emulator. */
async function onBoth(machine, lab) {
  const real = await machine.run(lab);
  const emulated = await runLab(lab);
  expect([real.errors, emulated.errors]).toEqual([[], []]);
  const lines = (output) => output.split('\n').filter((line) => /^(=|dPartition\(|eFPartition\(|E[ME]B\()/.test(line));
  expect(lines(real.output)).toEqual(lines(emulated.output));
  return { lines: lines(real.output), real: await machine.target.snapshot(), emulated: emulated.snapshot };
}

const TAKE = `function take(list) {
  let at = random(len(list)); let item = list[at]
  list[at] = list[len(list) - 1]; pop(list)
  return item
}`;

test('partitions give the same addresses, chains and walks', async () => {
  const machine = await labsOn(buildKernel());
  for (const seed of SEEDS) {
    const { lines, real, emulated } = await onBoth(
      machine,
      `seed(${seed}); ${TAKE}
      let dp = dPartitionInit(64M, 1500 + random(600)); let live = []
      let fixed = eFPartitionInit(65M, 1 + random(40), 6); let taken = []
      for (let step = 0; step < 150; step++) {
        if (len(live) > 0 && random(5) < 2) { dPartitionFree(dp, take(live)) } else {
          let block = dPartitionAlloc(dp, 1 + random(random(2) ? 24 : 300))
          print("=", block, block ? read32(block - 4) : 0)
          if (block) { push(live, block) }
        }
        if (len(taken) > 0 && random(5) < 2) { eFPartitionFree(fixed, take(taken)) } else {
          let block = eFPartitionAlloc(fixed)
          print("=", block)
          if (block) { push(taken, block) }
        }
        print("=", holes(dp), holes(fixed))
        if (step % 50 == 49) { dPartitionWalkByAddr(dp); eFPartitionWalkByAddr(fixed) }
      }`,
    );
    // The sequence has met a full partition and several holes.
    expect(lines).toContain('= 0 0');
    expect(lines.filter((line) => line.startsWith('EMB')).length).toBeGreaterThan(6);
    const partitions = ({ allocators }) =>
      allocators
        .slice(1)
        .map(({ handle, holes, blocks }) => [handle, holes, blocks.map(({ start, end, site }) => [start, end, site])]);
    expect(partitions(real)).toEqual(partitions(emulated));
  }
});

test('paging gives the same addresses, PTEs, and A and D bits', async () => {
  const machine = await labsOn(buildKernel());
  for (const seed of SEEDS) {
    const { lines, real, emulated } = await onBoth(
      machine,
      `boot(kernel: "paged"); seed(${seed}); ${TAKE}
      let live = []
      for (let step = 0; step < 120; step++) {
        let choice = len(live) == 0 ? 0 : random(10)
        if (choice < 2) {
          let type = random(2); let n = 2 + random(random(4) ? 6 : 900)
          let start = allocatePages(type, n)
          push(live, [type, start, n])
          print("=", hex(start), hex(pte(start)), hex(vaddr2paddr(start + n * 4K - 1)))
        } else if (choice == 2) {
          let run = take(live)
          releasePages(run[0], run[1], run[2])
          print("=", hex(pte(run[1])))
          expect error "page-fault" { read8(run[1]) }
        } else {
          let run = live[random(len(live))]
          let page = run[1] + random(run[2] - 1) * 4K
          if (choice < 5) { read8(page + random(4K)) }
          if (choice == 5) { write32(page + 8, step); print("=", read32(page + 8)) }
          if (choice == 6) { read32(page + 4K - 2) }
          if (choice == 7) { memset(page + 4000, step, 200) }
          if (choice == 8) { memcpy(page + 4K, page, 64) }
          if (choice == 9) { write32(toPTE(page), pte(page) & ~0x60); invlpg(page); read8(page) }
          print("=", hex(page), hex(pte(page)), hex(pte(page + 4K)), hex(pde(page) & ~0x40))
        }
      }`,
    );
    // Untouched, read and written pages have all been seen.
    for (const flags of ['007', '027', '067']) expect(lines.some((line) => line.includes(`${flags} `))).toBe(true);
    expect(real.pools.map(({ runs, start, bitmap }) => [start, bitmap, runs])).toEqual(
      emulated.pools.map(({ runs, start, bitmap }) => [start, bitmap, runs]),
    );
    // The real kernel's own code lies in the first MiB and reaches the tables through PDE 1023, which marks those entries.
    const unmarked = (entry) => (entry & ~0x60) >>> 0;
    const tables = ({ pageTables }) =>
      pageTables.directory.map(({ index, value, table }) => {
        const isOwn = (at) => index === 1023 || (index % 768 === 0 && at < 256);
        return [index, unmarked(value), table.map((entry, at) => (isOwn(at) ? unmarked(entry) : entry))];
      });
    expect(tables(real)).toEqual(tables(emulated));
  }
});
