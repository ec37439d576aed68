import { expect, test } from 'vitest';
import { pagedLab } from '../support/paged';
import { labsOn } from './live-support';
import { atStart, buildKernel } from './variants';

const WITH_PSE = atStart('__asm__("mov $0x10, %%eax; mov %%eax, %%cr4" : : : "eax");');

/** The first frame holds a PTE for the second, which holds a mark. */
const SET_UP = `let p = allocatePages(KERNEL, 2); write32(p + 4, 0x201007); write32(p + 4K, 99)
  function point(pde) { write32(toPDE(1G), pde); flushTlb() }`;

test.each([
  [
    true,
    `point(0x83); expect read32(1G + 0x201000) == 99
    point(0x1083); expect read32(1G + 0x201000) == 99
    point(0x2083); expect read32(1G + 0x201000) != 99
    point(0x200083); expect error "page-fault" { read32(1G + 4K) }`,
  ],
  [false, `point(0x200083); expect read32(1G + 4K) == 99 && pte(1G + 4K) == 0x201027`],
])('with CR4.PSE %s, the emulator and the views read a PDE with PS as the CPU does', async (pse, checks) => {
  const { run, target } = await labsOn(buildKernel(pse ? WITH_PSE : []));
  const real = await run(`boot(kernel: "paged")\n${SET_UP}\n${checks}`);
  const emulated = await pagedLab(`${SET_UP}\n${checks}`, `pse: ${pse}`);
  expect([real.errors, emulated.errors]).toEqual([[], []]);
  const shown = ({ pageTables }) => [
    pageTables.scheme,
    pageTables.directory.find(({ index }) => index === 256).table?.[1],
  ];
  expect(shown(await target.snapshot())).toEqual(shown(emulated.snapshot));
});
