import { cpSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { folderWith } from '../support/cli';
import { check, command, expectReproduced } from './command';
import { AS_METHODS, diskImageOf, labsOn } from './live-support';
import { FAULTY_PAGING, NO_INVLPG, ROLLBACK_THAT_LEAKS, SOUND_PAGING } from './paging-variants';
import { buildKernel } from './variants';

vi.setConfig({ maxConcurrency: 2 });

const checkPaging = (elf, ...args) => check([elf, '--only', 'paging', ...args]);
const summary = (findings) => findings.map((each) => `${each.allocator} ${each.kind} ${each.function}`).sort();

test('the example passes every check', async () => {
  const { status, report } = await check([buildKernel(), '--only', 'boot,paging']);
  expect(report.kernels[0]).toMatchObject({
    checked: ['boot', 'frames', 'pages'],
    findings: [],
    advice: [],
    notes: [],
  });
  expect(status).toBe(0);
});

describe('correct paging gives no finding', () => {
  test.concurrent.for(Object.entries(SOUND_PAGING))('%s', async ([, { edits, notes = [] }]) => {
    const { status, report } = await checkPaging(buildKernel(edits));
    expect(report.kernels[0]).toMatchObject({
      checked: ['frames', 'pages'],
      findings: [],
      advice: [],
      notes: notes.map((note) => expect.stringMatching(note)),
    });
    expect(status).toBe(0);
  });
});

describe('planted bugs are found, shrunk, with their functions and labs', () => {
  test.concurrent.for(Object.entries(FAULTY_PAGING))('%s', async ([, { edits, findings, message = /./ }]) => {
    const elf = buildKernel(edits);
    const { status, report } = await checkPaging(elf, '-o', join(dirname(elf), 'labs'));
    expect(summary(report.findings)).toEqual(findings.toSorted());
    expect(report.findings[0].message).toMatch(message);
    expect(status).toBe(1);
    for (const { calls, lab, fromCourse } of report.findings) {
      expect([calls.length <= 5, fromCourse]).toEqual([true, undefined]);
      await expectReproduced(lab, elf);
    }
  });
});

describe("a kernel in the form of the course's", () => {
  /** With its files where the course's makefile puts them, and no multiboot header. */
  function courseKernel(edits, imageEdits = edits) {
    const build = (own) =>
      buildKernel([...AS_METHODS.edits, ['start.S', '.long -0x1BADB002', '.long 0'], ...own], AS_METHODS.cflags);
    const folder = folderWith();
    for (const name of ['build', 'run']) mkdirSync(join(folder, name));
    cpSync(build(edits), join(folder, 'build', 'kernel.o'));
    cpSync(diskImageOf(build(imageEdits)), join(folder, 'run', 'hd.img'));
    return join(folder, 'build', 'kernel.o');
  }

  test("has its image found, and the course's two bugs do not fail it", async () => {
    const elf = courseKernel([NO_INVLPG, ...ROLLBACK_THAT_LEAKS]);
    const { status, report } = await checkPaging(elf, '-o', folderWith());
    expect(report.findings).toMatchObject([
      { kind: 'table-frame-leak', fromCourse: true, function: 'MemoryManager::allocatePages' },
      { kind: 'stale-tlb', fromCourse: true, function: 'MemoryManager::releasePages' },
    ]);
    expect([status, report.kernels[0].image]).toEqual([0, join(elf, '../../run/hd.img')]);
    for (const { lab } of report.findings) await expectReproduced(lab, elf);
  });

  test("is not blamed for another build's image", async () => {
    const elf = courseKernel([], [['dPartition.c', 'return start;', 'return start + start % 2;']]);
    const lab = join(folderWith({ 'a.memlab': 'boot(kernel: "paged")' }), 'a.memlab');
    for (const args of [
      ['check', elf],
      ['run', lab, '--kernel', elf],
    ]) {
      const { status, stderr } = await command(args);
      expect([status, stderr]).toEqual([2, expect.stringMatching(/kernel\.o does not match the disk image .*hd\.img/)]);
    }
  });
});

test('a function with another parameter is not called, and the kernel does not pass', async () => {
  const elf = buildKernel([
    ['kernel.h', 'unsigned long releasePages(enum PoolType type, unsigned long start, unsigned long n);', ''],
    ['paging.c', 'releasePages(enum PoolType type,', 'releasePages(enum PoolType type, int why,'],
  ]);
  const { status, report } = await checkPaging(elf);
  expect(report.error.message).toMatch(/cannot call this kernel's releasePages: it takes 4 parameters/);
  expect([status, report.findings]).toEqual([2, []]);
  const lab = 'boot(kernel: "paged")\nreleasePages(KERNEL, allocatePages(KERNEL, 1), 1)';
  const run = await command(['run', join(folderWith({ 'a.memlab': lab }), 'a.memlab'), '--kernel', elf]);
  expect([run.status, run.stderr]).toEqual([2, expect.stringContaining('it takes 4 parameters')]);
});

test('a kernel that takes 128 MiB for granted, and never turns paging on, has its frames checked there', async () => {
  const elf = buildKernel([
    ['paging.c', 'upperMemoryKiB * 1024', '0x7EE0000'],
    ['paging.c', 'cr0 | 0x80010000', 'cr0'],
    ...FAULTY_PAGING['a frame is given twice'].edits,
  ]);
  const { report } = await checkPaging(elf, '-o', folderWith());
  expect(summary(report.findings)).toEqual(['frames overlap poolTake']);
  expect(report.kernels[0]).toMatchObject({ checked: ['frames'], notes: [expect.stringContaining('--entry')] });
  await expectReproduced(report.findings[0].lab, elf);
});

describe('a lab on a kernel', () => {
  const PAGED = 'boot(kernel: "paged")\n';

  test('is told of a frame that is given twice', async () => {
    const { run } = await labsOn(buildKernel(FAULTY_PAGING['a frame is given twice'].edits));
    const { errors } = await run(`${PAGED}let a = allocatePhysicalPages(KERNEL, 1)
      allocatePhysicalPages(KERNEL, 1)
      releasePhysicalPages(KERNEL, a, 1)
      allocatePhysicalPages(KERNEL, 2)`);
    expect(errors).toEqual([
      expect.stringMatching(/^5 corrupt-chain: .* 0x201000 is still in use \(allocated at line 3\)/),
    ]);
  });

  test('may boot it with less RAM, and does not take eviction for an overlap', async () => {
    const { run } = await labsOn(buildKernel(SOUND_PAGING['best fit, with eviction'].edits));
    const { errors } = await run(`boot(kernel: "paged", ram: 3014656)
      expect pool("kernel").pages == 112
      expect allocatePages(KERNEL, 100) == allocatePages(KERNEL, 20)`);
    expect(errors).toEqual([]);
    expect(await run(`${PAGED}expect pool("kernel").pages == 15984`)).toMatchObject({ errors: [] });
  });

  test('shows no numbers of a pool that is not understood', async () => {
    const { run, target } = await labsOn(buildKernel(SOUND_PAGING['a bitmap whose bits run the other way'].edits));
    const taken = `${PAGED}let a = allocatePhysicalPages(KERNEL, 1)\n`;
    expect(await run(`${taken}releasePhysicalPages(KERNEL, a, 1)`)).toMatchObject({ errors: [] });
    const { pools, notes } = await target.snapshot();
    expect(pools.map(({ id }) => id)).not.toContain('kernel');
    expect(notes).toEqual([expect.stringContaining('cannot read the records of the pool "kernel"')]);
    await expect(run(`${taken}holes(pool("kernel"))`)).rejects.toThrow('cannot read the records');
  });
});
