import { describe, expect, test } from 'vitest';
import { AS_METHODS, diskImageOf, labsOn } from './live-support';
import { atStart, buildKernel, FAULTY, inFree, lineOf, SOUND } from './variants';

const ARENA = 'let arena = malloc(0x200)\nlet dp = dPartitionInit(arena, 0x200)\n';
const THREE = `${ARENA}let a = dPartitionAlloc(dp, 0x10)\nlet b = dPartitionAlloc(dp, 0x20)\nlet c = dPartitionAlloc(dp, 0x30)\n`;

test("a lab's calls reach the kernel's functions and memory", async () => {
  const { run, target } = await labsOn(buildKernel());
  const { errors, notes, output } = await run(`${THREE}
    expect arena == heap() + 12 && a == arena + 12 && b == a + 0x14
    expect dPartitionFree(dp, b) == 1
    expect holes(dp) == [[b - 4, 0x24], [c + 0x30, 0x200 - 0x74]]
    expect blocks(dp) == [[a, 0x10], [c, 0x30]] && stats(dp).used == 0x40
    dPartitionWalkByAddr(dp)
    memset(c, 0x5a, 0x30); write32(a, 0x11223344); write8(a + 4, -1); write16(a + 6, 0xabcd)
    memcpy(c + 1, a, 8); memcpy(c + 2, c + 1, 8); memcpy(c, c + 1, 2)
    expect [read32(c), read16(c + 8), read8(c + 6), read8(c + 10)] == [0x33444444, 0xabcd, 0xff, 0x5a]
    expect dPartitionAlloc(dp, 0x190) == NULL && lastError() == "out-of-memory"
    let size = eFPartitionTotalSize(31, 2)
    let tasks = eFPartitionInit(malloc(size), 31, 2)
    let first = eFPartitionAlloc(tasks)
    expect size == 76 && first == tasks + 12 && holes(tasks) == [[first + 32, 32]]
    expect len(leaks()) == 5`);
  expect(errors).toEqual([]);
  expect(notes).toEqual([expect.stringMatching(/returned NULL for 0x190 bytes; 0x1b0 are free.* 0x18c$/)]);
  expect(output).toMatch(
    /^dPartition\(start=0x\w+, size=0x200, .*\nEMB\(start=0x\w+, size=0x24, .*\nEMB.*nextStart=0x0\)\nleak/,
  );

  const { kernel, allocators, notes: unknown } = await target.snapshot();
  const [heap, dp, tasks] = allocators;
  expect([kernel, unknown]).toEqual(['real', []]);
  expect(allocators.map(({ site, parent }) => [site.name, parent])).toEqual([
    ['pMemHandler', undefined],
    ['dp', heap.id],
    ['tasks', heap.id],
  ]);
  expect(dp.handle.values).toEqual([0x200, dp.start + 0x1c]);
  expect(dp.blocks.map(({ site, start, end }) => [site.name, site.line, end - start])).toEqual([
    ['a', 3, 0x14],
    ['c', 5, 0x34],
  ]);
  expect(tasks.handle.values).toEqual([2, 32, tasks.start + 44]);
});

test("a lab's own misuse is reported as on the emulator, and a refused call never reaches the kernel", async () => {
  const { run } = await labsOn(buildKernel(inFree('myPrintk("free\\n");')));
  const { errors, output } = await run(`${THREE}dPartitionFree(dp, b)
    expect error "double-free" { dPartitionFree(dp, b) }
    expect error "invalid-free" { dPartitionFree(dp, a + 4) }
    expect error "invalid-free" { free(a) }
    expect error "invalid-argument" { dPartitionAlloc(dp + 4, 8) }
    expect error "invalid-argument" { eFPartitionAlloc(dp) }
    expect error "invalid-argument" { dPartitionAlloc(dp, 0) }
    expect error "invalid-argument" { dPartitionAlloc(dp, 4G) }
    expect error "invalid-argument" { dPartitionInit(c, 0x100) }
    expect error "invalid-argument" { dPartitionInit(64M, 8) }
    expect error "invalid-argument" { dPartitionInit(127M, 2M) }
    expect error "page-fault" { read32(128M - 2) }
    expect error "use-after-free" { read8(b + 8) }
    expect error "overflow" { memset(a, 0xee, 0x18) }
    expect error "corrupt-chain" { holes(dp) }
    expect free(NULL) == 1`);
  expect({ errors, output }).toEqual({ errors: [], output: 'free\n' });
});

test('what the kernel lacks or decides for itself is refused, and what matches is accepted', async () => {
  const { run } = await labsOn(buildKernel(SOUND['a header of 8 bytes']));
  const refusals = {
    'realloc(malloc(8), 16)': 'has no function named realloc',
    'buddyInit(64)': 'buddyInit exists only on the emulator',
    'shell("help")': 'shell exists only on the emulator',
    'dPartitionInit(64M, 256, fit: "best")': 'fit: "best" cannot be set: this kernel has fit: "first"',
    'dPartitionInit(64M, 256, align: 4)': 'this kernel has align: 8',
    'dPartitionInit(64M, 256, layout: "table")': 'layout: "table" cannot be set on a real kernel',
    'eFPartitionTotalSize(8, 2, layout: "flags")': 'layout: "flags" cannot be set',
    'boot(ram: 64M)': 'this kernel has ram: 0x8000000',
    'boot(kernel: "paged", frames: 3)': 'frames: 3 cannot be set',
    'memset(0x9d000, 0, 16)': 'Memory Lab needs the memory from 0x97000',
  };
  for (const [lab, message] of Object.entries(refusals)) await expect(run(lab), lab).rejects.toThrow(message);
  const lab = 'boot(ram: 128M)\nexpect dPartitionAlloc(dPartitionInit(64M, 256, header: 8), 1) == 64M + 16';
  expect((await run(lab)).errors).toEqual([]);
});

describe('the layout is learnt', () => {
  const LAYOUTS = {
    ...SOUND,
    'a handle that rounds what the blocks do not': [
      [
        'eFPartition.c',
        '    eeb(block)->next_start = 0;',
        '    eeb(block)->next_start = 0;\n    partition->perSize += perSize & 8 && perSize < 16 ? 4 : 0;',
      ],
      ['eFPartition.c', 'offset % partition->perSize != 0 || ', ''],
    ],
    'fields in another order': [
      [
        'dPartition.c',
        '    unsigned long size;\n    unsigned long firstFreeStart;',
        '    unsigned long firstFreeStart, magic, size;',
      ],
      [
        'eFPartition.c',
        '    unsigned long totalN;\n    unsigned long perSize;\n    unsigned long firstFree;',
        '    unsigned long firstFree, perSize, totalN;',
      ],
    ],
  };
  const names = Object.keys(LAYOUTS).filter((name) => !/example|key|header of 8/.test(name));
  test.for(names)('%s', async (name) => {
    const { run, target } = await labsOn(buildKernel(LAYOUTS[name]));
    const { errors } = await run(`${THREE}let d = dPartitionAlloc(dp, 0x11)
      dPartitionFree(dp, a); dPartitionFree(dp, c)
      let fixed = eFPartitionInit(malloc(eFPartitionTotalSize(8, 4)), 8, 4)
      let one = eFPartitionAlloc(fixed); let two = eFPartitionAlloc(fixed); let three = eFPartitionAlloc(fixed)
      eFPartitionFree(fixed, one); eFPartitionFree(fixed, three)`);
    const { allocators, notes } = await target.snapshot();
    expect([errors, notes, allocators.length]).toEqual([[], [], 3]);
    for (const { holes, blocks, damage, start, size, statistics } of allocators) {
      // Holes and blocks fill the partition from its handle to its end.
      const pieces = [
        ...holes.map((hole) => [hole.start, hole.start + hole.size]),
        ...blocks.map((block) => [block.start, block.end]),
      ].sort(([a], [b]) => a - b);
      expect(damage).toBeUndefined();
      expect(pieces.map(([, end]) => end)).toEqual([...pieces.slice(1).map(([from]) => from), start + size]);
      expect(statistics.free + statistics.used + statistics.internal + statistics.overhead).toBe(size);
    }
    expect(allocators.map(({ holes }) => holes.length)).toEqual([1, 3, 3]);
  });

  test('or else the notes say so, and the lab runs all the same', async () => {
    const { run, target } = await labsOn(
      buildKernel([
        ['dPartition.c', 'partition->size = totalSize;', 'partition->size = ~0ul;'],
        ['dPartition.c', ' || block >= dp + partition->size', ''],
      ]),
    );
    await expect(run(`${THREE}dPartitionFree(dp, b)\nholes(dp)`)).rejects.toThrow('could not find out');
    const { allocators, notes } = await target.snapshot();
    expect(notes).toEqual([expect.stringContaining("could not find out the layout of this kernel's dPartition")]);
    expect(allocators[1]).toMatchObject({ holes: [], blocks: [{ site: { name: 'a' } }, { site: { name: 'c' } }] });
  });
});

test.for([
  ['while (start);', 'hang: dPartitionFree\\(.*\\) never returns: it loops at'],
  ['__asm__("ud2");', 'cpu-fault: dPartitionFree\\(.*\\) causes a CPU fault at'],
  ['static long long none; __asm__("lidt %0; ud2" : : "m"(none));', 'cpu-fault: .* triple fault at'],
])('%s ends the test with both lines, and the next test gets a new machine', async ([statement, message]) => {
  const elf = buildKernel(inFree(statement));
  const { run } = await labsOn(elf);
  const { errors, output } = await run(`${THREE}test "frees" {\ndPartitionFree(dp, a); print("unreached") }
    test "does not" { expect len(blocks(heap())) == 1 && read32(heap() + 4) == arena + 0x200; print("fresh") }`);
  expect(errors).toEqual([
    expect.stringMatching(`^7 ${message} dPartition.c:${lineOf(elf, 'dPartition.c', statement)} `),
  ]);
  expect(output).toBe('fresh\n');
});

test('a block that overlaps a live one is a memory error', async () => {
  const { run } = await labsOn(buildKernel(FAULTY['the same address twice'].edits));
  const { errors } = await run(`${ARENA}dPartitionAlloc(dp, 0x1f0)\ndPartitionAlloc(dp, 0x1f0)`);
  expect(errors).toEqual([expect.stringMatching(/^4 corrupt-chain: .* which overlap .*allocated at line 3/)]);
});

test('a Walk that prints only on the screen is read from there', async () => {
  const toScreen = `static int at; if (c == '\\n') at += 80 - at % 80; else ((short *)0xB8000)[at++] = 0x700 | c; return;`;
  const { run } = await labsOn(buildKernel([['serial.c', "    if (c == '\\n')\n", `    ${toScreen}\n    if (0)\n`]]));
  const { output } = await run('let dp = dPartitionInit(64M, 256)\ndPartitionWalkByAddr(dp); dPartitionWalkByAddr(dp)');
  const walk =
    'dPartition(start=0x4000000, size=0x100, firstFreeStart=0x4000008)\nEMB(start=0x4000008, size=0xf8, nextStart=0x0)\n';
  expect(output).toBe(walk + walk);
});

test('a kernel without a heap, or whose pMemInit crashes, still serves partitions', async () => {
  const partition = 'expect dPartitionAlloc(dPartitionInit(64M, 256), 8) == 64M + 12\n';
  const without = await labsOn(buildKernel([], '-Dmalloc=take -DpMemHandler=mine'));
  await expect(without.run(`${partition}malloc(8)`)).rejects.toThrow('has no function named malloc');
  await expect(without.run('heap()')).rejects.toThrow('has no heap handle');
  const crashing = await labsOn(
    buildKernel([['heap.c', '    pMemHandler =', '    __asm__("ud2");\n    pMemHandler =']]),
  );
  expect((await crashing.run(`${partition}malloc(8)`)).errors).toEqual([
    expect.stringMatching(/^2 cpu-fault: pMemInit\(\) .* heap.c:\d+/),
  ]);
});

test("paging goes through the kernel's functions and the real MMU, 4 MiB pages included", async () => {
  const withPse = atStart('__asm__("mov $0x10, %%eax; mov %%eax, %%cr4" : : : "eax");');
  const { run, target } = await labsOn(buildKernel(withPse));
  const { errors } = await run(`boot(kernel: "paged", ram: 133038080)
    let pages = allocatePages(KERNEL, 3)
    expect pages == 0xc0100000 && vaddr2paddr(pages + 5) == 0x200005 && pte(pages) == 0x200007
    read8(pages); write32(pages + 4K, 7)
    expect [pte(pages), pte(pages + 4K), read32(toPTE(pages + 8K))] == [0x200027, 0x201067, 0x202007]
    write32(toPTE(pages), 0x200005); invlpg(pages)
    expect error "page-fault" { write8(pages, 1) }
    releasePages(KERNEL, pages + 8K, 1)
    expect error "page-fault" { read8(pages + 8K) }
    expect error "double-free" { releasePages(KERNEL, pages + 4K, 2) }
    expect error "invalid-free" { releasePages(USER, pages, 1) }
    expect holes(pool("kernel")) == [[0x202000, 15982 * 4K]] && allocatePhysicalPages(USER, 2) == 0x4070000
    let inner = dPartitionInit(pages + 4K, 4K)
    write32(toPDE(1G), 0x87); flushTlb()
    expect read32(1G + 0x201000) == 4K && pde(1G) == 0xa7`);
  expect(errors).toEqual([]);
  const { pageTables, pools, allocators } = await target.snapshot();
  expect(pageTables.cr3).toBe(0x100000);
  expect(pageTables.directory.map(({ index, table }) => [index, table?.length])).toEqual([
    [0, 1024],
    [256, undefined],
    [768, 1024],
    [1023, 1024],
  ]);
  expect(pools.map(({ id, runs }) => [id, runs[0].used && runs[0].count])).toEqual([
    ['kernel', 2],
    ['user', 2],
    ['kernelVirtual', 2],
    ['userVirtual', false],
  ]);
  expect(allocators.at(-1)).toMatchObject({ parent: 'kernelVirtual', holes: [{ start: 0xc0101008 }] });
  await expect(run('boot()\nallocatePages(KERNEL, 1)')).rejects.toThrow('boot(kernel: "paged")');
});

test("a disk image's MemoryManager is called with its `this`", async () => {
  const elf = buildKernel(AS_METHODS.edits, AS_METHODS.cflags);
  const { run } = await labsOn(elf, { image: diskImageOf(elf), againstEmulator: true });
  const { errors, results } = await run(`boot(kernel: "paged")
    let pages = allocatePages(KERNEL, 4)
    releasePages(KERNEL, pages, 2)
    expect blocks(pool("kernelVirtual")) == [[pages + 8K, 8K]] && pte(pages) == 0 && pte(pages + 8K) == 0x202007`);
  expect({ errors, results }).toEqual({ errors: [], results: [1, 0xc0100000, 1] });
});

describe('against the emulator', () => {
  const differences = async (edits, lab) =>
    (await (await labsOn(buildKernel(edits), { againstEmulator: true })).run(lab)).errors;

  test('the first result that differs ends the run, with both offsets', async () => {
    const lab = `${THREE}dPartitionFree(dp, a); dPartitionFree(dp, b)\ndPartitionAlloc(dp, 0x28)\nexpect false`;
    expect(await differences(FAULTY['no merge with the hole before'].edits, lab)).toEqual([
      expect.stringMatching(
        /^7 differs: dPartitionAlloc\(.*, 0x28\) gives start \+ 0x78 on the kernel, but start \+ 0xc on the emulator$/,
      ),
    ]);
  });

  test("another header differs, until the lab names it; the handle's value and free's result do not", async () => {
    const edits = [
      ...SOUND['a header of 8 bytes'],
      ...SOUND['an Init that returns start + 8'],
      ['dPartition.c', '    return 1;', '    return 0;'],
    ];
    const { run } = await labsOn(buildKernel(edits), { againstEmulator: true });
    expect((await run(THREE)).errors).toEqual([expect.stringMatching(/^3 differs: .* start \+ 0x10 on the kernel/)]);
    const named = THREE.replace('arena, 0x200', 'arena, 0x200, header: 8');
    expect((await run(`${named}expect dPartitionFree(dp, b) == 1 && dp == arena + 8\nholes(dp)`)).errors).toEqual([]);
  });

  test('sizes, refusals and page table entries are compared too', async () => {
    const { run } = await labsOn(
      buildKernel([
        ...FAULTY['a total size that leaves out the handle'].edits,
        ['dPartition.c', 'size > partition->size', 'size > 0x1000'],
        ['paging.c', 'WORD(toPTE(page)) = frame | FLAGS', 'WORD(toPTE(page)) = frame | 3'],
      ]),
      { againstEmulator: true },
    );
    const first = async (lab) => (await run(lab)).errors[0];
    expect(await first('eFPartitionTotalSize(8, 2)')).toMatch('0x10 on the kernel, but 0x1c');
    expect(await first('malloc(8K)')).toMatch('NULL on the kernel, but start + 0xc');
    expect(await first('boot(kernel: "paged")\npte(allocatePages(USER, 1))')).toMatch(
      '0x4070003 on the kernel, but 0x4070007',
    );
  });
});
