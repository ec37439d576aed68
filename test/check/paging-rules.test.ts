import { describe, expect, test } from 'vitest';
import { pagingCheck } from '../../src/check/paging';
import { PagingTester } from '../../src/check/paging/paging-tester';
import { pageFunctions, study } from '../../src/check/paging/subject';
import { PRESENT } from '../../src/translation/page-format';
import { checkMachine, kindsOf } from './fake-machine';
import { BITMAPS, fakePaging, frame, page, userFrame } from './fake-paging';

/**
 * Runs a script. `a 3` is allocatePages, `p 3` is allocatePhysicalPages, and `f 0` releases the
 * result of the first request. `act(kernel, call)` runs in place of the call at index `at`, by default the last.
 */
async function attemptOf(script, act, { pool = 'kernel', overlooks, at = -1, ...setting } = {}) {
  const { machine, kernel } = fakePaging(setting);
  const subject = await study(machine, pageFunctions(machine.file).functions);
  let requests = 0;
  const steps = script.split('; ').map((step) => {
    const [letter, number] = step.split(' ');
    if (letter === 'f') return { op: 'release', id: Number(number) };
    return { op: letter === 'a' ? 'pages' : 'frames', id: requests++, count: Number(number) };
  });
  const { call } = machine;
  let made = 0;
  machine.call = (...args) => {
    if (steps[made++] !== steps.at(at) || !act) return call(...args);
    const result = act(kernel, () => call(...args).value) ?? 0;
    return typeof result === 'number' ? { kind: 'returned', value: result } : result;
  };
  const tester = new PagingTester(subject, { callCount: 0 }, 'pages');
  return { ...(await tester.attemptOnce({ pool, steps, overlooks })), kernel };
}

/** What the last call of a script does wrong. */
async function violationOf(...args) {
  const { violation, calls, sequence } = await attemptOf(...args);
  expect(calls).toHaveLength(sequence.steps.length);
  return violation;
}

const gives = (result) => () => result;
const refuses = gives(0);
const after = (act) => (kernel, call) => {
  const result = call();
  act(kernel);
  return result;
};
const before = (act) => (kernel, call) => {
  act(kernel);
  return call();
};
const marks = (...args) => after((kernel) => kernel.mark(...args));
const maps = (...args) => after((kernel) => kernel.map(...args));
const writes = (address) => after(({ memory }) => (memory[address] ^= 1));
/** Gives a page another frame, and releases the one that it had. */
const moves = (address, pool, to) =>
  after((kernel) => {
    kernel.mark('kernel', kernel.frameOf(address), false);
    if (pool) kernel.mark(pool, to, true);
    kernel.map(address, to);
  });
const evictsFirstPage = before((kernel) => kernel.releasePages(1, page(0), 1));
const part = (ordinal, address) => ({ block: expect.objectContaining({ ordinal }), address });
const bits = (pool, first, count = 1) => ({ pool, first, count });

const USER = { pool: 'user' };
const BOOT_TAKES_FRAME = { boot: (kernel) => kernel.take('kernel') };
const BOOT_TAKES_PAGE = { boot: (kernel) => kernel.allocatePages(1, 1) };
const NO_BITMAPS = { hidden: ['kernel', 'user', 'kernelVirtual'] };
const NO_FRAME_BITMAP = { hidden: ['kernel'], sizes: { kernel: 512 } };
const NO_PAGE_BITMAP = { hidden: ['kernelVirtual'], sizes: { kernelVirtual: 512 } };
/** It maps a page only when the page is first used. */
const LAZY = {
  boot: (kernel) => (kernel.onFault = (address) => kernel.map(address, kernel.take('kernel'))),
  change: (kernel) => ({ allocatePages: (_type, count) => kernel.take('kernelVirtual', count) }),
};
const LARGE = { ...NO_BITMAPS, sizes: { kernel: 512, kernelVirtual: 512 } };

/**
 * For each kind, the `faults` that break that rule by as little as they can, and what is still `allowed`.
 * A fault is a name, a script, what its last call does, the details of the violation, and a setting.
 */
const RULES = {
  'out-of-bounds': {
    faults: [
      ['one frame past the end', 'p 2', gives(frame(15))],
      ['one frame before the start', 'p 1', gives(frame(-1))],
      ['an address inside a frame', 'p 1', gives(frame(0) + 4)],
      ["a frame of the kernel's pool for the user", 'p 1', gives(frame(15)), {}, USER],
      ['one page past the end', 'a 2', gives(page(31))],
    ],
    allowed: [
      ['the first and the last frame', 'p 1; p 14; p 1'],
      ["the whole of the user's pool", 'p 16; f 0', undefined, USER],
    ],
  },
  overlap: {
    faults: [
      ['by one frame', 'p 2; p 2', gives(frame(1)), { other: part(0, frame(1)) }],
      ['a frame that the boot has taken', 'p 1', gives(frame(0)), {}, BOOT_TAKES_FRAME],
      ['a page table', 'a 5; p 1', gives(frame(5))],
      ['a page in use that has no frame yet', 'a 4; a 1', gives(page(2)), { other: part(0, page(2)) }, LAZY],
      [
        'a page in use, whose frame stays taken',
        'a 2; a 1',
        before((kernel) => kernel.mark('kernelVirtual', page(1), false)),
        { other: part(0, page(1)) },
      ],
    ],
    allowed: [
      ['a frame and a page that were released', 'p 1; a 1; f 0; f 1; p 1; a 1'],
      ['an evicted page, with its frame', 'a 1; a 1', evictsFirstPage],
    ],
  },
  'page-lost': {
    faults: [
      ['a release unmaps the next page', 'a 1; a 1; f 0', after((k) => k.unmap(page(1))), { page: part(1, page(1)) }],
      [
        'a release moves the next page',
        'a 1; a 1; f 0',
        moves(page(1), 'kernel', frame(9)),
        { page: part(1, page(1)) },
      ],
      ['a request unmaps a page', 'a 1; a 1', after((k) => k.unmap(page(0))), { page: part(0, page(0)) }],
      ['a page of the boot', 'a 1', after((k) => k.unmap(page(0))), { page: part(-1, page(0)) }, BOOT_TAKES_PAGE],
      ['without bitmaps, and with room', 'a 1; a 8', after((k) => k.unmap(page(0))), { page: part(0, page(0)) }, LARGE],
    ],
    allowed: [
      ['evict a page and release its frame', 'a 1; a 1', after((k) => k.releasePages(1, page(0), 1))],
      ['map a page that had no frame yet', 'a 4; p 1', after((k) => k.onFault(page(2))), LAZY],
      ['evict a page and give its frame out', 'a 1; p 1', evictsFirstPage],
      [
        'evict a page and make its frame a page table',
        'a 4; a 1',
        (kernel) => {
          kernel.releasePages(1, page(0), 1);
          kernel.mark('kernelVirtual', page(4), true);
          kernel.mark('kernel', frame(9), true);
          kernel.map(page(4), frame(9));
          return page(4);
        },
      ],
      ['evict without bitmaps, for a request that may not fit', 'a 1; a 9', after((k) => k.unmap(page(0))), LARGE],
    ],
  },
  'request-refused': {
    faults: [
      ['the whole pool', 'p 16', refuses, { run: { start: frame(0), count: 16 } }],
      ['the second hole fits', 'p 1; p 1; p 2; p 12; f 0; f 2; p 2', refuses, { run: { start: frame(2), count: 2 } }],
      ['a frame for each page and for a table', 'p 13; a 2', refuses, { run: { start: page(0), count: 32 } }],
      ['pages across the start of a table', 'p 10; a 5', refuses, { run: { start: page(0), count: 5 } }, pagesOnly(5)],
      [
        'pages in a table of the boot',
        'p 11; a 4',
        refuses,
        { run: { start: page(0), count: 4 } },
        { ...pagesOnly(4), boot: (k) => k.map(0, 0) },
      ],
      [
        'pages whose frames lie apart',
        'p 1; p 14; f 0; a 2',
        refuses,
        { run: { start: page(0), count: 4 } },
        pagesOnly(4),
      ],
      [
        'no bitmap: released neighbours',
        'p 1; p 1; f 1; f 0; p 2',
        refuses,
        { run: { start: frame(0), count: 2 } },
        NO_BITMAPS,
      ],
      ['no bitmap: 8 frames of 512, with 64 in use', 'p 64; p 8', refuses, {}, LARGE],
      ['no bitmaps: 8 pages, with 64 in use', 'p 60; a 4; a 8', refuses, {}, LARGE],
      ['no bitmap of frames', 'a 8', refuses, { run: { start: page(0), count: 32 } }, NO_FRAME_BITMAP],
      ['no bitmap of pages: two frames to spare', 'p 12; a 2', refuses, {}, NO_PAGE_BITMAP],
    ],
    allowed: [
      ['one frame more than the pool', 'p 17'],
      ['enough frames that lie apart', 'p 1; p 14; f 0; p 2'],
      ['a full pool, however large', 'p 1', undefined, { sizes: { kernel: 512 }, boot: (k) => k.take('kernel', 512) }],
      ['no frame for the table that another fit needs', 'p 14; a 2', refuses],
      ['no frame for the table of the last page', 'p 11; a 5', refuses, pagesOnly(5)],
      ['one frame too few', 'p 13; a 4', refuses, pagesOnly(4)],
      ['no bitmap: released frames that lie apart', 'p 1; p 1; p 1; f 0; f 2; p 2', refuses, NO_BITMAPS],
      ['no bitmap: a released frame that was given again', 'p 1; f 0; p 1; p 1', refuses, NO_BITMAPS],
      ['no bitmap: a released frame that a page may have', 'p 1; f 0; a 1; p 1', refuses, NO_BITMAPS],
      ['no bitmap: a released page is no frame', 'a 1; f 0; p 1', refuses, NO_BITMAPS],
      ['no bitmap: released frames are no pages', 'p 9; f 0; a 1', refuses, NO_BITMAPS],
      ['no bitmap: 9 frames', 'p 9', refuses, LARGE],
      ['no bitmap: 65 in use', 'p 61; a 4; p 1', refuses, LARGE],
      ['no bitmap: a pool of 511', 'p 1', refuses, { ...NO_BITMAPS, sizes: { kernel: 511 } }],
      ['no bitmap of pages: one frame to spare', 'p 13; a 2', refuses, NO_PAGE_BITMAP],
    ],
  },
  'still-mapped': {
    faults: [
      ['a release leaves the last PTE', 'a 2; f 0', maps(page(1), frame(1)), { mapped: page(1) }],
      ['a release does nothing', 'a 1; f 0', () => {}, { mapped: page(0) }],
      ['a request fails and keeps a page', 'a 33', after((k) => k.allocatePages(1, 1)), { mapped: page(0) }],
      ['one more page, to a free frame', 'a 1', takesPage(1, frame(9)), { mapped: page(1) }],
      [
        'one more page, which is not marked',
        'a 1',
        after((k) => k.map(page(1), k.take('kernel'))),
        { mapped: page(1) },
      ],
      ['in a new table, to a frame just taken', 'a 5', maps(page(9), frame(0)), { mapped: page(9) }],
      ['in a new table, to a frame just released', 'a 2; f 0', maps(page(9), frame(1)), { mapped: page(9) }],
    ],
    allowed: [
      ['take a page for its own records', 'a 1; f 0', after((k) => k.allocatePages(1, 1)), { at: 0 }],
      ['keep a page that the boot has allocated', 'a 1; f 0', undefined, BOOT_TAKES_PAGE],
      [
        'keep a frame that the boot has mapped elsewhere',
        'a 1',
        undefined,
        { boot: (k) => k.map(0xc0001000, k.take('kernel')) },
      ],
    ],
  },
  'table-not-cleared': {
    faults: [['one old entry', 'a 5', maps(page(9), frame(15)), { mapped: page(9) }]],
    allowed: [['a cleared table, in a frame that a page had', 'a 2; a 2; f 0; a 3']],
  },
  'frame-outside': {
    faults: [
      [
        'just below the pools',
        'a 1',
        moves(page(0), undefined, frame(-1)),
        { page: part(0, page(0)), frame: frame(-1) },
      ],
      [
        'just above the pools',
        'a 2',
        moves(page(1), undefined, userFrame(16)),
        { page: part(0, page(1)), frame: userFrame(16) },
      ],
    ],
    allowed: [["the last frame of the user's pool", 'a 1', moves(page(0), 'user', userFrame(15))]],
  },
  'frame-shared': {
    faults: [
      ['with another page', 'a 1; a 1', moves(page(1), undefined, frame(0)), shared(1, 1, 0, part(0, page(0)))],
      [
        'with a frame that was taken directly',
        'p 1; a 1',
        moves(page(0), undefined, frame(0)),
        shared(1, 0, 0, part(0, frame(0))),
      ],
      ['with a page table', 'a 5', moves(page(4), undefined, frame(5)), shared(0, 4, 5)],
      ['with the boot', 'a 1', moves(page(0), undefined, frame(0)), shared(0, 0, 0), BOOT_TAKES_FRAME],
      ['a mapped frame is given out', 'a 1; p 1', gives(frame(0)), shared(0, 0, 0, part(1, frame(0)))],
    ],
    allowed: [['a frame that its holder has released', 'p 1; f 0; a 1']],
  },
  leak: {
    faults: [
      [
        'the last frame of a release',
        'p 10; f 0',
        marks('kernel', frame(9), true),
        { ...bits('kernel', frame(9)), byte: BITMAPS.kernel + 1 },
      ],
      ["two of the user's frames", 'p 1', marks('user', userFrame(1), true, 2), bits('user', userFrame(1), 2), USER],
      [
        'the address of a released page',
        'a 1; f 0',
        marks('kernelVirtual', page(0), true),
        bits('kernelVirtual', page(0)),
      ],
      ['the frame of a released page', 'a 1; f 0', marks('kernel', frame(0), true), bits('kernel', frame(0))],
      ['a request fails for lack of frames', 'p 12; a 5', marks('kernel', frame(15), true), bits('kernel', frame(15))],
      ['a request fails for lack of pages', 'p 11; a 33', marks('kernel', frame(15), true), bits('kernel', frame(15))],
      [
        'no frame for a table, and two are kept',
        'p 11; a 5',
        marks('kernel', frame(14), true, 2),
        bits('kernel', frame(14), 2),
      ],
      [
        'no frame for a table, and a page is kept',
        'p 11; a 5',
        marks('kernelVirtual', page(4), true),
        bits('kernelVirtual', page(4)),
      ],
      [
        'a request is served with a frame to spare',
        'p 11; a 4',
        marks('kernel', frame(15), true),
        bits('kernel', frame(15)),
      ],
    ],
    allowed: [
      ['keep a page table that maps nothing', 'a 5; f 0'],
      ['keep a page that the boot has marked', 'a 1', undefined, { boot: (k) => k.take('kernelVirtual') }],
      [
        'keep the address of an evicted page',
        'a 1; a 1',
        before((kernel) => {
          kernel.releasePages(1, page(0), 1);
          kernel.mark('kernelVirtual', page(0), true);
        }),
      ],
    ],
  },
  'table-frame-leak': {
    faults: [
      ['the last frame', 'p 11; a 5', marks('kernel', frame(15), true), bits('kernel', frame(15))],
      [
        'after a hole that is too small',
        'a 1; a 1; f 0; p 1; p 11; a 3',
        marks('kernel', frame(15), true),
        bits('kernel', frame(15)),
      ],
      [
        'at the second new table',
        'a 1029',
        marks('kernel', frame(1029), true),
        bits('kernel', frame(1029)),
        { sizes: { kernel: 1030, kernelVirtual: 1029 } },
      ],
    ],
    allowed: [['fail there, and release every frame', 'p 11; a 5']],
  },
  'marked-free': {
    faults: [
      [
        'the last frame of a request',
        'p 3',
        marks('kernel', frame(2), false),
        { ...bits('kernel', frame(2)), byte: BITMAPS.kernel },
      ],
      [
        "a release frees the user's next frames",
        'p 1; p 2; f 0',
        marks('user', userFrame(1), false, 2),
        bits('user', userFrame(1), 2),
        USER,
      ],
      ['a page', 'a 2', marks('kernelVirtual', page(1), false), bits('kernelVirtual', page(1))],
      ['the frame of a page', 'a 2', marks('kernel', frame(1), false), bits('kernel', frame(1))],
      ['a page table', 'a 5', marks('kernel', frame(5), false), bits('kernel', frame(5))],
      ['a frame of the boot', 'p 1', marks('kernel', frame(0), false), bits('kernel', frame(0)), BOOT_TAKES_FRAME],
      [
        'the wrong frame is released',
        'p 1; p 1; f 0',
        (k) => k.mark('kernel', frame(1), false),
        bits('kernel', frame(1)),
      ],
    ],
    allowed: [
      [
        "leave the boot's page table unmarked",
        'p 1',
        undefined,
        { boot: (k) => (k.take('kernel', 15), k.map(0x400000, 0), k.mark('kernel', frame(0), false, 16)) },
      ],
    ],
  },
  'not-mapped': {
    faults: [
      ['a page in the middle', 'a 3', leavesUnmapped(1), { page: part(0, page(1)) }],
      ['a read-only page', 'a 1', after((k) => k.map(page(0), frame(0), PRESENT)), { page: part(0, page(0)) }],
      [
        'a page that only the TLB maps',
        'a 1',
        (kernel, call) => cachesOldFrame(0)(kernel, () => leavesUnmapped(0)(kernel, call)),
        { page: part(0, page(0)) },
      ],
    ],
    allowed: [['map a page when it is first used', 'a 3; f 0', undefined, LAZY]],
  },
  'stale-tlb': {
    faults: [
      ['the first page', 'a 2', cachesOldFrame(0), { page: part(0, page(0)), frame: frame(0) }],
      ['the last page', 'a 2', cachesOldFrame(1), { page: part(0, page(1)), frame: frame(1) }],
      [
        'a frame that an earlier block wrote to',
        'a 1; f 0; a 1',
        cachesOldFrame(0),
        { page: part(1, page(0)), frame: frame(0) },
      ],
    ],
    allowed: [['once it has been reported', 'a 2', cachesOldFrame(0), { overlooks: ['stale-tlb'] }]],
  },
  'failure-value': {
    faults: [['-1', 'p 17', gives(0xffffffff)]],
    allowed: [['once it has been reported', 'p 17', gives(0xffffffff), { overlooks: ['failure-value'] }]],
  },
  'null-write': {
    faults: [
      ['the first byte', 'p 1', writes(0), { written: 0 }],
      ['the last byte, in a release', 'p 1; f 0', writes(63), { written: 63 }],
    ],
    allowed: [
      ['the next byte', 'p 1', writes(64)],
      ['once it has been reported', 'p 1', writes(0), { overlooks: ['null-write'] }],
    ],
  },
  'stray-write': {
    faults: [
      ['just below the first bitmap', 'a 1; f 0', marks('kernel', frame(-1), false), { written: BITMAPS.kernel - 1 }],
      ['256 bytes below it', 'p 1', writes(BITMAPS.kernel - 256), { written: BITMAPS.kernel - 256 }],
    ],
    allowed: [
      [
        'a variable of the kernel lies there',
        'p 1',
        writes(BITMAPS.kernel - 1),
        { boot: (k) => (k.memory[BITMAPS.kernel - 1] = 1) },
      ],
    ],
  },
  hang: { faults: [['a halt', 'p 1; f 0', gives({ kind: 'halt' }), { failure: { kind: 'halt' } }]], allowed: [] },
  'cpu-fault': {
    faults: [['a page fault', 'a 1', gives({ kind: 'fault' }), { failure: { kind: 'fault' } }]],
    allowed: [],
  },
};

function pagesOnly(count) {
  return { sizes: { kernelVirtual: count } };
}

function shared(ordinal, pageIndex, frameIndex, other) {
  return { page: part(ordinal, page(pageIndex)), frame: frame(frameIndex), other };
}

function takesPage(index, to) {
  return after((kernel) => {
    kernel.mark('kernelVirtual', page(index), true);
    kernel.map(page(index), to);
  });
}

function leavesUnmapped(index) {
  return after((kernel) => {
    kernel.mark('kernel', kernel.frameOf(page(index)), false);
    kernel.unmap(page(index));
  });
}

function cachesOldFrame(index) {
  return after(({ tlb }) => tlb.set(page(index), frame(9)));
}

for (const [kind, { faults, allowed }] of Object.entries(RULES)) {
  describe(kind, () => {
    test.for(faults)('%s', async ([, script, act, details, setting]) => {
      expect(await violationOf(script, act, setting)).toMatchObject({ kind, ...details });
      expect(await violationOf(script, undefined, setting)).toBeUndefined();
    });

    test.for(allowed)('allowed: %s', async ([, script, act, setting]) => {
      expect(await violationOf(script, act, setting)).toBeUndefined();
    });
  });
}

describe('the calls of a script', () => {
  test.for([
    ['end at the first violation', 'p 1; p 1', refuses, { at: 0 }, 1],
    ['leave out the release of a refused request', 'p 17; f 0', undefined, {}, 1],
    ['leave out the release of an evicted block', 'a 2; a 1; f 0', evictsFirstPage, { at: 1 }, 2],
    [
      'leave out a function that the kernel lacks',
      'a 1; f 0',
      undefined,
      { change: () => ({ releasePages: undefined }) },
      1,
    ],
    ['leave out a request for no pages', 'p 0', undefined, {}, 0],
  ])('%s', async ([, script, act, setting, count]) => {
    expect((await attemptOf(script, act, setting)).calls).toHaveLength(count);
  });

  test("leave nothing in the frames, and keep the boot's page tables", async () => {
    const boot = (kernel) => kernel.map(0, 0);
    const { memory } = (await attemptOf('a 5', undefined, { boot })).kernel;
    expect([memory[frame(0)] & PRESENT, memory.subarray(frame(1)).some((byte) => byte !== 0)]).toEqual([1, false]);
  });
});

describe('the whole check', () => {
  const check = (setting) => checkMachine(fakePaging(setting).machine, { labs: [pagingCheck] });

  test('passes a correct kernel', async () => {
    expect(await check()).toMatchObject({ ok: true, checked: ['frames', 'pages'], findings: [], notes: [] });
  });

  test('finds a release that leaves the TLB alone, and blames releasePages', async () => {
    const report = await check({
      change: ({ tlb, releasePages }) => ({
        releasePages(...args) {
          const cached = [...tlb];
          releasePages(...args);
          for (const entry of cached) tlb.set(...entry);
        },
      }),
    });
    expect([report.ok, kindsOf(report), report.findings[0].function]).toEqual([false, ['stale-tlb'], 'releasePages']);
  });
});
