import { describe, expect, test } from 'vitest';
import { CoremapTester } from '../../src/check/coremap/coremap-tester';
import { allocate, free } from '../../src/check/coremap/sequence';
import { bindCoremap } from '../../src/student-code/coremap/learn-habits';
import { machineOf, once } from './support';

/** A correct first fit on the 100 numbers from `base` on. A test replaces its table and its result after one call. */
const withTable = (base, type = 'unsigned', more = '') =>
  once(() =>
    machineOf({
      'coremap.c': `#include <stdio.h>
struct map { unsigned m_addr, m_size; } table[40];
int overrides, result, forgets, pokes;
${more}
${type} lmalloc(unsigned size) {
  unsigned address = 0;
  if (pokes) *(char *)pokes = 0;
  for (struct map *hole = table; hole->m_size; hole++) if (hole->m_size >= size) {
    address = hole->m_addr;
    hole->m_addr += size;
    if ((hole->m_size -= size) == 0) for (; (hole[0] = hole[1]).m_size; hole++);
    break;
  }
  if (!forgets) return overrides ? result : ${type === 'int' ? 'address != 0' : 'address'};
}
void lfree(unsigned size, unsigned addr) {
  int n = 0, kept = 0;
  while (table[n].m_size) n++;
  table[n + 1].m_size = 0;
  for (; n > 0 && table[n - 1].m_addr > addr; n--) table[n] = table[n - 1];
  table[n] = (struct map){ addr, size };
  for (n = 1; table[n].m_size; n++)
    if (table[kept].m_addr + table[kept].m_size == table[n].m_addr) table[kept].m_size += table[n].m_size;
    else table[++kept] = table[n];
  table[kept + 1].m_size = 0;
}
int main(void) {
  if (pokes) *(char *)pokes = 0;
  table[0] = (struct map){ ${base}, 100 };
  getchar();
}
`,
    }),
  );

/** An allocator behind an adapter. It starts again when its last block is freed. */
const withoutTable = (region, end) =>
  once(() =>
    machineOf({
      'stack.c': `char *first, *top, *end, own[4096];
int used, overrides, result, writes;
char *take(unsigned n) {
  if (writes) *(char *)writes = 0;
  if (overrides) return (char *)result;
  if (n > end - top) return 0;
  used++;
  return (top += n) - n;
}
void give(void) {
  if (writes) *(char *)writes = 0;
  if (--used == 0) top = first;
}
`,
      'stack.adapter.h': `void adapter_init(char *region, unsigned size) { top = first = ${region}; end = ${end}; }
char *adapter_allocate(unsigned size) { return take(size); }
void adapter_free(unsigned size, char *address) { give(); }
`,
    }),
  );

const AT_100 = withTable(100);
const AT_0 = withTable(0);
const SAYS_ONLY_YES = withTable(100, 'int');
const TWO_TABLES = withTable(100, 'unsigned', 'struct map old[2] = { { 100, 100 } };');
const ADAPTED = withoutTable('region', 'region + size');
const OWN_MEMORY = withoutTable('own', 'own + sizeof own');

/**
 * Runs `steps`. `holes` replaces the table after call number `at`, by default the last. The others are variables for
 * that call, where `gives` and `writes` count from the start of the region.
 */
async function attemptOf(steps, { at = steps.length, holes, gives, writes, ...variables } = {}, program = AT_100) {
  const { machine, set, addressOf } = await program();
  const tester = new CoremapTester(machine, { callCount: 0 }, bindCoremap(machine));
  const start = () => machine.ram.read32(addressOf('first'));
  return tester.attemptOnce(steps, {
    beforeCall(index) {
      if (index !== at) return;
      if (gives !== undefined) set({ overrides: 1, result: start() + gives });
      if (writes !== undefined) set({ writes: start() + writes });
      set(variables);
    },
    afterCall: (index) => holes && index === at && set({ table: [...holes, [0, 0]] }),
  });
}

/** The kind and the message of what the last call does wrong. */
async function violationOf(steps, fault, program) {
  const { violation, calls } = await attemptOf(steps, fault, program);
  expect(calls).toHaveLength(steps.length + 1);
  return violation && [violation.kind, violation.describe('call')];
}

/** The holes are written as `address+size`. */
const leaves = (text, more) => ({
  holes: text === '' ? [] : text.split(' ').map((hole) => hole.split('+').map(Number)),
  ...more,
});
const returns = (result) => ({ overrides: 1, result });
const ONE = [allocate(0, 10)];
const TWO = [...ONE, allocate(1, 10)];
const FULL = [allocate(0, 100), allocate(1, 1)];
/** Leaves the holes 100+10 and 120+80. */
const TWO_HOLES = [...TWO, free(0)];

/**
 * For each kind, the `faults` that break that rule by as little as they can, and what is still `allowed`.
 * A fault is a name, the steps, what the last call does, a part of the message, and the program.
 */
const RULES = {
  'used-bytes-free': {
    faults: [
      ['a request takes one byte too few', ONE, leaves('109+91'), 'has 1 byte at base + 9 that must not be free'],
      ['a request takes nothing', FULL, leaves('199+1'), 'has 1 byte at base + 99 '],
      ['a free gives one byte too many', TWO_HOLES, leaves('100+11 120+80'), 'has 1 byte at base + 10 '],
      ['a hole ends past the region', TWO_HOLES, leaves('100+10 120+81'), 'has 1 byte at base + 100 '],
      ['a request that says only yes takes too few', ONE, leaves('109+91'), 'at base + 9 ', SAYS_ONLY_YES],
      [
        'such a request takes too few of the second hole',
        [...TWO_HOLES, allocate(2, 10)],
        leaves('100+10 129+71'),
        'has 1 byte at base + 29 ',
        SAYS_ONLY_YES,
      ],
    ],
    allowed: [
      ['any hole that fits', [...TWO_HOLES, allocate(2, 10)], leaves('100+10 130+70', returns(120))],
      ['the top of a hole', ONE, leaves('100+90', returns(190))],
      ['the middle of a hole', ONE, leaves('100+40 150+50', returns(140))],
      ['a second table that is out of date', TWO_HOLES, {}, TWO_TABLES],
    ],
  },
  'bytes-lost': {
    faults: [
      ['a request takes one byte too many', ONE, leaves('111+89'), 'lacks 1 byte at base + 10.'],
      ['a request at the top takes too many', ONE, leaves('100+89', returns(190)), 'lacks 1 byte at base + 89.'],
      ['a request loses another hole', [...TWO_HOLES, allocate(2, 10)], leaves(''), 'lacks 80 bytes at base + 20.'],
      ['a refusal loses a hole', [allocate(0, 101)], leaves(''), 'lacks 100 bytes at base.'],
      [
        'a free gives one byte too few',
        TWO_HOLES,
        leaves('100+9 120+80'),
        'are [[base, 9], [base + 20, 80]]. They should be [[base, 10], [base + 20, 80]].',
      ],
    ],
    allowed: [['a hole that is used up leaves the table', [allocate(0, 100)]]],
  },
  'free-refused': {
    faults: [['the table stays as it was', TWO_HOLES, leaves('120+80'), 'does not change the free table']],
    allowed: [['the holes in any order', TWO_HOLES, leaves('120+80 100+10')]],
  },
  'not-merged': {
    faults: [
      ['with the hole before', [...TWO_HOLES, free(1)], leaves('100+10 110+90'), 'hole at base + 10 touches'],
      [
        'with the hole after',
        [...TWO, allocate(2, 10), free(0), free(2)],
        leaves('100+10 120+10 130+70'),
        'hole at base + 30 touches',
      ],
      ['a request splits a hole in two', ONE, leaves('110+40 150+50'), 'hole at base + 50 touches'],
    ],
    allowed: [['holes that are one byte apart', [...ONE, allocate(1, 1), free(0)]]],
  },
  'holes-overlap': {
    faults: [
      ['by one byte', [...TWO_HOLES, free(1)], leaves('100+11 110+90'), 'hole at base + 10 overlaps'],
      ['before two that touch', [...TWO_HOLES, free(1)], leaves('100+11 110+10 120+80'), 'hole at base + 10 overlaps'],
      ['after two that touch', [...TWO_HOLES, free(1)], leaves('100+10 110+90 120+80'), 'hole at base + 20 overlaps'],
    ],
    allowed: [],
  },
  'wrong-address': {
    faults: [
      [
        'the end of the block',
        ONE,
        returns(110),
        'takes the bytes at base from the free table, but returns base + 10.',
      ],
      ['NULL', ONE, returns(0), 'but returns NULL.'],
      [
        '0, where that is an address',
        TWO,
        returns(0),
        'takes the bytes at 10 from the free table, but returns 0.',
        AT_0,
      ],
    ],
    allowed: [
      ['the address 0', TWO, {}, AT_0],
      ['a result that is not an address', TWO, {}, SAYS_ONLY_YES],
    ],
  },
  'request-refused': {
    faults: [
      [
        'a hole of exactly that size',
        [allocate(0, 100)],
        leaves('100+100', returns(0)),
        'the hole at base has 100 bytes',
      ],
      [
        'the second hole',
        [...TWO_HOLES, allocate(2, 11)],
        leaves('100+10 120+80', returns(0)),
        'the hole at base + 20 has',
      ],
      ['0, where that is a free address', ONE, leaves('0+100'), 'the hole at 0 has', AT_0],
      ['no table: 16 bytes, and nothing in use', [allocate(0, 16)], returns(0), 'no block is in use', ADAPTED],
      [
        'no table: a size that was served before',
        [allocate(0, 50), free(0), allocate(1, 50)],
        returns(0),
        'no block is in use',
        ADAPTED,
      ],
    ],
    allowed: [
      ['one byte more than any hole', [...TWO_HOLES, allocate(2, 81)]],
      ['-1 for no room', FULL, returns(-1)],
      ['0 for no room, where that is an address', FULL, {}, AT_0],
      ['any other result outside the region', FULL, returns(200)],
      ['no table: 17 bytes', [allocate(0, 17)], returns(0), ADAPTED],
      ['no table: a block is in use', TWO, returns(0), ADAPTED],
    ],
  },
  overlap: {
    faults: [
      [
        'no room, and it returns the last byte',
        FULL,
        returns(199),
        'returns base + 99, but a block of 1 byte at that address overlaps',
      ],
      ['no table: by one byte', TWO, { gives: 9 }, 'overlaps memory that is in use', ADAPTED],
      ['no table, in its own memory', TWO, { gives: 9 }, 'overlaps memory that is in use', OWN_MEMORY],
    ],
    allowed: [
      [
        'no table: blocks that touch, and one that was freed',
        [...TWO, free(1), allocate(2, 10)],
        { gives: 10 },
        ADAPTED,
      ],
    ],
  },
  'out-of-bounds': {
    faults: [
      [
        'one byte before the region',
        ONE,
        { gives: -1 },
        'returns base - 1, but a block of 10 bytes at that address does not fit',
        ADAPTED,
      ],
      ['one byte past the region', ONE, { gives: 4087 }, 'does not fit inside the region', ADAPTED],
      ['where there is no memory', ONE, returns(0xf0000000), 'does not fit', OWN_MEMORY],
    ],
    allowed: [
      ['the end of the region', ONE, { gives: 4086 }, ADAPTED],
      ['memory of its own', TWO, {}, OWN_MEMORY],
    ],
  },
  'payload-damaged': {
    faults: [
      ['the last byte, in a request', TWO, { writes: 9 }, 'overwrites byte 9 of block a,', ADAPTED],
      ['the first byte, in a free', TWO_HOLES, { writes: 10 }, 'overwrites byte 0 of block b,', ADAPTED],
    ],
    allowed: [['write into the block that is freed', TWO_HOLES, { writes: 9 }, ADAPTED]],
  },
  'null-write': {
    faults: [
      ['a link at address 4', ONE, { pokes: 4 }, 'writes to 0x4'],
      ['while it sets up', [], { pokes: 4 }, 'writes to 0x4'],
    ],
    allowed: [],
  },
  'missing-return': {
    faults: [['an address', ONE, { forgets: 1 }, 'without a return statement']],
    allowed: [['a result that is not needed', ONE, { forgets: 1 }, SAYS_ONLY_YES]],
  },
};

for (const [kind, { faults, allowed }] of Object.entries(RULES)) {
  describe(kind, () => {
    test.for(faults)('%s', async ([, steps, fault, text, program]) => {
      expect(await violationOf(steps, fault, program)).toEqual([kind, expect.stringContaining(text)]);
      expect(await violationOf(steps, {}, program)).toBeUndefined();
    });

    test.for(allowed)('allowed: %s', async ([, steps, fault, program]) => {
      expect(await violationOf(steps, fault, program)).toBeUndefined();
    });
  });
}

test('a request that is served, and leaves the table as it was, makes used bytes free', async () => {
  expect(await violationOf(ONE, leaves('100+100'))).toEqual([
    'used-bytes-free',
    expect.stringContaining('has 10 bytes at base that must not be free'),
  ]);
});

test('a long table is shown only around the hole that is wrong', async () => {
  const ids = Array.from({ length: 40 }, (_, id) => id);
  const steps = [...ids.map((id) => allocate(id, 2)), ...ids.filter((id) => id % 2 === 0).map(free)];
  const holes = [...ids.slice(0, 20).map((index) => [100 + 4 * index, index === 10 ? 1 : 2]), [180, 20]];
  const [, message] = await violationOf(steps, { holes });
  expect(message).toMatch(
    /are \[\.\.\., \[base \+ 24, 2\], .*\[base \+ 40, 1\], .*\[base \+ 52, 2\], \.\.\.\]\. They .*\]\.$/,
  );
});

test('the calls end at the first violation, and leave out the free of a refused request', async () => {
  expect((await attemptOf(TWO, { at: 1, ...returns(0) })).calls).toHaveLength(2);
  expect((await attemptOf([...FULL, free(1), free(0)])).calls.map(({ result }) => result)).toEqual([
    undefined,
    'base',
    'NULL',
    undefined,
  ]);
});

test('a damaged payload names its byte, and what an allocator writes into a freed block is kept', async () => {
  const { violation, calls } = await attemptOf(TWO, { writes: 9 }, ADAPTED);
  expect(violation.address).toBe(calls[1].address + 9);
  await attemptOf(TWO_HOLES, { writes: 9 }, ADAPTED);
  expect((await ADAPTED()).machine.ram.read8(violation.address)).toBe(0);
});
