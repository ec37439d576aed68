import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { folderWith } from '../support/cli';
import { check, command, expectReproduced } from './command';
import { atStart, buildKernel, FAULTY, inFree, lineOf, SOUND } from './variants';

vi.setConfig({ maxConcurrency: 2 });

describe('a sound kernel gives no finding', () => {
  test.concurrent.for(Object.entries(SOUND))('%s', async ([, edits]) => {
    const { status, report } = await check([buildKernel(edits)]);
    expect(report).toMatchObject({ ok: true, findings: [] });
    expect(report.kernels[0]).toMatchObject({ checked: ['dPartition', 'eFPartition'], notes: [] });
    expect(status).toBe(0);
  });
});

describe('a planted bug is found, once', () => {
  test.concurrent.for(Object.entries(FAULTY))('%s', async ([, { edits, allocator, kinds, at }]) => {
    const elf = buildKernel(edits);
    const { status, report } = await check([elf, '-o', join(dirname(elf), 'labs')]);
    expect(status).toBe(1);
    expect(report.findings).toMatchObject([{ allocator, kind: expect.toBeOneOf(kinds) }]);
    const [{ calls, file, line, exact, lab }] = report.findings;
    expect(calls.length).toBeLessThanOrEqual(10);
    expect(file).toBe(join(dirname(elf), '..', `${allocator}.c`));
    if (at) expect({ line, exact }).toEqual({ line: lineOf(elf, `${allocator}.c`, at), exact: true });
    await expectReproduced(lab, elf);
  });
});

describe('a call that does not come back is named with its line', () => {
  test.concurrent.for([
    ['__asm__("hlt");', 'hang', /halts the CPU at dPartition\.c:\d+/],
    ['__asm__("ud2");', 'cpu-fault', /an invalid instruction/],
    ['__asm__("push $0; push $0; lidt (%esp); ud2");', 'cpu-fault', /triple fault at dPartition\.c:\d+/],
    ['dPartitionFreeFirstFit(dp, start); //', 'cpu-fault', /overflows the stack/],
  ])('%s', async ([statement, kind, message]) => {
    const elf = buildKernel(inFree(statement));
    const { report } = await check([elf]);
    expect(report.findings).toMatchObject([
      { kind, message: expect.stringMatching(message), function: 'dPartitionFreeFirstFit' },
    ]);
    if (statement.includes('asm')) expect(report.findings[0].line).toBe(lineOf(elf, 'dPartition.c', statement));
  });
});

test('separate bugs are separate findings, with advice apart', async () => {
  const names = [
    'a request near the size of the arena writes past its end',
    'a local that is never set',
    'an (n+1)th fixed block',
    'a fixed free that drops the rest of the chain',
  ];
  const unrounded = ['eFPartition.c', '(perSize + 3) / 4 * 4', 'perSize'];
  const elf = buildKernel([...names.flatMap((name) => FAULTY[name].edits), unrounded]);
  const folder = folderWith();
  const { status, stdout } = await command(['check', elf, '--only', 'partitions', '-o', folder, '--timeout', '0']);
  expect([...stdout.matchAll(/: ((?:error|advice) [\w-]+):/g)].map((match) => match[1])).toEqual([
    'error stray-write',
    'error capacity-lost',
    'error too-many-blocks',
    'error too-few-blocks',
    'advice unaligned',
  ]);
  expect(stdout).toContain('look for a local variable that is used before it is set');
  expect(stdout).toContain(`dPartition.c:${lineOf(elf, 'dPartition.c', 'emb(before)->nextStart = block')} `);
  expect(stdout).toMatch(/let a = dPartitionAlloc\(dp, \d+\) +\/\/ arena \+ 12/);
  expect(readdirSync(folder)).toHaveLength(4);
  expect(status).toBe(1);
});

test('advice alone fails no check, with globals, printing, sti and -O2 in the allocator', async () => {
  const elf = buildKernel(
    [
      ['dPartition.c', ' || size > partition->size', ''],
      ['dPartition.c', 'totalSize <= sizeof(dPartition) + sizeof(EMB)', '0'],
      // It would run out, were the kernel's variables not restored for each sequence.
      [
        'dPartition.c',
        '    partition->size = totalSize;',
        '    static int n; if (++n > 3) return 0; partition->size = totalSize;',
      ],
      ...inFree('myPrintk("free %x\\n", start); __asm__("sti");'),
    ],
    '-O2 -gdwarf-4',
  );
  const { status, report } = await check([elf]);
  expect(report.advice.map(({ kind }) => kind)).toEqual(['huge-request', 'tiny-arena']);
  expect([status, report.findings]).toEqual([0, []]);
});

test('a kernel that turns paging on first is checked in low memory', async () => {
  const { report } = await check([buildKernel([...atStart('pagingInit();'), ...FAULTY['a hang in free'].edits])]);
  expect(report.findings).toMatchObject([{ kind: 'hang' }]);
});

test('functions that are not written yet are findings, and their labs reproduce them', async () => {
  const elf = buildKernel([
    ['dPartition.c', 'size == 0 ||', '1 ||'],
    ['eFPartition.c', 'perSize == 0 ||', '1 ||'],
  ]);
  const { report } = await check([elf, '-o', folderWith()]);
  expect(report.findings.map(({ kind }) => kind)).toEqual(['request-refused', 'init-refused']);
  for (const { lab } of report.findings) await expectReproduced(lab, elf);
});

test('a seed gives the same check every time, and another seed other calls', async () => {
  const elf = buildKernel(FAULTY['a merge loses a header'].edits);
  const [first, again, other] = await Promise.all(['7', '7', '8'].map((seed) => check([elf, '--seed', seed])));
  expect(again.report).toEqual(first.report);
  expect(other.report.kernels[0].callCount).not.toBe(first.report.kernels[0].callCount);
});

test('a class is checked in one call, and a broken kernel stops nothing', async () => {
  const bytes = (edits) => readFileSync(buildKernel(edits));
  const folder = folderWith({
    'class/a, 张 <1>/output/myOS.elf': bytes(FAULTY['a write through NULL'].edits),
    'class/b/output/myOS.elf': 'not a kernel',
    'class/c/output/myOS.elf': bytes([]),
  });
  const args = ['check', 'class', '--only', 'partitions', '-o', 'labs', '--junit', 'out.xml', '--timeout', '0'];
  const { status, stdout, stderr } = await command(args, { cwd: folder });
  expect(stderr).toContain('class/b/output/myOS.elf is not an ELF file');
  expect(stdout).toMatch(/a, 张 <1>\/output\/myOS\.elf +null-write +no bug found/);
  expect(stdout).toMatch(/b\/output\/myOS\.elf +not checked +not checked/);
  expect(stdout).toContain('3 kernels: 1 passed, 1 with bugs, 1 could not be checked');
  expect(readdirSync(join(folder, 'labs'))).toEqual(['a_张_1_-dPartition-null-write.memlab']);
  const xml = readFileSync(join(folder, 'out.xml'), 'utf8');
  expect(xml).toContain('tests="5" failures="1" errors="1"');
  expect(xml).toContain('张 &lt;1&gt;');
  expect(status).toBe(2);
});
