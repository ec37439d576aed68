import { describe, expect, test } from 'vitest';
import { gatherAdvice } from '../../src/check/malloc/advice';
import { MallocTester } from '../../src/check/malloc/malloc-tester';
import { free, INIT, malloc, realloc } from '../../src/check/malloc/sequence';
import { mmFunctions } from '../../src/student-code/malloc/functions';
import { learnSizeWords } from '../../src/student-code/malloc/learn-size-words';
import { Trial } from '../../src/student-code/malloc/trial';
import { changed, machineOf, MM, once } from './support';

/**
 * Blocks lie side by side and are never used again. A test sets the variables to make one call go wrong.
 * The loops keep the result of the last call from counting as that of a function without `return`.
 */
const SCRIPTED = `#include <stdlib.h>
#include <string.h>
#include "memlib.h"
int overrides, result, grows, spoils, reads, writes, width, hangs, forgets, uses_libc;
int variable;
static long misbehave(long correct) {
  if (grows) mem_sbrk(grows);
  if (reads) variable = *(volatile char *)reads;
  if (writes) memset((char *)writes, 0, width ? width : 1);
  if (uses_libc) *(char *)malloc(1) = 1;
  while (hangs);
  return overrides ? result : correct;
}
int mm_init(void) { return misbehave(0); }
void *mm_malloc(size_t size) {
  long payload = misbehave(overrides ? 0 : (long)mem_sbrk((size + 7) & ~7));
  if (!forgets) return (void *)payload;
  for (int line = 0; line < 9; line++)
    variable = line;
}
int mm_free(void *payload) {
  misbehave(0);
  for (int line = 0; line < 9; line++)
    variable = line;
}
void *mm_realloc(void *payload, size_t size) {
  if (overrides) return (void *)misbehave(0);
  char *moved = mem_sbrk((size + 7) & ~7);
  memmove(moved, payload, size);
  if (spoils) moved[spoils - 1] ^= 1;
  return (void *)misbehave((long)moved);
}
`;
const scripted = once(() => machineOf({ 'mm.c': SCRIPTED }));

/** The attempt of `steps`. `fault(start)` gives the variables for the last call, from the start of the heap. */
async function attemptOf(steps, fault = () => ({}), driver = {}) {
  const { machine, set } = await scripted();
  const tester = new MallocTester(machine, { callCount: 0 }, { ...mmFunctions(machine.file), ...driver });
  const beforeCall = (index) => index === steps.length && set(fault(machine.process.breakStart));
  const attempt = await tester.attemptOnce(steps, { beforeCall, patienceMs: 5 });
  expect(attempt.calls).toHaveLength(steps.length + 1);
  return attempt;
}

const returns = (result) => () => ({ overrides: 1, result });
const gives =
  (offset, grows = 0) =>
  (start) => ({ overrides: 1, result: start + offset, grows });
const writes =
  (offset, width = 1) =>
  (start) => ({ writes: start + offset, width });
const sets = (variables) => () => variables;
const TWO = [malloc(0, 16), malloc(1, 16)];
const BOOL = { initResult: 'bool' };
const SMALL_HEAP = { heapLimit: 256 };

/**
 * For each kind, the `faults` that break that rule by as little as they can, and what is still `allowed`.
 * A fault is a name, the steps after mm_init, what the last call does, a part of the message, and the driver's demands.
 */
const RULES = {
  'init-refused': {
    faults: [
      ['-1', [], returns(-1), 'reports that it has failed'],
      ['false', [], returns(0), 'has failed', BOOL],
      ['false, with other bits above it', [], returns(0x100), 'has failed', BOOL],
    ],
    allowed: [
      ['a positive number', [], returns(1)],
      ['true', [], returns(1), BOOL],
      ['anything from a void function', [], returns(-1), { initResult: 'void' }],
    ],
  },
  'out-of-bounds': {
    faults: [
      ['just before the heap', [malloc(0, 8)], gives(-8, 16), 'does not fit inside the heap'],
      ['one byte past the heap', [malloc(0, 9)], gives(0, 8), 'a block of 9 bytes'],
      ['in the heap before the last mm_init', [malloc(0, 8), INIT, malloc(0, 8)], gives(0), 'does not fit'],
    ],
    allowed: [
      ['the whole heap', [malloc(0, 8)], gives(0, 8)],
      ['any address for 0 bytes', [malloc(0, 0)], gives(-1)],
    ],
  },
  misaligned: {
    faults: [
      ['by 4', [malloc(0, 8)], gives(4, 16), 'not a multiple of 8'],
      ['by 8, where 16 is asked for', [malloc(0, 8)], gives(8, 16), 'not a multiple of 16', { alignment: 16 }],
    ],
    allowed: [['a multiple of 8', [malloc(0, 8)], gives(8, 16)]],
  },
  overlap: {
    faults: [
      ['the last byte of a block', [malloc(0, 9), malloc(1, 8)], gives(8), 'overlaps a (9 bytes at'],
      ['the first byte of a block', [...TWO, free(0), malloc(2, 17)], gives(0), 'overlaps b (16 bytes at'],
      ['a realloc grows into the next block', [...TWO, realloc(0, 17)], gives(0), 'overlaps b'],
    ],
    allowed: [
      ['a freed block, up to the next one', [...TWO, free(0), malloc(2, 16)], gives(0)],
      ['a realloc in place', [malloc(0, 9), realloc(0, 16)], gives(0)],
      ['the old place of a resized block', [malloc(0, 8), realloc(0, 16), malloc(1, 8)], gives(0)],
      ['a block of the heap before the last mm_init', [malloc(0, 8), INIT, malloc(0, 8)], gives(0, 8)],
    ],
  },
  'payload-lost': {
    faults: [
      [
        'the first byte',
        [malloc(0, 9), realloc(0, 32)],
        sets({ spoils: 1 }),
        'first 9 bytes of the block, but byte 0 ',
      ],
      ['the last byte', [malloc(0, 9), realloc(0, 32)], sets({ spoils: 9 }), 'but byte 8 '],
      ['the last byte of a smaller block', [malloc(0, 32), realloc(0, 5)], sets({ spoils: 5 }), 'first 5 bytes'],
      ['a copy that is shifted by 8 bytes', [malloc(0, 32), realloc(0, 8)], gives(8), 'but byte 0 '],
      ['the bytes of another block', [...TWO, free(0), realloc(1, 16)], gives(0), 'but byte 0 '],
    ],
    allowed: [
      ['change the first new byte', [malloc(0, 9), realloc(0, 32)], sets({ spoils: 10 })],
      ['change the first byte that is cut off', [malloc(0, 32), realloc(0, 5)], sets({ spoils: 6 })],
    ],
  },
  'payload-damaged': {
    faults: [
      ['the first byte of the heap', [...TWO, free(1)], writes(0), 'payload of a '],
      ['the last byte of a block', [malloc(0, 9), malloc(1, 8)], writes(8), 'payload of a '],
      ['a write that ends in a block', [...TWO, free(0)], writes(13, 4), 'payload of b '],
    ],
    allowed: [
      ['write just after a block', [malloc(0, 9), malloc(1, 8)], writes(9)],
      ['write all over a freed block', [...TWO, free(0)], writes(0, 16)],
      ['read a block', [...TWO, free(1)], (start) => ({ reads: start })],
    ],
  },
  'stray-write': {
    faults: [
      ['just past the heap', [...TWO, free(1)], writes(32), 'past the end of the heap'],
      ['across the end of the heap', [malloc(0, 16), free(0)], writes(13, 4), 'past the end of the heap'],
      ['just before the heap', TWO, writes(-1), 'before the heap'],
    ],
    allowed: [
      ['the last byte of the heap', [...TWO, free(1)], writes(31)],
      ["a block from the C library's malloc", [malloc(0, 8)], sets({ uses_libc: 1 })],
    ],
  },
  'null-write': {
    faults: [['a link at address 4', [malloc(0, 8)], sets({ writes: 4 }), 'writes to 0x4']],
    allowed: [],
  },
  'bad-access': {
    faults: [
      ['a read through NULL', [malloc(0, 8)], sets({ reads: 4 }), 'reads from 0x4'],
      ['a read where there is no memory', [malloc(0, 8)], sets({ reads: 0xf0000000 }), 'reads from 0xf0000000'],
      ['a write where there is no memory', [malloc(0, 8)], sets({ writes: 0xf0000000 }), 'writes to 0xf0000000'],
    ],
    allowed: [],
  },
  'request-refused': {
    faults: [
      ['in an empty heap', [malloc(0, 8)], returns(0), 'returns NULL'],
      ['a realloc', [malloc(0, 8), realloc(0, 16)], returns(0), 'returns NULL'],
      ['half of the limit is used', [malloc(0, 128), malloc(1, 8)], returns(0), 'only 0x80 of the 0x100', SMALL_HEAP],
    ],
    allowed: [
      ['more than half of the limit is used', [malloc(0, 136), malloc(1, 8)], returns(0), SMALL_HEAP],
      ['a request for 0 bytes', [malloc(0, 0)], returns(0)],
    ],
  },
  'missing-return': {
    faults: [['in mm_malloc', [malloc(0, 8)], sets({ forgets: 1 }), 'without a return statement']],
    allowed: [['in mm_free', [malloc(0, 8), free(0)]]],
  },
  hang: { faults: [['in mm_free', [malloc(0, 8), free(0)], sets({ hangs: 1 }), 'never returns']], allowed: [] },
};

for (const [kind, { faults, allowed }] of Object.entries(RULES)) {
  describe(kind, () => {
    test.for(faults)('%s', async ([, steps, fault, text, driver]) => {
      const { violation } = await attemptOf(steps, fault, driver);
      expect([violation?.kind, violation?.describe('call')]).toEqual([kind, expect.stringContaining(text)]);
    });

    test.for(allowed)('allowed: %s', async ([, steps, fault, driver]) => {
      expect((await attemptOf(steps, fault, driver)).violation).toBeUndefined();
    });
  });
}

test('a lost payload names the first byte that differs, so that its writer can be found', async () => {
  const { violation, calls } = await attemptOf([malloc(0, 9), realloc(0, 32)], sets({ spoils: 3 }));
  expect(violation.address).toBe(calls.at(-1).result + 2);
});

test('a block stays in use when its realloc returns NULL', async () => {
  const { machine } = await scripted();
  const { heap } = new Trial(machine, mmFunctions(machine.file));
  const call = (role, size, result, block) => {
    const request = { role, block, size, site: { line: 0 }, call: 0 };
    heap.begin(request);
    return heap.finish(request, result)?.kind;
  };
  machine.process.break += 8;
  const kinds = [
    call('malloc', 8, heap.start),
    call('realloc', 16, 0, heap.blocks.at(heap.start)),
    call('malloc', 8, heap.start),
  ];
  expect(kinds).toEqual([undefined, undefined, 'overlap']);
});

test.for([
  ['end at the first violation', [malloc(0, 300), malloc(1, 8)], { alignment: 2 ** 31 }, 1],
  ['end when the heap is full', [malloc(0, 136), malloc(1, 8), free(0)], { ...SMALL_HEAP, refuses: 2 }, 2],
  ['leave out the steps on a block that is not live', [malloc(0, 8), free(0), free(0), realloc(0, 8)], {}, 2],
])('the calls %s', async ([, steps, { refuses, ...driver }, count]) => {
  const { machine, set } = await scripted();
  const tester = new MallocTester(machine, { callCount: 0 }, { ...mmFunctions(machine.file), ...driver });
  const { calls } = await tester.attemptOnce(steps, { beforeCall: (index) => index === refuses && set(returns(0)()) });
  expect(calls.slice(1)).toHaveLength(count);
});

describe('each piece of advice on its own', () => {
  const KINDS = ['zero-size', 'free-null', 'realloc-null', 'realloc-zero', 'exhaustion', 'no-reuse', 'no-merging'];
  const FLAWS = [...KINDS, 'large-requests-grow', 'large-chunks'];
  const has = (flaw) => `(flaws & ${1 << FLAWS.indexOf(flaw)})`;
  /** The example, with one flaw for each bit of its variable `flaws`. */
  const flawed = once(() => {
    const text = [
      ['static Block *free_list;', 'static Block *free_list;\nint flaws;'],
      ['= first_fit(needed);', `= needed > CHUNK && ${has('large-requests-grow')} ? NULL : first_fit(needed);`],
      ['size = CHUNK;', `size = ${has('large-chunks')} ? 256 * CHUNK : CHUNK;`],
      [
        'if (size == 0 || size',
        `if (size == 0 && ${has('zero-size')}) return (void *)(long)*(volatile char *)0;\nif (size == 0 || size`,
      ],
      [
        'if (payload == NULL)\n        return;',
        `if ((payload == NULL && !${has('free-null')}) || ${has('no-reuse')}) return;`,
      ],
      [
        'if (payload == NULL)\n        return mm_malloc',
        `if (payload == NULL && !${has('realloc-null')}) return mm_malloc`,
      ],
      ['if (size == 0) {', `if (size == 0) { if (${has('realloc-zero')}) mm_free(payload = (void *)8);`],
      ['if (old_end == (void *)-1)', `if (old_end == (void *)-1 && !${has('exhaustion')})`],
      ['if (!(after->tag & USED)) {', `if (!(after->tag & USED) && !${has('no-merging')}) {`],
      ['if (!(tag_before & USED)) {', `if (!(tag_before & USED) && !${has('no-merging')}) {`],
    ].reduce((source, [from, to]) => changed(source, from, to), MM);
    return machineOf({ 'mm.c': text });
  });

  async function adviceFor(flaws, driver = {}) {
    const { machine, set } = await flawed();
    const functions = { ...mmFunctions(machine.file), ...driver };
    machine.restore = () => {
      Object.getPrototypeOf(machine).restore.call(machine);
      set({ flaws: flaws.reduce((bits, flaw) => bits | (1 << FLAWS.indexOf(flaw)), 0) });
    };
    return gatherAdvice(machine, functions, learnSizeWords(machine, functions)).map((tip) => tip.kind);
  }

  test.for(KINDS)('%s', async (kind) => {
    expect(await adviceFor([kind])).toEqual([kind]);
  });

  test.for([
    ['no flaw', [], []],
    ['the heap grows, but its holes are merged', ['large-requests-grow'], []],
    ['holes touch, but the heap does not grow', ['no-merging', 'large-chunks'], []],
    ['there is no mm_realloc', ['realloc-null', 'free-null'], ['free-null'], { realloc: undefined }],
  ])('%s', async ([, flaws, kinds, driver]) => {
    expect(await adviceFor(flaws, driver)).toEqual(kinds);
  });
});
