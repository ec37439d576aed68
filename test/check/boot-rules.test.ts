import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/input-error';
import { bootCheck } from '../../src/check/boot';
import { accessTo, checkMachine, fakeCode, kindsOf, soundFunctions } from './fake-machine';

const MiB = 0x100000;
const RAM = 10 * MiB;
const KERNEL = { start: MiB, size: MiB };
/** All the RAM above the kernel. */
const HEAP = [2 * MiB, 8 * MiB];
const ROOM = { start: 0x1000, size: 0x4000 };
const P_MEM_SIZE = 0x100;

/** A malloc and a free that are correct on one heap. */
function heapFunctions(start, size, prefix = '') {
  const { dPartitionInit, dPartitionAlloc, dPartitionFree } = soundFunctions();
  dPartitionInit(start, size);
  return {
    [`${prefix}malloc`]: (bytes) => dPartitionAlloc(0, bytes),
    [`${prefix}free`]: (at) => dPartitionFree(0, at),
  };
}

/**
 * Checks a kernel whose boot has made `heaps`, each as [start, size]. Heap number n is made at line n + 1.
 * `change(correct, memory)` gives the functions that differ from the correct ones. An earlier check has found bugs in
 * the `faulty` allocators, and the functions in `parameters` are declared with that many parameters.
 */
async function boot({ heaps = [HEAP], change, variables = [], faulty = [], parameters = {}, ...machineParts } = {}) {
  const memory = Buffer.alloc(ROOM.start + ROOM.size);
  const correct = {
    ...soundFunctions(),
    ...heapFunctions(...(heaps[0] ?? HEAP)),
    pMemInit() {},
    memTest: (start) => void memory.writeUInt32LE(RAM - start, P_MEM_SIZE),
    dPartitionWalkByAddr() {},
    eFPartitionWalkByAddr() {},
  };
  const { file, call } = fakeCode({ ...correct, ...change?.(correct, memory) }, [
    { name: 'pMemSize', address: P_MEM_SIZE, size: 4, isCode: false },
    ...variables,
  ]);
  file.debugInfo.functionAt = (address) => {
    const count = parameters[file.functionAt(address)?.name];
    return count && { parameters: Array(count).fill({ type: { kind: 'pointer' } }) };
  };
  const machine = {
    file,
    call,
    ...accessTo(memory),
    ram: RAM,
    room: ROOM,
    loaded: [KERNEL],
    lessons: {},
    heaps: heaps.map(([start, size], index) => ({ start, size, site: { line: index + 1 } })),
    pageDirectory() {},
    restore() {},
    firstChangedCode() {},
    callWatchingReads: (address, args) => call(address, args),
    ...machineParts,
  };
  const earlier = {
    weight: 1,
    isIn: () => true,
    check: ({ report }) => faulty.forEach((allocator) => report.addFinding({ allocator })),
  };
  const report = await checkMachine(machine, { labs: [earlier, bootCheck], saveLab: (_finding, text) => text });
  return { ...report, findings: report.findings.slice(faulty.length) };
}

const replacing = (functions) => ({ change: () => functions });
const NO_MALLOC = replacing({ malloc: undefined });
const NULL_MALLOC = replacing({ malloc: () => 0 });
const placed = (...heaps) => ({ heaps, ...NO_MALLOC });
const array = (size, isCode = false) => ({ variables: [{ name: 'arena', address: MiB, size, isCode }] });
const says = (text, more) => ({ message: expect.stringContaining(text), ...more });
const labEnds = (line) => expect.stringMatching(new RegExp(`\n${line.replace(/[(){}+|]/g, '\\$&')}\n$`));

/** malloc returns these addresses first, and then NULL. */
const mallocGives = (...addresses) => ({
  change() {
    const left = [...addresses];
    return { malloc: () => left.shift() ?? 0 };
  },
});
const probeFinds = (bytes, heapSize) => ({
  heaps: [[2 * MiB, heapSize]],
  change: (_, memory) => ({ memTest: () => void memory.writeUInt32LE(bytes, P_MEM_SIZE) }),
});
const probeLeaves = (offset, byte) => ({
  change: (_, memory) => ({ memTest: () => void (memory[ROOM.start + offset] = byte) }),
});
/** The Walk function ends in this way if the partition is full. */
const fullWalk = (kind, ending, more) => ({
  change: (correct) => ({
    [`${kind}WalkByAddr`]: (handle) => (correct[`${kind}Alloc`](handle, 1) === 0 ? ending : 0),
    ...more?.(correct),
  }),
});
const READS_NULL = { kind: 'watch' };
const HANGS = { kind: 'hang' };
/** A dPartition that has room for `count` blocks, whatever their size. */
const walkAfterBlocks = (count) => ({
  change() {
    let left = count;
    return { dPartitionAlloc: () => (left-- > 0 ? ROOM.start + 4 * left : 0), dPartitionWalkByAddr: () => READS_NULL };
  },
});
const INNER = [9 * MiB, 0x100];

/**
 * For each kind, the `faults` that break that rule by as little as they can, and what is still `allowed`.
 * A fault is a name, a kernel, and the details of its finding.
 */
const RULES = {
  'heap-at-zero': {
    faults: [['address 0', placed([0, 0x1000]), says('dPartitionInit(0x0, 0x1000)', { line: 1, exact: true })]],
    allowed: [['address 4', placed([4, 0x1000])]],
  },
  'heap-outside-ram': {
    faults: [
      ['one byte past the end', placed([2 * MiB, 8 * MiB + 1]), says('ends at 0xa00001')],
      ['a negative size', placed([2 * MiB, 2 ** 32 - 8]), says('a size of -8:')],
      ['the most negative size', placed([2 * MiB, 2 ** 31]), says('below zero')],
      ['the first byte of the video memory', placed([0x90000, 0x10001]), says('video memory')],
      ['the last byte of the BIOS', placed([MiB - 1, 1]), says('video memory')],
      ['a heap that overlaps only such a heap', placed([3 * MiB, 8 * MiB], [2 * MiB, 2 * MiB]), { line: 1 }],
      ['malloc is not tried on it', { heaps: [[2 * MiB, 9 * MiB]], ...NULL_MALLOC }],
    ],
    allowed: [
      ['up to the last byte', {}],
      ['up to the video memory', placed([0x90000, 0x10000])],
      ['a heap that a later one replaces', placed([2 * MiB, 9 * MiB], HEAP)],
    ],
  },
  'heap-on-kernel': {
    faults: [
      ['its last byte', placed([2 * MiB - 1, MiB]), says('from 0x100000 to 0x200000')],
      ['one byte more than an array', { ...placed([MiB, 0x1001]), ...array(0x1000) }],
      ['inside a function', { ...placed([MiB, 0x1000]), ...array(0x1000, true) }],
      ['the stack', { lessons: { stack: RAM - 1 } }, says('stack, which is at 0x9fffff')],
    ],
    allowed: [
      ['an array of the kernel', { ...placed([MiB, 0x1000]), ...array(0x1000) }],
      ['a stack just above the heap', { lessons: { stack: RAM } }],
      ['a stack just below the heap', { lessons: { stack: 2 * MiB - 4 } }],
    ],
  },
  'heaps-overlap': {
    faults: [
      ['by one byte', placed([3 * MiB, 7 * MiB], [2 * MiB, MiB + 1]), says('from 0x300000 to 0xa00000', { line: 2 })],
      ['a later heap around an earlier one', placed([3 * MiB, MiB], HEAP), { line: 2 }],
      [
        'malloc gives out a heap inside its own',
        { heaps: [HEAP, INNER] },
        says('not allocated from it', { line: 2, exact: true }),
      ],
      [
        'only a small request reaches the inner heap',
        {
          heaps: [
            [2 * MiB, 0x1080],
            [2 * MiB + 0x1040, 0x40],
            [2 * MiB + 0x1080, 8 * MiB - 0x1080],
          ],
        },
        { line: 2 },
      ],
    ],
    allowed: [
      ['heaps that touch', placed([2 * MiB, MiB], [3 * MiB, 7 * MiB])],
      [
        'an inner heap that malloc never gives out',
        { heaps: [HEAP, INNER], change: () => heapFunctions(2 * MiB, 7 * MiB) },
      ],
    ],
  },
  'kernel-overwritten': {
    faults: [
      [
        'a function',
        { firstChangedCode: () => 1 },
        says('at 0x1 in dPartitionInit', { function: 'pMemInit', exact: false }),
      ],
      [
        'no such code is run',
        { firstChangedCode: () => 1, ...replacing({ malloc: () => 0, dPartitionWalkByAddr: () => HANGS }) },
      ],
    ],
    allowed: [],
  },
  'probe-damages': {
    faults: [
      [
        'the first byte',
        probeLeaves(0, 0),
        says('byte 0x0 of a grain', { function: 'memTest', calls: ['memTest(0x100000, 0x1000)'] }),
      ],
      ['the last byte of the third grain', probeLeaves(0x2fff, 0x55), says('byte 0xfff of a grain')],
      [
        'two bytes that change places',
        { change: (_, memory) => ({ memTest: () => void memory.subarray(ROOM.start, ROOM.start + 2).reverse() }) },
      ],
    ],
    allowed: [
      ['a memTest with other parameters is not called', { ...probeLeaves(0, 0), parameters: { memTest: 1 } }],
      ['no memTest', replacing({ memTest: undefined })],
    ],
  },
  'probe-size': {
    faults: [
      ['a quarter is missing from it and from the heaps', probeFinds(6.75 * MiB, 6 * MiB), { function: 'memTest' }],
    ],
    allowed: [
      ['it misses less than a quarter', probeFinds(6.75 * MiB + 1, 6 * MiB)],
      ['the heaps miss less than a quarter', probeFinds(6.75 * MiB, 6 * MiB + 4)],
      [
        'it leaves pMemSize alone',
        { heaps: [[2 * MiB, MiB]], change: (_, memory) => (memory.writeUInt32LE(MiB, P_MEM_SIZE), { memTest() {} }) },
      ],
    ],
  },
  'malloc-fails': {
    faults: [
      [
        'the first request',
        NULL_MALLOC,
        { function: 'malloc', results: ['NULL'], lab: labEnds('let a = malloc(100)\nexpect a != NULL') },
      ],
      [
        'the second request',
        mallocGives(2 * MiB),
        {
          calls: ['let a = malloc(100)', 'let b = malloc(100)'],
          results: ['0x200000', 'NULL'],
          lab: labEnds('expect b != NULL'),
        },
      ],
      ['kmalloc, which no lab can call', replacing({ kmalloc: () => 0 }), { function: 'kmalloc', lab: undefined }],
      [
        'no heap was made, and the handle is 0',
        { ...NULL_MALLOC, heaps: [], lessons: { unsetHandles: [{ name: 'pMemHandler' }] } },
      ],
    ],
    allowed: [
      ['refuse a large block', mallocGives(2 * MiB, 3 * MiB)],
      ['a dPartition that is known to be faulty', { ...NULL_MALLOC, faulty: ['dPartition'] }],
    ],
  },
  'free-fails': {
    faults: [
      [
        'free does nothing',
        replacing({ free() {} }),
        says('malloc(5033152) fails', { function: 'free', lab: labEnds('if (c != NULL) { expect d != NULL }') }),
      ],
      ['kfree does nothing', { change: ({ malloc }) => ({ kmalloc: malloc, kfree() {} }) }, { function: 'kfree' }],
      [
        'in a heap inside another',
        { heaps: [HEAP, [3 * MiB, MiB]], change: () => ({ ...heapFunctions(3 * MiB, MiB), free() {} }) },
      ],
    ],
    allowed: [
      ['no free', replacing({ free: undefined })],
      ['kmalloc shares the heap of malloc', { change: ({ malloc, free }) => ({ kmalloc: malloc, kfree: free }) }],
    ],
  },
  'out-of-bounds': {
    faults: [
      [
        'one byte before the heap',
        mallocGives(2 * MiB - 1),
        { function: 'malloc', lab: labEnds('expect a != 0x1fffff') },
      ],
      ['one byte past the heap', mallocGives(RAM - 99)],
      ['no heap, and one byte past the RAM', { ...mallocGives(RAM - 99), heaps: [] }],
    ],
    allowed: [
      ['both ends of the heap', mallocGives(2 * MiB, RAM - 100)],
      ['no heap, and inside the RAM', { ...mallocGives(MiB, RAM - 100), heaps: [] }],
      [
        'no heap, and in a kernel that is linked high',
        { ...mallocGives(0xc0000000, 0xc0000064), heaps: [], loaded: [KERNEL, { start: 0xc0000000, size: MiB }] },
      ],
    ],
  },
  overlap: {
    faults: [
      [
        'one byte above',
        mallocGives(3 * MiB, 3 * MiB + 99),
        { function: 'malloc', lab: labEnds('expect b + 100 <= a || a + 100 <= b') },
      ],
      ['one byte below', mallocGives(3 * MiB, 3 * MiB - 99)],
    ],
    allowed: [['blocks that touch', mallocGives(3 * MiB, 3 * MiB - 100)]],
  },
  'null-read': {
    faults: [
      [
        'a full dPartition',
        fullWalk('dPartition', READS_NULL),
        {
          function: 'dPartitionWalkByAddr',
          exact: true,
          calls: [
            'let dp = dPartitionInit(0x1000, 256)',
            'let a = dPartitionAlloc(dp, 256)',
            'dPartitionWalkByAddr(dp)',
          ],
          lab: labEnds('dPartitionWalkByAddr(dp)'),
        },
      ],
      [
        'a full eFPartition',
        fullWalk('eFPartition', READS_NULL),
        {
          calls: [
            'let efp = eFPartitionInit(0x1000, 16, 2)',
            'let a = eFPartitionAlloc(efp)',
            'let b = eFPartitionAlloc(efp)',
            'eFPartitionWalkByAddr(efp)',
          ],
        },
      ],
      [
        'a dPartition that only small blocks fill',
        fullWalk('dPartition', READS_NULL, ({ dPartitionAlloc }) => ({
          dPartitionAlloc: (dp, size) => (size > 100 ? 0 : dPartitionAlloc(dp, size)),
        })),
        {
          calls: expect.arrayContaining([
            'let a = dPartitionAlloc(dp, 100)',
            'let b = dPartitionAlloc(dp, 16)',
            'let k = dPartitionAlloc(dp, 12)',
          ]),
        },
      ],
      ['a dPartition that is full after 31 blocks', walkAfterBlocks(31)],
      ['even in a faulty allocator', { ...fullWalk('dPartition', READS_NULL), faulty: ['dPartition'] }],
    ],
    allowed: [
      ['a partition that never becomes full', walkAfterBlocks(32)],
      ['Init refuses', replacing({ dPartitionInit: () => 0, dPartitionWalkByAddr: () => READS_NULL })],
      ['Alloc hangs', replacing({ dPartitionAlloc: () => HANGS, dPartitionWalkByAddr: () => READS_NULL })],
      ['no Alloc', replacing({ dPartitionAlloc: undefined, dPartitionWalkByAddr: () => READS_NULL })],
      ['no Init', replacing({ eFPartitionInit: undefined, eFPartitionWalkByAddr: () => READS_NULL })],
      ['no Walk', replacing({ dPartitionWalkByAddr: undefined })],
      [
        'a Walk with other parameters',
        { ...fullWalk('dPartition', READS_NULL), parameters: { dPartitionWalkByAddr: 2 } },
      ],
    ],
  },
  hang: {
    faults: [
      ['memTest', replacing({ memTest: () => HANGS }), { function: 'memTest', exact: true }],
      [
        'free',
        replacing({ free: () => HANGS }),
        says('free(b) never returns', { function: 'free', exact: true, results: ['0x200000', '0x200064', ''] }),
      ],
      ['a Walk function', fullWalk('eFPartition', HANGS), says('its chain is empty')],
      [
        'a Walk function, when the other allocator is faulty',
        { ...fullWalk('eFPartition', HANGS), faulty: ['dPartition'] },
      ],
    ],
    allowed: [
      ['the Walk function of a faulty allocator', { ...fullWalk('eFPartition', HANGS), faulty: ['eFPartition'] }],
      [
        'a memTest that needs a zeroed stack',
        replacing({
          memTest() {
            return this.stackByte === 0 ? 0 : HANGS;
          },
        }),
      ],
    ],
  },
  'cpu-fault': {
    faults: [
      [
        'malloc',
        replacing({ malloc: () => ({ kind: 'fault', vector: 0 }) }),
        says('division by zero', { results: [''] }),
      ],
    ],
    allowed: [],
  },
};

for (const [kind, { faults, allowed }] of Object.entries(RULES)) {
  describe(kind, () => {
    test.for(faults)('%s', async ([, kernel, details]) => {
      expect(await boot(kernel)).toMatchObject({
        ok: false,
        advice: [],
        findings: [{ kind, alsoSeenAs: [], ...details }],
      });
    });

    test.for(allowed)('allowed: %s', async ([, kernel]) => {
      expect(await boot(kernel)).toMatchObject({ findings: [], checked: ['boot'], error: undefined });
    });
  });
}

describe('the advice about unused memory', () => {
  const HALF = MiB / 2;

  test.for([
    ['half a MiB is left out', 1, placed([2 * MiB, 8 * MiB - HALF])],
    ['one byte less is left out', 0, placed([2 * MiB, 8 * MiB - HALF + 1])],
    ['two heaps count together', 0, placed([2 * MiB, 4 * MiB], [6 * MiB, 4 * MiB])],
    ['a heap inside another counts once', 1, placed([2 * MiB, 7 * MiB], [3 * MiB, 2 * MiB])],
    ['the first MiB does not count', 0, { ...placed([MiB, 9 * MiB]), loaded: [{ start: 0x8000, size: 0x1000 }] }],
    [
      'a part of the kernel above the RAM does not count',
      1,
      { ...placed([2 * MiB, MiB]), loaded: [KERNEL, { start: RAM, size: 1 }] },
    ],
    ['there is no heap', 0, placed()],
    ['page pools have the rest', 0, { heaps: [[2 * MiB, MiB]], ...replacing({ allocatePhysicalPages() {} }) }],
  ])('%s: %i', async ([, count, kernel]) => {
    const { ok, advice } = await boot(kernel);
    expect([ok, ...advice]).toMatchObject([
      true,
      ...Array(count).fill({ kind: 'memory-unused', line: kernel.heaps.length }),
    ]);
  });
});

test('the advice says how much memory is lost', async () => {
  expect((await boot(placed([2 * MiB, 5 * MiB]))).advice).toMatchObject([
    says('cover 5 MiB of the 8 MiB above the kernel, so 3 MiB can never', { exact: true }),
  ]);
});

describe('the calls', () => {
  test('of memTest and of a Walk function have the arguments that a finding shows', async () => {
    const seen = [];
    const note = (...args) => void seen.push(args);
    await boot(replacing({ memTest: note, dPartitionWalkByAddr: note }));
    expect(seen).toEqual([[MiB, 0x1000], [ROOM.start]]);
  });

  test('of malloc and free are eight, if no heap lies inside their heap', async () => {
    const report = await boot({
      heaps: [
        [2 * MiB, 4 * MiB],
        [6 * MiB, 4 * MiB],
      ],
    });
    expect(report).toMatchObject({ ok: true, callCount: 8, notes: [] });
  });

  test('of malloc end after 80 requests, even if there is still room', async () => {
    const sizes = [];
    const change = ({ malloc }) => ({ malloc: (size) => (sizes.push(size), size > 128 ? 0 : malloc(size)) });
    expect([(await boot({ heaps: [HEAP, INNER], change })).ok, sizes.length]).toEqual([true, 80]);
  });
});

test.for(['pMemInit', 'dPartitionInit'])('a kernel without %s is left out', async (name) => {
  expect(await boot(replacing({ [name]: undefined }))).toMatchObject({ findings: [], checked: [] });
});

test('the machine is stopped, even if the check fails', async () => {
  let stops = 0;
  const malloc = () => {
    throw new InputError('the machine has gone');
  };
  const { error } = await boot({ stop: () => void stops++, ...replacing({ malloc }) });
  expect([error, stops]).toEqual(['the machine has gone', 1]);
});

describe('a malloc that cannot be judged is left out', () => {
  const unsetHandles = [{ name: 'pMemHandler' }];

  test.for([
    ['its handle is still 0', { lessons: { unsetHandles } }, [/^pMemHandler is still 0/]],
    ['pMemInit was not reached', { heaps: [], lessons: { unsetHandles, initIsUnreached: true } }, [/^pMemHandler/]],
    [
      'the boot stopped at an entry',
      { heaps: [], lessons: { unsetHandles, isAtEntry: true } },
      [/^pMemHandler/, /^With --entry/],
    ],
    ['it has other parameters', { parameters: { malloc: 2 } }, [/cannot call this kernel's malloc/]],
  ])('%s', async ([, kernel, notes]) => {
    const report = await boot({ ...NULL_MALLOC, ...kernel });
    expect(report).toMatchObject({ ok: true, notes: notes.map((note) => expect.stringMatching(note)) });
  });

  test('pMemInit did not return, so the boot does not count as checked', async () => {
    expect(await boot({ ...NULL_MALLOC, lessons: { initFailure: HANGS } })).toMatchObject({
      findings: [],
      checked: [],
    });
  });
});

test('a probe that damages memory is the cause of what else the boot gets wrong', async () => {
  const report = await boot({ ...probeLeaves(0, 0), heaps: [[0, 0x1000]], firstChangedCode: () => 1 });
  expect([report.findings.length, ...kindsOf(report)]).toEqual([
    1,
    'probe-damages',
    'heap-at-zero',
    'kernel-overwritten',
  ]);
});
