import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/input-error';
import { COLUMNS } from '../../src/language/traces/pages/columns';
import { Batch } from '../../src/language/traces/pages/batch';
import { rounds } from '../support/rounds';
import { open, runTrace } from '../support/trace';

const BEGINNINGS = [
  '',
  'm 100\n',
  '4\n9\na 0 8\n',
  'a 0 8\n',
  '1 2 3 4 5 6 7\n',
  '1000 R\n',
  'I  1000,4\n',
  '2 40a0f0\n',
  '0x400100: R 0x601000\n',
  '1 4096 W\n',
  'A B C\n',
  'RQ A 10 F\n',
  '+3,+4\n',
  '= Start\n@ a:[0x1] + 0x10 0x8\n',
  '--1-- malloc(8) = 0x10\n',
];
const word = fc.oneof(
  fc.constantFrom(...'a r f m h q R W w I L S M 0x -1 -5 0 00 4k 1.5 # // /* */ ==1== ; " [ ５ 页 \ud800'.split(' ')),
  fc.nat(300).map(String),
  fc.bigInt(0n, 2n ** 66n).chain((value) => fc.constantFrom(value.toString(), value.toString(16))),
);
const gap = fc.constantFrom(' ', ' ', ' ', ',', '\t', '  ', '', '\n', '\n', '\r\n', '\r', '\n ');
const soup = fc
  .tuple(fc.constantFrom(...BEGINNINGS), fc.array(fc.tuple(word, gap), { maxLength: 12 }))
  .map(([beginning, parts]) => beginning + parts.flat().join(''));

/** The calls that an input makes, or the message that refuses it. Anything else thrown fails the test. */
async function outcome(content, options = {}) {
  try {
    return open(content, options).kind === 'lab' ? 'lab' : (await runTrace(content, options)).calls;
  } catch (error) {
    if (error instanceof InputError) return `${error.place?.line} ${error.message}`;
    throw error;
  }
}

test('no soup of words crashes a reader, and the fast readers agree with the careful one', async () => {
  await fc.assert(
    fc.asyncProperty(soup, async (text) => {
      // A non-breaking space at its end keeps every line from the fast readers.
      expect(await outcome(text)).toEqual(await outcome(text.replace(/\r\n?|\n|$/g, '\xa0$&')));
    }),
    { numRuns: rounds(1000) },
  );
});

test('no bytes crash a reader', async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...BEGINNINGS), fc.uint8Array({ maxLength: 40 }), async (beginning, bytes) => {
      const result = await outcome(Buffer.concat([Buffer.from(beginning), bytes]));
      expect(typeof result === 'string' || Array.isArray(result)).toBe(true);
    }),
    { numRuns: rounds(1000) },
  );
});

test('an address trace gives the pages that exact arithmetic does, singly or by the batch', () => {
  const access = fc.tuple(
    fc.bigInt(0n, 2n ** 64n - 100n),
    fc.nat(60),
    fc.integer({ min: 1, max: 64 }),
    fc.constantFrom(...'RWILSM'),
  );
  fc.assert(
    fc.property(
      fc.array(access, { minLength: 1 }),
      fc.integer({ min: 11, max: 30 }),
      fc.constantFrom(1, 3, 1000),
      (accesses, shift, room) => {
        const expected = [];
        const lines = accesses.map(([wide, narrowing, size, letter]) => {
          // Setting low bits brings many accesses to the end of their page.
          const address = (wide >> BigInt(narrowing)) | (size % 2 && narrowing > 0 ? 0xffe0n : 0n);
          const plain = 'RW'.includes(letter);
          const last = (address + BigInt(plain ? 0 : size - 1)) >> BigInt(shift);
          for (let page = address >> BigInt(shift); page <= last; page++)
            expected.push([Number(page), 'WSM'.includes(letter)]);
          const digits = address.toString(16);
          return plain ? `${digits} ${letter}` : `${letter === 'I' ? 'I ' : ` ${letter}`} ${digits},${size}`;
        });
        const reader = open(lines.join('\n'), { pageSize: 2 ** shift }).script.trace.reader();
        const batch = new Batch(room);
        const read = [];
        for (let count = reader.read(batch); count > 0; count = reader.read(batch)) {
          for (let index = 0; index < count; index++) read.push([batch.pages[index], batch.writes[index] === 1]);
        }
        expect(read).toEqual(expected);
      },
    ),
    { numRuns: rounds(500) },
  );
});

test('any description of columns is refused or obeyed, by the fast reader as by the careful one', async () => {
  const columns = fc.oneof(fc.array(fc.constantFrom(...COLUMNS, 'pages', ''), { maxLength: 5 }), {
    weight: 5,
    arbitrary: fc
      .shuffledSubarray(['access', 'process', 'size', 'skip'])
      .chain((others) => fc.shuffledSubarray([...others, 'address'], { minLength: others.length + 1 })),
  });
  const number = fc.oneof(fc.nat(5000), fc.bigInt(0n, 2n ** 64n));
  const usual = {
    access: fc.constantFrom(...'RWls'),
    size: fc.nat(70).map(String),
    process: fc.constantFrom('1', '02', '2', 'sh'),
  };
  const cell = (column) =>
    fc.oneof(
      {
        weight: 30,
        arbitrary: usual[column] ?? number.chain((value) => fc.constantFrom(`${value}`, `0x${value.toString(16)}`)),
      },
      word,
    );
  const input = columns.chain((names) =>
    fc.tuple(
      fc.array(fc.tuple(...names.map(cell)), { minLength: 1, maxLength: 5 }),
      fc.constantFrom(' ', ',', '\t', ': ', '  '),
      fc.record({
        columns: fc.constant(names),
        radix: fc.constantFrom(undefined, 2, 10, 16),
        pageSize: fc.constantFrom(undefined, 1, 100, 256, '1G'),
      }),
    ),
  );
  let obeyed = 0;
  await fc.assert(
    fc.asyncProperty(input, async ([rows, gap, options]) => {
      const lines = rows.map((cells) => cells.join(gap));
      const result = await outcome(lines.join('\n'), options);
      expect(result).toEqual(await outcome(lines.join('\xa0\n') + '\xa0', options));
      if (Array.isArray(result)) obeyed++;
    }),
    { numRuns: 600 },
  );
  expect(obeyed).toBeGreaterThan(100);
});

test('no list of requests crashes, and blocks and holes always fill the memory', async () => {
  const name = fc.constantFrom('A', 'P1', 'job 2', '作业3');
  const request = fc.oneof(
    {
      weight: 12,
      arbitrary: fc.tuple(name, fc.nat(500), fc.constantFrom(...'FNBW')).map((parts) => `RQ ${parts.join(' ')}`),
    },
    { weight: 8, arbitrary: name.map((who) => `${who} 释放`) },
    { weight: 5, arbitrary: fc.constantFrom('C', 'STAT', '+70,-1') },
    fc
      .array(fc.oneof(word, name, fc.constantFrom('RQ', 'frees', '申请', 'job', '1.5K', '(1)')), { maxLength: 5 })
      .map((words) => words.join(' ')),
  );
  const options = fc.record({
    merge: fc.boolean(),
    split: fc.boolean(),
    order: fc.constantFrom('address', 'front', 'size-up'),
  });
  let finished = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(request, { maxLength: 20 }), options, async (lines, options) => {
      const run = await runTrace(['RQ A 10 F', ...lines].join('\n'), options).catch((error) => error);
      if (run instanceof InputError) return void expect(run.place.line).toBeGreaterThan(1);
      if (run instanceof Error) throw run;
      const [{ holes, blocks }] = run.emulator.snapshot().allocators.slice(-1);
      const spans = [...holes.map(({ start, size }) => ({ start, end: start + size })), ...blocks].sort(
        (a, b) => a.start - b.start,
      );
      expect([...spans.map(({ start }) => start), 1000]).toEqual([0, ...spans.map(({ end }) => end)]);
      finished++;
    }),
    { numRuns: 200 },
  );
  expect(finished).toBeGreaterThan(50);
});
