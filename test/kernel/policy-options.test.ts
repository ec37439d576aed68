import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CallContext } from '../../src/kernel/core/context';
import { Simulation } from '../../src/kernel/replacement/simulation';
import { TLB_POLICIES, policyNamed, suggestPolicy } from '../../src/language/policy-names';
import { runLab } from '../support/lab';

async function passes(text, options = {}) {
  const run = await runLab(text, options);
  expect(run.errors.map(({ message }) => message)).toEqual([]);
  return run;
}

test('a working set is the pages of the last references', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(6), { maxLength: 60, size: 'max' }),
      fc.integer({ min: 1, max: 7 }),
      (pages, window) => {
        const simulation = new Simulation(new CallContext(), { frames: 1, policy: 'working-set', window });
        const before = (end) => new Set(pages.slice(Math.max(0, end - window), end));
        pages.forEach((page, now) => {
          expect(simulation.reference(page, false)).toBe(!before(now).has(page));
          expect(new Set(simulation.resident())).toEqual(before(now + 1));
        });
      },
    ),
  );
});

test.each([
  'framesInit(2, policy: "aging", tickEvery: 0); let use = function (page) { reference(page) }',
  'let m = mmuInit(frames: 2, replace: "aging", tickEvery: 0); let use = function (page) { translate(m, page * 4K) }',
  `boot(kernel: "paged", frames: 2, replace: "aging", tickEvery: 0); let p = reservePages(USER, 4)
   let use = function (page) { read8(p + page * 4K) }`,
])("the lab's ticks move aging's counters after %s", async (setUp) => {
  const text = `${setUp}\nuse(1); use(2); use(1); use(2); tick(); use(2); tick()`;
  const { snapshot, story, decisions } = await passes(text, { explain: true });
  expect(snapshot.pager.frames.map(({ detail }) => detail)).toEqual(['01000000', '11000000']);
  expect(story.at(-1)).toMatch(/: 01000000, \w+: 11000000$/);
  expect(Object.values(decisions.at(-1).variables)).toEqual(['01000000', '11000000']);
});

test('ticks come where simulate is told, and only there', async () => {
  await passes(`let pages = [1, 2, 1, 3]
    expect simulate(pages, frames: 2, policy: "nru", ticks: []).victims == [1]
    expect simulate(pages, frames: 2, policy: "nru", ticks: [2]).victims == [2]
    expect simulate(pages, frames: 3, policy: "aging", ticks: [1, 1, 4]).counters == [0xA0, 0x80, 0x80]
    expect simulate(pages, frames: 3, policy: "aging", tickEvery: 2).counters == [0xC0, 0x40, 0x80]
    expect error "invalid-argument" { simulate(pages, ticks: [5]) }`);
});

test('a tick of the lab is refused among ticks that it did not ask for', async () => {
  const { problems } = await runLab('framesInit(policy: "aging"); tick(); framesInit(policy: "lru"); tick()');
  expect(problems).toMatchObject([{ message: expect.stringContaining('tickEvery: 0') }]);
});

test("an evicted page leaves a simulation's TLB", async () => {
  await passes(`let r = simulate([1, 2, 1, 3, 1], frames: 2, policy: "fifo", tlb: 4)
    expect [r.faults, r.tlbHits, r.tlbMisses] == [4, 1, 4]`);
});

test('every built-in takes the common names of a policy', async () => {
  const policyAfter = async (text) => (await passes(text)).snapshot.pager;
  expect((await policyAfter('simulate([1], policy: "belady")')).policy).toBe('opt');
  expect((await policyAfter('framesInit(policy: "Second Chance")')).policy).toBe('clock');
  for (const call of ['mmuInit(', 'boot(kernel: "paged", evict: "LRU", ']) {
    const pager = await policyAfter(`${call}replace: "second-chance", tlb: 2, tlbPolicy: "second-chance")`);
    expect([pager.policy, pager.tlbShape.policy]).toEqual(['clock', 'clock']);
  }
  expect(['optimal', 'MIN', 'working_set', 'lifo'].map((name) => policyNamed(name))).toEqual([
    'opt',
    'opt',
    'working-set',
    undefined,
  ]);
  expect(policyNamed('belady', TLB_POLICIES)).toBeUndefined();
});

test('a slip gets a suggestion, and the name of another policy gets none', async () => {
  expect(['lur', 'clok', 'agin', 'second-chanse', 'optimel'].map((name) => suggestPolicy(name))).toEqual([
    'lru',
    'clock',
    'aging',
    'second-chance',
    'optimal',
  ]);
  const others = [
    'nfu',
    'lifo',
    'filo',
    'slru',
    'lru-k',
    'lru2',
    'wsclock',
    'gclock',
    'clock-pro',
    'arc',
    'max',
    'pff',
    'third-chance',
  ];
  expect(others.filter((name) => suggestPolicy(name))).toEqual([]);
  await expect(runLab('boot(kernel: "paged", evict: "nru")')).rejects.toThrow(/not "nru"$/);
  await expect(runLab('simulate([1], policy: "clok")')).rejects.toThrow('did you mean "clock"?');
});

test('a quiet boot prints nothing', async () => {
  for (const kernel of ['flat', 'paged']) expect((await passes(`boot("${kernel}", quiet: true)`)).output).toBe('');
});
