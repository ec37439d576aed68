import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, memoryLab, ROOT } from '../support/cli';
import { DPARTITION, lineOf, planted, runOn, targetFor } from './support';

const THREE = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x20)
dPartitionFree(dp, a)
`;

test("a lab gets the emulator's addresses, and the emulator serves what the source lacks", async () => {
  const target = await targetFor(planted(), { againstEmulator: true });
  const { problems, output } = await runOn(
    target,
    `${THREE}expect a == 0x105afc && holes(dp) == [[a - 4, 0x14], [b + 0x20, 0xc0]] && blocks(dp) == [[b, 0x20]]
    expect error "double-free" { dPartitionFree(dp, a) }
    expect error "overflow" { write8(b + 0x20, 0xc0) }
    expect eFPartitionAlloc(eFPartitionInit(malloc(eFPartitionTotalSize(8, 2)), 8, 2)) != NULL
    expect endOf(a - 4) == b - 4
    dPartitionWalkByAddr(dp)`,
  );
  expect(problems).toEqual([]);
  expect(output).toContain('EMB(start=0x105af8, size=0x14, nextStart=0x105b30)');
});

test.each([
  [
    '*link = rest;',
    'emb(dp + partition->size)->size = rest;',
    /writes to 0x105bf0 at @: that is past the end of its memory/,
  ],
  [
    'mergeWithNext(block);',
    'emb(endOf(block))->nextStart = 0;',
    /writes to 0x105b10 at @: that is inside 0x105b10 \(32 bytes, allocated at line 3\), which is still in use/,
  ],
])('a stray write in the place of %s stops on its line', async (from, to, message) => {
  const files = planted(from, to);
  const { problems } = await runOn(await targetFor(files), THREE);
  expect(problems).toHaveLength(1);
  expect(
    problems[0].replace(new RegExp(`dPartition\\.c:${lineOf(files['dPartition.c'], to)} \\(\\w+\\)`), '@'),
  ).toMatch(message);
});

test('the first call that differs from the emulator is named, and the views use the names of the source', async () => {
  const files = planted('#define ALIGN  8', '#define ALIGN  32');
  files['dPartition.c'] = files['dPartition.c'].replaceAll('nextStart', 'link2').replaceAll('EMB', 'Hole');
  const target = await targetFor(files, { againstEmulator: true });
  expect((await runOn(target, THREE)).problems).toEqual([
    'differs: dPartitionAlloc(0x105af0, 0x20) gives start + 0x30 on the kernel, but start + 0x20 on the emulator',
  ]);
  const { name, fields } = target.snapshot().allocators.at(-1).holeLayout;
  expect([name, ...fields.map((field) => field.name)]).toEqual(['Hole', 'size', 'link2']);
});

test("a kernel's own malloc gets its heap from pMemInit, whose probe finds the end of RAM", async () => {
  const target = await targetFor({
    'malloc.c':
      '#include "kernel.h"\nunsigned long malloc(unsigned long n) { dPartitionAlloc(pMemHandler, n); }\nunsigned long free(unsigned long p) { return dPartitionFree(pMemHandler, p); }',
    'boot.c': `#include "kernel.h"
      extern char _end[];
      unsigned long pMemHandler, top = 0x200000;
      void pMemInit(void) {
        for (; *(int *)top = 0x55, *(int *)top == 0x55; top += 0x100000) *(int *)top = 0;
        pMemHandler = dPartitionInit((unsigned long)_end, top - (unsigned long)_end);
      }`,
    ...planted(),
  });
  const lab =
    'test "one" { expect malloc(8) == 0x11000c }\ntest "two" { let p = malloc(8); expect p == 0x11000c; free(p); print(holes(heap())) }';
  expect(await runOn(target, lab)).toEqual({ problems: [], output: `[[${0x110008}, ${0x8000000 - 0x110008}]]\n` });
  expect(target.snapshot().allocators.map(({ site }) => site.name)).toEqual(['pMemHandler']);
});

test('a heap that the boot makes after pMemInit is not taken for a bug, and the lab can make it', async () => {
  const target = await targetFor({
    'malloc.c': `#include "kernel.h"
      unsigned long userHandle;
      void pMemInit(void) {}
      void makeHeap(void) { userHandle = dPartitionInit(0x200000, 0x1000); }
      unsigned long malloc(unsigned long n) { return dPartitionAlloc(userHandle, n); }`,
    ...planted(),
  });
  expect((await runOn(target, 'malloc(8)')).problems).toEqual([
    expect.stringMatching(/not be a bug.*still 0: userHandle/),
  ]);
  expect((await runOn(target, 'makeHeap()\nexpect malloc(8) == 0x20000c')).problems).toEqual([]);
});

const OWN = {
  'bump.c':
    '#include <string.h>\nstatic char pool[64];\nstatic int used;\nvoid *take(int n) { used += n; return pool + used - n; }\nint below(const char *s) { return -(int)strlen(s); }',
  'bump.memlab':
    '// @source bump.c\ntest "a" { let p = take(8); expect take(n: 1) == p + 8; write8(p, 1) }\ntest "b" { expect below("abc") == -3 }',
  'bad.c': 'int f(void) {\n  return x\n}',
};

test("a teacher's lab names its source, and calls any function of it", () => {
  const cwd = folderWith(OWN);
  expect(memoryLab(['test', 'bump.memlab'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2 passed, 0 failed'),
  });
  expect(memoryLab(['run', 'bump.memlab'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(memoryLab(['run', '-', '--source', 'bump.c'], { cwd, input: 'take(1, 2)' })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^<stdin>:1:9: error/),
  });
});

test('a compile error has its place, and exits 2', () => {
  const { status, stderr, stdout } = memoryLab(['run', 'bad.c', '--json'], { cwd: folderWith(OWN) });
  expect([status, stderr.split('\n')[0]]).toEqual([2, "bad.c:2:10: error: use of undeclared identifier 'x'"]);
  expect(JSON.parse(stdout).error).toMatchObject({ file: 'bad.c', line: 2, column: 10 });
});

test('run, compare and report take a trace or the workload on the source', () => {
  const trace = join(ROOT, 'examples', 'traces', 'growing-buffer.rep');
  const json = (...args) => JSON.parse(memoryLab([...args, '--json']).stdout);
  const [own, first] = json('compare', trace, '--source', DPARTITION).results;
  expect(own).toEqual({ ...first, fit: 'source', source: 'dPartition.c', visited: undefined });
  expect(json('run', trace, '--source', DPARTITION, '--against-emulator')).toMatchObject({
    ok: true,
    failed: 0,
    highWater: first.highWater,
  });
  expect(json('report', DPARTITION, '-o', join(folderWith(), 'a.html'))).toMatchObject({ ok: true, calls: 13 });
});
