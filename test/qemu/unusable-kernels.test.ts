import { execFileSync } from 'node:child_process';
import { utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { folderWith } from '../support/cli';
import { check, command } from './command';
import { atStart, buildKernel, copyKernel, FAULTY, lineOf } from './variants';

vi.setConfig({ maxConcurrency: 2 });

function objcopy(elf, ...options) {
  const copy = join(folderWith(), 'myOS.elf');
  execFileSync('objcopy', [...options, elf, copy]);
  return copy;
}

async function expectRefused(args, message) {
  const { status, report, stderr } = await check(args);
  expect(stderr).toMatch(message);
  expect([status, report.ok, report.error.message]).toEqual([2, false, expect.stringMatching(message)]);
  return report;
}

test('a file that cannot be used says why', async () => {
  const elf = buildKernel();
  await expectRefused([join(folderWith(), 'none.elf')], /cannot read .*no such file/);
  await expectRefused([process.execPath], /is not a 32-bit x86|is larger than/);
  await expectRefused([join(dirname(elf), 'heap.o')], /is an object file/);
  await expectRefused([objcopy(elf, '--strip-all')], /is stripped/);
  await expectRefused([objcopy(elf, '-w', '-N', '*Partition*')], /has no allocator to check/);
  await expectRefused(
    [objcopy(elf, '-N', 'osStart', '-N', 'pMemInit')],
    /no symbol named osStart, pMemInit or first_thread/,
  );
  await expectRefused([elf, '--entry', 'kmain'], /has no symbol named kmain/);
  await expectRefused([elf, '--seed', 'x'], /--seed needs a whole number/);
  await expectRefused([elf, '-o', elf], /it is not a folder/);
  await expectRefused([buildKernel([['start.S', '.long -0x1BADB002', '.long 0']])], /no multiboot header/);
});

test('a missing function is an error, and the other allocator is still checked', async () => {
  const report = await expectRefused(
    [objcopy(buildKernel(), '-N', 'dPartitionInit')],
    /no symbol named dPartitionInit/,
  );
  expect(report.kernels[0].checked).toEqual(['eFPartition']);
});

test('without lines, osStart or a dPartition, what is there is checked', async () => {
  const faulty = buildKernel(FAULTY['a total size that leaves out the handle'].edits);
  const { status, report } = await check([
    objcopy(faulty, '--strip-debug', '-w', '-N', 'dPartition*', '-N', 'osStart'),
  ]);
  expect(report.findings[0].message).toMatch(/The write is at 0x[\da-f]+ \(eFPartitionInit\)/);
  expect(report.kernels[0].notes).toEqual([expect.stringContaining('no dPartition'), expect.stringContaining('-g')]);
  expect(status).toBe(1);
});

test('a project from another machine is matched with its sources, and an edit since the build is noted', async () => {
  const built = buildKernel(
    FAULTY['a total size that leaves out the handle'].edits,
    '-fdebug-prefix-map=$(CURDIR)=/mnt/q/lab4',
  );
  const folder = join(folderWith(), '实验 4');
  const elf = copyKernel(built, folder);
  utimesSync(elf, 1e9, 1e9);
  const { report } = await check([elf, '--lang', 'zh-cn']);
  expect(report.findings).toMatchObject([
    { kind: 'stray-write', file: join(folder, 'eFPartition.c'), message: expect.stringContaining('分区') },
  ]);
  expect(report.kernels[0].notes).toEqual([expect.stringContaining('make')]);
});

test('a check that runs out of time does not pass', async () => {
  const { status, stderr } = await command(['check', buildKernel(), '--timeout', '0.01']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('The time limit was reached')]);
});

describe('booting', () => {
  test.concurrent('a kernel that never reaches osStart', async () => {
    const elf = buildKernel([['start.S', '    call osStart', '9:  jmp 9b']]);
    await expectRefused([elf], new RegExp(`has not reached osStart .* start.S:${lineOf(elf, 'start.S', 'jmp 9b')}`));
  });

  test.concurrent('a kernel that crashes before it', async () => {
    const elf = buildKernel([['start.S', '    call osStart', '    push $0; push $0; lidt (%esp); ud2']]);
    await expectRefused([elf], /does not boot: a triple fault at start\.S/);
  });

  test.concurrent('a pMemInit that fails', async () => {
    const elf = buildKernel([['heap.c', '    pMemHandler = dP', '    __asm__("hlt"); pMemHandler = dP']]);
    await expectRefused([elf], /does not boot: pMemInit\(\) never returns: it halts the CPU at heap\.c/);
  });

  test.concurrent('an osStart that waits for ever is passed by', async () => {
    const { status, report } = await check([buildKernel(atStart('for (volatile int i = 1; i;);'))]);
    expect([status, report.kernels[0].notes]).toEqual([0, [expect.stringContaining('called pMemInit itself')]]);
  });
});
