import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { POLICY_NAMES } from '../../src/base/policies';
import { walkSnapshot } from '../../src/decode/page-tree';
import { CallContext } from '../../src/kernel/core/context';
import { newTlb } from '../../src/kernel/replacement/new-tlb';
import { Simulation } from '../../src/kernel/replacement/simulation';
import { checkedScheme } from '../../src/kernel/textbook/mmu-setup';
import { TextbookMmu } from '../../src/kernel/textbook/textbook-mmu';
import { TLB_POLICIES } from '../../src/language/policy-names';
import { Checkpoint } from '../../src/machine/checkpoint';
import { memoryLab } from '../support/cli';
import { runLab } from '../support/lab';

const ROW = { used: false, dirty: false, writable: true, cached: false };

function mmuFor(pageSize, levels, options = {}) {
  const scheme = checkedScheme({ pageSize, levels, entrySize: 8 });
  return new TextbookMmu(new CallContext(), scheme, { tlb: { entries: 0 }, parallel: false, times: {}, ...options });
}

async function passes(text) {
  const run = await runLab(text);
  expect(run.errors.map(({ message }) => message)).toEqual([]);
  return run;
}

const accesses = fc.array(fc.tuple(fc.nat(11), fc.boolean()), { maxLength: 60, size: 'max' });

test('under any scheme, an address goes where integer arithmetic says, in the MMU and in its snapshot', () => {
  const schemes = fc
    .tuple(
      fc.constantFrom(1, 2, 100, 1000, 64, 4096),
      fc.array(fc.integer({ min: 1, max: 36 }), { minLength: 1, maxLength: 5 }),
    )
    .filter(([, levels]) => levels.reduce((sum, bits) => sum + bits) <= 36);
  const rows = fc.array(fc.tuple(fc.bigInt(0n, 2n ** 36n), fc.bigInt(0n, 2n ** 39n), fc.nat()), { minLength: 1 });
  fc.assert(
    fc.property(schemes, rows, ([pageSize, levels], given) => {
      const mmu = mmuFor(pageSize, levels, { tlb: { entries: 2 } });
      const bitsFrom = (level) => BigInt(levels.slice(level).reduce((sum, bits) => sum + bits, 0));
      const table = new Map(given.map(([page, ...rest]) => [page % (1n << bitsFrom(0)), rest]));
      for (const [page, [frame]] of table) mmu.mapPage({ ...ROW, page: Number(page), frame: Number(frame) });
      for (const [page, [frame, offset]] of table) {
        const [address, physical] = [page, frame].map((number) =>
          Number(number * BigInt(pageSize) + BigInt(offset % pageSize)),
        );
        const indexes = levels.map((bits, level) => Number((page >> bitsFrom(level + 1)) % (1n << BigInt(bits))));
        const found = mmu.translate(address, 'write');
        expect([found.physical, found.walk.path.map(({ index }) => index)]).toEqual([physical, indexes]);
        expect(walkSnapshot(JSON.parse(JSON.stringify(mmu.describe().mmu)), address).physical).toBe(physical);
      }
    }),
  );
});

test.each(TLB_POLICIES)('each set of a TLB under %s hits where that many frames would', (policy) => {
  fc.assert(
    fc.property(accesses, fc.constantFrom(1, 2, 3), fc.constantFrom(1, 2, 4), (string, sets, ways) => {
      const tlb = newTlb({ entries: sets * ways, ways, policy });
      const models = Array.from({ length: sets }, () => new Simulation(new CallContext(), { frames: ways, policy }));
      for (const [page, write] of string) {
        expect(tlb.lookUp(page) === undefined).toBe(models[page % sets].reference(page, write));
        tlb.keep({ page }, write);
      }
      expect(
        tlb
          .entries()
          .map(({ page }) => page)
          .sort(),
      ).toEqual(models.flatMap((model) => model.resident()).sort());
    }),
    { numRuns: 25 },
  );
});

test.each(POLICY_NAMES.filter((policy) => policy !== 'opt'))(
  'replacement under %s faults as a simulation does, also after a checkpoint is restored',
  (policy) => {
    fc.assert(
      fc.property(accesses, fc.constantFrom(0, 2), fc.boolean(), (string, entries, useOnLoad) => {
        const frames = [9, 2, 70];
        const mmu = mmuFor(16, [2, 2], { tlb: { entries }, replacement: { policy, frames, useOnLoad } });
        const simulation = new Simulation(new CallContext(), { policy, frames: 3, useOnLoad, tlb: { entries } });
        const checkpoint = new Checkpoint(mmu);
        const play = () => string.map(([page, write]) => mmu.translate(page * 16, write ? 'write' : 'read'));
        const found = play();
        const expected = string.map(([page, write]) => {
          const fault = simulation.reference(page, write);
          return { fault, physical: 16 * frames.find((_, frame) => simulation.pageIn(frame) === page) };
        });
        expect(found).toMatchObject(expected);
        expect(mmu.counts()).toEqual(simulation.counts());
        expect(mmu.describe().pager.frames).toMatchObject(simulation.describe().frames);
        checkpoint.restore();
        expect(play()).toEqual(found);
      }),
      { numRuns: 20 },
    );
  },
);

describe('a given frame table', () => {
  test.each([
    ['replace: "fifo"', 3],
    ['replace: "lru"', 2],
    ['replace: "mru"', 3],
    ['replace: "clock"', 1],
    ['replace: "clock", hand: 20', 2],
    ['replace: "enhanced-clock"', 2],
    ['replace: "nru"', 2],
    ['replace: "lfu"', 1],
    ['replace: "mfu"', 2],
    ['replace: "aging"', 1],
    ['frames: 4', -1],
  ])('with %s loses page %i', async (options, victim) => {
    await passes(`let m = mmuInit(levels: [4], ${options})
      mapPage(m, 1, 10, loaded: 5, referenced: 8, dirty: true, count: 2, counter: 0x20)
      mapPage(m, 2, 20, loaded: 6, referenced: 7, count: 9, counter: 0x40)
      mapPage(m, 3, 0, loaded: 4, referenced: 9, used: true, count: 4)
      let t = translate(m, 0x7000)
      expect [t.victim, t.frame] == [${victim}, ${{ 1: 10, 2: 20, 3: 0 }[victim] ?? 1}]`);
  });

  test('keeps a page read-only while it is out', async () => {
    await passes(`let m = mmuInit(levels: [4], frames: 1); mapPage(m, 1, 5, writable: false); translate(m, 0)
      expect error "page-fault" { translate(m, 0x1000, write: true) }
      expect [mmuStats(m).faults, translate(m, 0x1000).fault] == [1, true]
      expect error "page-fault" { translate(m, 0x1000, write: true) }`);
  });
});

test.each([
  ['tlb: 2', [1 + 20 + 10, 1 + 10, 1 + 10 + 500 + 3000 + 1 + 10]],
  ['tlb: 2, parallel: true', [20 + 10, 1 + 10, 10 + 500 + 3000 + 1 + 10]],
  ['tlb: 0', [20 + 10, 20 + 10, 10 + 500 + 3000 + 20 + 10]],
])('with %s, a miss, a hit and a fault with a dirty victim take %j', async (options, times) => {
  const total = times.reduce((sum, time) => sum + time);
  await passes(`let m = mmuInit(levels: [2, 2], replace: "fifo", ${options},
      tlbTime: 1, memoryTime: 10, faultTime: 500, writeBackTime: 3000)
    mapPage(m, 0, 1)
    expect [translate(m, 0).time, translate(m, 4, write: true).time, translate(m, 0x4000).time] == [${times}]
    expect [mmuStats(m).time, mmuStats(m).average] == [${total}, ${Math.round(total / 3)}]`);
});

test('mapping a page again drops it from the TLB, and placing a table keeps its pages', async () => {
  await passes(`let m = mmuInit(levels: [2, 2, 2], tlb: 2); mapPage(m, 0x1B, 1, cached: true); mapPage(m, 0x1B, 2)
    mapTable(m, [1, 2], 7)
    let t = translate(m, 0x1B000)
    expect [t.tlb, t.frame, t.entries, t.accesses] == ["miss", 2, [4, 8, 0x700C], 4]`);
});

test('a table of 2^36 entries holds only what is mapped', async () => {
  const { snapshot } = await passes('let m = mmuInit(addressBits: 48); mapPage(m, 0xFFFFFFFFF, 3)');
  expect(snapshot.mmu.directory).toHaveLength(1);
});

test('a segment ends exactly at its limit, whichever way it grows', async () => {
  await passes(`let s = segmentsInit([[100, 10], [500, 10, "down"], [0, 0]], addressBits: 8)
    expect [translate(s, 9).physical, translate(s, 127).physical, translate(s, 54, segment: 1).physical] == [109, 499, 490]
    for (let address of [10, 64 + 53, 128, 192]) expect error "segment-fault" { translate(s, address) }`);
});

const PAGES = 'let m = mmuInit(levels: [2, 2]); ';

test.each([
  ['mmuInit(levels: [1024, 1024])', 'Each level is a number of bits, not of entries'],
  ['mmuInit(levels: [9, 9, 9, 9, 1])', 'an address has 49 bits, but at most 48 are possible'],
  ['mmuInit(levels: [4, 0])', 'each at least 1'],
  ['mmuInit(pageSize: 0)', 'pageSize must be from 1 to'],
  ['mmuInit(levels: [4], addressBits: 20)', 'an address has 16 bits, but addressBits is 20'],
  ['mmuInit(addressBits: 12)', 'an address of 12 bits has no room for a page number'],
  ['mmuInit(tlb: 6, tlbWays: 4)', 'a TLB of 6 entries cannot be divided into sets of 4'],
  ['mmuInit(tlbWays: 2)', 'the number of ways is given, but there is no TLB'],
  ['mmuInit(replace: "belady")', 'opt must know the future references'],
  ['mmuInit(frames: [1, 1])', 'has the same frame twice'],
  ['mmuInit(replace: "lru", window: 2)', 'only the policy "working-set" has a window'],
  ['mmuInit(faultTime: -1)', 'faultTime cannot be negative'],
  [`${PAGES}mapPage(m, 16, 1)`, 'page must be from 0x0 to 0xf, but is 0x10'],
  [`${PAGES}mapPage(m, 1, -1)`, 'frame must be from 0x0 to'],
  [`${PAGES}mapPage(m, 1, 1, cached: true)`, 'there is no TLB to hold the page'],
  [`${PAGES}mapTable(m, [4], 1)`, 'indexes[0] must be from 0 to 3, but is 4'],
  [`${PAGES}mapTable(m, [1, 1], 1)`, 'indexes must lead to a table'],
  [`${PAGES}mapTable(m, [1], 1); mapTable(m, [2], 1)`, 'frame 0x1 holds another table already'],
  [`${PAGES}translate(m, 0x10000)`, 'address must be from 0x0 to 0xffff, but is 0x10000'],
  [`${PAGES}translate(m, 0, segment: 1)`, 'this handle came from mmuInit'],
  ['translate(mmuInit(replace: "lru"), 0)', 'replace has no frames to use'],
  ['translate(mmuInit(replace: "clock", frames: 2, hand: 1), 0)', 'frame 0x1 holds none'],
  ['let m = mmuInit(frames: 1); mapPage(m, 0, 0); mapPage(m, 1, 1)', 'there is no frame left for page 0x1'],
  ['let m = mmuInit(frames: 2); mapPage(m, 0, 0); mapPage(m, 1, 0)', 'frame 0x0 holds page 0x0 already'],
  ['let m = mmuInit(frames: 2); translate(m, 0); mapPage(m, 1, 1)', 'before the first translate'],
  ['translate(7, 0)', 'must be what mmuInit or segmentsInit returned'],
  ['mapPage(segmentsInit([[0, 1]]), 0, 0)', 'the one given is a segment table'],
  ['segmentsInit([])', 'has from 1 to'],
  ['segmentsInit([[9, 5, "down"]])', 'needs the addressBits'],
  ['segmentsInit([[3, 5, "down"]], addressBits: 4)', 'below address 0'],
  ['segmentsInit([[0, 9], [20, 1]], addressBits: 4)', 'room for only 8 offsets'],
  ['translate(segmentsInit([[0, 1], [1, 1]]), 0)', 'which segment is meant?'],
])('%s is an invalid argument', async (text, message) => {
  const { problems } = await runLab(text);
  expect(problems).toMatchObject([{ kind: 'invalid-argument', message: expect.stringContaining(message) }]);
});

test.each([
  ['mmuInit(levels: ["9"])', 'levels may hold only integers'],
  ['mmuInit(frames: "3")', 'a count, or a list'],
  ['segmentsInit([1, 2])', 'segment 0 must be [base, limit]'],
  ['segmentsInit([[1, 2, "sideways"]])', 'segment 0 must be [base, limit]'],
])('%s is a mistake in the lab', (text, message) => expect(runLab(text)).rejects.toThrow(message));

test("a lab's own names go before the built-ins", async () => {
  const { output } = await passes(`print(translate(1))
    function translate(mapPage) { return mapPage + mmuStats(2) }
    function mmuStats(window) { return window }
    let tick = 0; tick++
    let mmuInit = function () { return tick }
    for (let segmentsInit of [5]) { let mapTable = segmentsInit; print(mapTable, mmuInit()) }`);
  expect(output).toBe('3\n5 1\n');
});

test.each([
  ['2148', '2148 is page 2 and offset 100', 'virtual 2148 is physical 11 × 1024 + 100 = 11364'],
  ['0x864', '0x864 is page 0x2 and offset 0x64', 'virtual 0x864 is physical 0xb × 0x400 + 0x64 = 0x2c64'],
])('a problem with the address %s is explained in its own radix', (address, ...sentences) => {
  const input = `let m = mmuInit(pageSize: 1K); mapPage(m, 2, 11); translate(m, ${address})`;
  const { stdout } = memoryLab(['run', '-', '--explain'], { input });
  for (const sentence of [`translate(m, ${address})`, ...sentences]) expect(stdout).toContain(sentence);
});

test('compare counts the faults of an MMU with replacement', () => {
  const input = 'let m = mmuInit(frames: 2); for (let page of [1, 2, 1, 3, 1]) translate(m, page * 4K)';
  const { stdout } = memoryLab(['compare', '-', '--policy', 'fifo,lru', '--frames', '1,2', '--json'], { input });
  expect(JSON.parse(stdout).results.map(({ faults }) => faults)).toEqual([5, 4, 5, 3]);
});
