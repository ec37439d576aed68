import { describe, expect, test } from 'vitest';
import { alloc, dynamic } from '../../src/check/partitions/cases';
import { survey } from '../../src/check/partitions/functions';
import { PartitionTester } from '../../src/check/partitions/partition-tester';
import { checkFake, fakeMachine, kindsOf } from './fake-machine';

/** Runs `act` after each call of a sound function, with its result and arguments. */
const after = (name, act) => (sound, memory) => ({
  [name]: (...args) => {
    const result = sound[name](...args);
    return act(result, args, memory) ?? result;
  },
});

/** Gives the second block of each partition the address that `place(first, size)` chooses, if the first has 16 bytes. */
const secondBlockAt = (place) => (sound) => {
  let blocks = [];
  return {
    dPartitionInit: (...args) => ((blocks = []), sound.dPartitionInit(...args)),
    dPartitionAlloc(dp, size) {
      blocks.push({ address: sound.dPartitionAlloc(dp, size), size });
      const [first] = blocks;
      return blocks.length === 2 && first.size === 16 && size === 16 ? place(first.address) : blocks.at(-1).address;
    },
  };
};

/** Refuses the requests that `refuses(size, history)` picks. `history` has the arena's size and the calls so far. */
const refusing = (refuses) => (sound) => {
  let history;
  return {
    dPartitionInit: (start, size) => (
      (history = { size, live: new Set(), frees: 0, allocs: 0 }),
      sound.dPartitionInit(start, size)
    ),
    dPartitionAlloc(dp, size) {
      const address = refuses(size, history) ? 0 : sound.dPartitionAlloc(dp, size);
      history.allocs++;
      if (address) history.live.add(address);
      return address;
    },
    dPartitionFree: (dp, address) => (history.frees++, history.live.delete(address), sound.dPartitionFree(dp, address)),
  };
};

/** Each breaks one rule, by as little as it can, and no other. */
const FAULTS = [
  [
    'stray-write',
    'one byte past the end',
    after('dPartitionInit', (_, [start, size], memory) => void (memory[start + size] = 0)),
  ],
  [
    'stray-write',
    'one byte before the start',
    after('dPartitionInit', (_, [start], memory) => void (memory[start - 1] = 0)),
  ],
  ['stray-write', 'in a free', after('eFPartitionFree', (_, [start], memory) => void (memory[start - 256] = 0))],
  [
    'stray-write',
    'in a refused request',
    after('dPartitionAlloc', (got, [start], memory) => void (got || (memory[start - 1] = 0))),
  ],
  ['null-write', 'a link at address 4', after('dPartitionFree', (_, __, memory) => void (memory[4] = 1))],
  [
    'payload-damaged',
    'the byte before a new block',
    after('dPartitionAlloc', (got, [start], memory) => void (got > start && (memory[got - 1] = 0))),
  ],
  [
    'payload-damaged',
    'in a free',
    after('eFPartitionFree', (_, [start, block], memory) => void (block > start && (memory[start] = 0))),
  ],
  [
    'out-of-bounds',
    'one byte past the end',
    after('dPartitionAlloc', (got, [start, size]) => (size === 256 && got === start ? got + 1 : got)),
  ],
  [
    'out-of-bounds',
    'one byte before the start',
    after('dPartitionAlloc', (got, [start]) => (got === start ? got - 1 : got)),
  ],
  ['overlap', 'by one byte', secondBlockAt((first) => first + 15)],
  ['same-address', 'for two live blocks', secondBlockAt((first) => first)],
  [
    'capacity-lost',
    'four bytes',
    refusing((size, { frees, live, size: whole }) => frees > 0 && live.size === 0 && size > whole - 4),
  ],
  [
    'hole-not-reused',
    'between live blocks',
    refusing((size, { frees, live, size: whole }) => whole === 256 && frees > 0 && live.size > 0),
  ],
  [
    'request-refused',
    'in an empty partition',
    refusing((size, { allocs, size: whole }) => whole === 1024 && allocs === 2 && size === 1),
  ],
  ['init-refused', 'a dPartition', after('dPartitionInit', (_, [, size]) => (size === 1024 ? 0 : undefined))],
  ['init-refused', 'an eFPartition', after('eFPartitionInit', () => 0)],
  [
    'too-many-blocks',
    'one, inside the partition',
    (sound) => ({
      eFPartitionTotalSize: (size, n) => sound.eFPartitionTotalSize(size, n + 1),
      eFPartitionInit: (start, size, n) => sound.eFPartitionInit(start, size, n + 1),
    }),
  ],
  [
    'too-few-blocks',
    'one',
    (sound) => ({ eFPartitionInit: (start, size, n) => sound.eFPartitionInit(start, size, n - 1) }),
  ],
  ['total-size', 'one byte short', () => ({ eFPartitionTotalSize: (size, n) => size * n - 1 })],
  ['total-size', 'absurd', () => ({ eFPartitionTotalSize: () => 0xfffffff0 })],
  ['hang', 'a loop', () => ({ dPartitionFree: () => ({ kind: 'hang' }) })],
  ['hang', 'a halt', () => ({ eFPartitionAlloc: () => ({ kind: 'halt' }) })],
  ['cpu-fault', 'a division by zero', () => ({ eFPartitionTotalSize: () => ({ kind: 'fault', vector: 0 }) })],
];

describe('each rule on its own', () => {
  test.for(FAULTS)('%s: %s', async ([kind, , change]) => {
    const report = await checkFake(change);
    expect(kindsOf(report)).toEqual([kind]);
    expect(report.ok).toBe(false);
  });
});

describe('what a sound design may do', () => {
  test.for([
    ['fill the arena to its last byte, with blocks that touch', () => ({})],
    ['return anything from a free', after('dPartitionFree', () => 0)],
    ['refuse a small arena', after('dPartitionInit', (_, [, size]) => (size < 1024 ? 0 : undefined))],
    [
      'write into a block that has been freed',
      after('dPartitionFree', (_, [, block], memory) => void (memory[block] = 0)),
    ],
    ['never give more than half the arena', refusing((size, { size: whole }) => size > whole / 2)],
  ])('%s', async ([, change]) => {
    expect(await checkFake(change)).toMatchObject({ ok: true, findings: [], checked: ['dPartition', 'eFPartition'] });
  });
});

describe('each piece of advice on its own, and none fails the check', () => {
  test.for([
    [[], () => ({})],
    [['huge-request'], after('dPartitionAlloc', (got, [start, size]) => (size === 0xffffffff ? start : got))],
    [
      ['zero-request'],
      after('dPartitionAlloc', (_, [start, size], memory) => void (size === 0 && (memory[start - 1] = 0))),
    ],
    [['tiny-arena'], after('dPartitionInit', (_, [start], memory) => void (memory[start + 4] = 0))],
    [['tiny-blocks'], after('eFPartitionInit', (got, [, size]) => (size === 1 ? 0 : got))],
    [['unaligned'], (sound) => ({ dPartitionInit: (start, size) => sound.dPartitionInit(start + 2, size - 4) })],
  ])('%j', async ([kinds, change]) => {
    const { ok, advice } = await checkFake(change);
    expect([ok, advice.map(({ kind }) => kind)]).toEqual([true, kinds]);
  });
});

test('a finding is shrunk to the calls that it needs', async () => {
  const { findings } = await checkFake(refusing((size, { frees, live }) => frees >= 3 && live.size === 0));
  expect(findings[0].calls.map((call) => /dPartition(\w+)/.exec(call)[1])).toEqual([
    'Init',
    'Alloc',
    'Alloc',
    'Alloc',
    'Free',
    'Free',
    'Free',
    'Alloc',
  ]);
});

test('a bug that needs a dirty stack is said to', async () => {
  const { findings } = await checkFake((sound) => ({
    dPartitionFree(...args) {
      return this.stackByte === 0 ? sound.dPartitionFree(...args) : 0;
    },
  }));
  expect(findings).toMatchObject([
    { function: 'dPartitionFree', message: expect.stringContaining('before it is set') },
  ]);
});

/** The attempt of one sequence on a dPartition of 256 bytes. */
function attemptOn(change, steps, more = {}) {
  const machine = fakeMachine(change);
  const tester = new PartitionTester(machine, { callCount: 0 }, 'dPartition', survey(machine.file).functions);
  return tester.attemptOnce({ ...dynamic(256, steps), ...more });
}

test('a stale arena is full of pointers past its end, and any other holds 0xCD', async () => {
  const seen = [];
  const look = after('dPartitionInit', (_, [start, size], memory) => {
    seen.push(new Set(Array.from({ length: size / 4 }, (_, word) => memory.readUInt32LE(start + 4 * word))));
  });
  const { arena, violation } = await attemptOn(look, [], { isStale: true });
  await attemptOn(look, []);
  expect([violation, ...seen]).toEqual([undefined, new Set([arena + 256 + 16]), new Set([0xcdcdcdcd])]);
});

test('what Init damages is found before the next call', async () => {
  const spill = after('dPartitionInit', (_, [start, size], memory) => void (memory[start + size] = 0));
  expect(await attemptOn(spill, [alloc(0, 16)])).toMatchObject({
    violation: { kind: 'stray-write' },
    calls: [{ role: 'Init' }],
  });
});

test('no call is made on a partition that Init has refused', async () => {
  expect(await attemptOn(() => ({ dPartitionInit: () => 0 }), [alloc(0, 16)])).toMatchObject({
    violation: undefined,
    calls: [{ role: 'Init' }],
  });
});

test('an allocator that lacks a function is an error, and the other is still checked', async () => {
  expect(await checkFake(() => ({ dPartitionFree: undefined }))).toMatchObject({
    ok: false,
    error: 'fake.elf has no symbol named dPartitionFree',
    checked: ['eFPartition'],
  });
});

test('a check that runs out of time gives no verdict', async () => {
  const report = await checkFake(undefined, { seconds: 1e-9 });
  expect(report).toMatchObject({
    ok: false,
    checked: [],
    error: expect.stringContaining('The time limit was reached'),
  });
});
