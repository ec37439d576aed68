import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { check, expectReproduced } from './command';
import { labsOn } from './live-support';
import { buildKernel, lineOf } from './variants';

vi.setConfig({ maxConcurrency: 2 });

const heap = (text, replacement) => ['heap.c', text, replacement];
const INIT = 'pMemHandler = dPartitionInit(pMemStart, pMemSize);';
const init = (replacement) => heap(INIT, replacement);

/** The example in the form of the USTC course's kernel: at 1 MiB, without paging, with a probe and one heap above it. */
const WITH_PROBE = [
  ['kernel.ld', '. = 0x30000;', '. = 0x100000;'],
  ['osStart.c', '    pagingInit();\n', ''],
  heap(
    'void pMemInit(void)',
    `unsigned long pMemStart, pMemSize, kMemHandler;
static int holds(volatile unsigned short *word)
{
    unsigned short old = *word;
    *word = 0xAA55;
    int isThere = *word == 0xAA55;
    *word = old;
    return isThere;
}
void memTest(unsigned long start, unsigned long grain)
{
    pMemStart = start;
    for (pMemSize = 0; holds((void *)start + pMemSize); pMemSize += grain);
}
void pMemInit(void)`,
  ),
  heap(
    'pMemHandler = dPartitionInit(start, HEAP_END - start);',
    `memTest(0x100000, 0x1000);\n    pMemSize -= start - pMemStart;\n    pMemStart = start;\n    ${INIT}`,
  ),
];

const build = (edits) => buildKernel([...WITH_PROBE, ...edits], '-DallocatePhysicalPages=takeFrames');
const checkBoot = (elf) => check([elf, '--only', 'boot', '-o', join(dirname(elf), 'labs')]);

const LATE_HEAP = [
  init('kMemHandler = dPartitionInit(pMemStart, pMemSize);'),
  [
    'osStart.c',
    '    pMemInit();',
    `    pMemInit();
    extern unsigned long kMemHandler;
    pMemHandler = dPartitionAlloc(kMemHandler, 0x100000);
    dPartitionInit(pMemHandler, 0x100000);`,
  ],
];

describe('a sound boot gives no finding', () => {
  test.concurrent.for([
    ['one heap', [], []],
    [
      'a heap that is a block of another',
      [init(`${INIT} kMemHandler = dPartitionInit(malloc(0x10000), 0x10000);`)],
      [],
    ],
    ['a heap in an array', [init(`${INIT} static char room[512]; kMemHandler = dPartitionInit((long)room, 512);`)], []],
    ['a heap that is made after pMemInit', LATE_HEAP, []],
    ['1 MiB left out is advice', [init(INIT.replace('pMemSize', 'pMemSize - 0x100000'))], ['memory-unused']],
  ])('%s', async ([, edits, advice]) => {
    const { status, report } = await checkBoot(build(edits));
    expect(report.kernels[0]).toMatchObject({ checked: ['boot'], findings: [], notes: [] });
    expect([status, report.advice.map(({ kind }) => kind)]).toEqual([0, advice]);
  });
});

describe('a planted bug of the boot is found', () => {
  const withInit = (args) => [init(`pMemHandler = dPartitionInit(${args});`)];
  const second = (args) => [
    init(`pMemHandler = dPartitionInit(pMemStart, 0x400000);\nkMemHandler = dPartitionInit(${args});`),
  ];
  test.concurrent.for([
    ['a heap at 0', withInit('0, pMemSize'), 'heap-at-zero', 'dPartitionInit(0,'],
    ['a size that underflows', withInit('pMemStart, 0x1000 - pMemStart'), 'heap-outside-ram', '0x1000 - pMemStart'],
    ['a heap that ends past RAM', withInit('pMemStart, pMemSize + 16'), 'heap-outside-ram', 'pMemSize + 16'],
    ['a heap on the kernel', withInit('pMemStart - 0x1000, pMemSize'), 'heap-on-kernel', 'pMemStart - 0x1000'],
    ['a heap on the stack', [['start.S', '$stackTop', '$0x200000']], 'heap-on-kernel', INIT],
    ['heaps that overlap', second('0x400000, 0x400000'), 'heaps-overlap', 'kMemHandler = '],
    ['a heap inside another', second('0x400000, 0x1000'), 'heaps-overlap', 'kMemHandler = '],
    [
      'a probe that does not restore',
      [heap('    *word = old;\n', '    if (word > (unsigned short *)_end) return isThere;\n    *word = old;\n')],
      'probe-damages',
      'memTest',
    ],
    [
      'a probe that finds half',
      [heap('pMemSize += grain);', 'pMemSize += grain);\n    pMemSize /= 2;')],
      'probe-size',
      'memTest',
    ],
    ['code that is overwritten', [init(`${INIT} *(short *)eFPartitionFree = 0;`)], 'kernel-overwritten', 'pMemInit'],
    ['a malloc that is not written', [heap('dPartitionAlloc(pMemHandler, size)', '0')], 'malloc-fails', 'malloc'],
    ['a free that does nothing', [heap('dPartitionFree(pMemHandler, start)', '1')], 'free-fails', 'free'],
  ])('%s', async ([, edits, kind, at]) => {
    const elf = build(edits);
    const { status, report } = await checkBoot(elf);
    const place = /^\w+$/.test(at) ? { function: at } : { line: lineOf(elf, 'heap.c', at), exact: true };
    expect(report.findings).toMatchObject([{ allocator: 'boot', kind, ...place }]);
    expect(status).toBe(1);
    if (kind.endsWith('-fails')) await expectReproduced(report.findings[0].lab, elf);
  });
});

test('Walk functions that follow NULL on a full partition are found', async () => {
  const elf = build([
    [
      'dPartition.c',
      '    for (unsigned long hole',
      '    myPrintk("%x", emb(partition->firstFreeStart)->size);\n    for (unsigned long hole',
    ],
    [
      'eFPartition.c',
      '    for (unsigned long block',
      '    myPrintk("%x", eeb(partition->firstFree)->next_start);\n    for (unsigned long block',
    ],
  ]);
  const { report } = await checkBoot(elf);
  expect(report.findings).toMatchObject([
    { kind: 'null-read', line: lineOf(elf, 'dPartition.c', 'myPrintk("%x"') },
    { kind: 'null-read', line: lineOf(elf, 'eFPartition.c', 'myPrintk("%x"') },
  ]);
  for (const { lab } of report.findings) await expectReproduced(lab, elf);
});

test('a lab can use a heap that is made after pMemInit', async () => {
  const { run } = await labsOn(build(LATE_HEAP));
  expect(await run('let a = malloc(100)\nexpect a != NULL\nfree(a)')).toMatchObject({ errors: [], notes: [] });
});

test('a heap that boot never makes is not blamed on malloc', async () => {
  const elf = build([LATE_HEAP[0]]);
  const { status, report } = await checkBoot(elf);
  expect([status, report.kernels[0].notes]).toEqual([0, [expect.stringMatching(/pMemHandler is still 0.*--entry/)]]);
  await expect((await labsOn(elf)).run('malloc(100)')).rejects.toThrow(/pMemHandler is still 0.*--entry/);
});
