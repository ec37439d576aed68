import fc from 'fast-check';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Checkpoint } from '../../src/machine/checkpoint';
import { folderWith } from '../support/cli';
import { open, refusal, runTrace } from '../support/trace';

describe('a malloc trace', () => {
  test('is replayed on an empty dPartition', async () => {
    const run = await runTrace('0 2 4 1\na 0 10\na 1 20\nf 0\na 0 16\n');
    // 8 bytes of handle, then blocks of 16 + 4 and 24 + 4.
    expect(run).toMatchObject({ ok: true, ops: 4, failed: 0, peakLive: 36, highWater: 56, liveAtEnd: 2, warnings: [] });
    expect(run.calls.map(({ name, result }) => [name, result])).toEqual([
      ['malloc', 0x100c],
      ['malloc', 0x1020],
      ['free', 1],
      ['malloc', 0x100c],
    ]);
    expect(run.emulator.snapshot().allocators[0].blocks.map(({ site }) => site.name)).toEqual(['#0', '#1']);
  });

  test('names a block by its whole id', async () => {
    const ids = [999, 1000, 1007, 20_000_040, 999_999_999_999_999];
    const run = await runTrace(ids.map((id) => `a ${id} 8\n`).join(''));
    expect(run.emulator.snapshot().allocators[0].blocks.map(({ site }) => site.name)).toEqual(
      ids.map((id) => `#${id}`),
    );
  });

  test('repeats the last size where one is missing', async () => {
    const { calls } = await runTrace('a 0 24\nf 0\na 1 \nr 1 40\na 2\n');
    expect(calls.filter(({ name }) => name === 'malloc').map(({ args }) => args[0])).toEqual([24, 24, 40]);
  });

  test('takes f -1, r of a new id, and sizes of 0', async () => {
    const run = await runTrace('f -1\nr 0 10\nr 0 0\na 1 0\nf 1\n');
    expect(run).toMatchObject({ ok: true, ops: 5, failed: 0, peakLive: 10, liveAtEnd: 1 });
    expect(run.emulator.snapshot().allocators[0].blocks).toEqual([]);
  });

  test('counts what is too large as failed, and goes on', async () => {
    const run = await runTrace('a 0 8589934592\na 1 100\nr 1 5000\nf 0\nf 1\na 2 900\n', { size: 1000 });
    expect(run).toMatchObject({ ok: true, ops: 6, failed: 2, peakLive: 8589934592 + 5000, highWater: 916 });
    expect(run.utilisation).toBeCloseTo(900 / 916);
    expect(run.problems.map(({ kind, site }) => [kind, site.line])).toEqual([
      ['out-of-memory', 1],
      ['out-of-memory', 3],
    ]);
  });

  test('stops where its header says, with a warning', async () => {
    const run = await runTrace('2\n2\na 0 8\na 1 8\nf 0\nrubbish\n');
    expect(run.ops).toBe(2);
    expect(run.warnings).toMatchObject([
      { line: 2, message: expect.stringContaining('2 operations, but there are 4') },
    ]);
  });

  test.each([
    ['1\n3\na 0 8\n', 2, '3 operations, but there is only 1'],
    ['1\n2\na 0 8\na 5 8\n', 4, 'announces 1 id,'],
    ['a 0 8\na 0 8\n', 2, 'id 0 is still live from line 1'],
  ])('%j gets a warning', async (text, line, message) => {
    expect((await runTrace(text)).warnings).toMatchObject([{ line, message: expect.stringContaining(message) }]);
  });

  test('names a double free and the free of an unknown id', async () => {
    const { ok, problems } = await runTrace('a 0 16\nf 0\na 1 16\nf 0\nf 7\nf 1\n');
    expect(ok).toBe(false);
    expect(problems).toMatchObject([
      { kind: 'double-free', message: 'id 0 (16 bytes, allocated at line 1) was already freed at line 2' },
      { kind: 'invalid-free', site: { line: 5 } },
    ]);
  });

  test('has the peak of a simple sum, under any fit and size', async () => {
    const steps = fc.array(fc.tuple(fc.nat(7), fc.nat(600), fc.boolean()), { minLength: 1, maxLength: 60 });
    await fc.assert(
      fc.asyncProperty(steps, fc.constantFrom('first', 'next', 'best', 'worst'), async (steps, fit) => {
        const live = new Map();
        let peakLive = 0;
        const lines = steps.map(([id, size, frees]) => {
          const line = !live.has(id) ? `a ${id} ${size}` : frees ? `f ${id}` : `r ${id} ${size}`;
          if (line.startsWith('f')) live.delete(id);
          else live.set(id, size);
          peakLive = Math.max(
            peakLive,
            [...live.values()].reduce((sum, each) => sum + each, 0),
          );
          return line;
        });
        const run = await runTrace([...lines, ...[...live.keys()].map((id) => `f ${id}`)].join('\n'), {
          fit,
          size: 1500,
        });
        expect(run).toMatchObject({ ok: true, peakLive, liveAtEnd: 0 });
        expect(run.emulator.snapshot().allocators[0].holes).toMatchObject([{ size: 1492 }]);
      }),
    );
  });
});

describe('m/f commands', () => {
  test('print the free table after each, also after a failure, and end at q', async () => {
    const run = await runTrace('m 100\nf 40 5000\nf 40 5000\nq\nnonsense\n', { base: 5000 });
    expect(run.output.split('\n').slice(2)).toEqual([
      'm 100: allocated at 5000',
      'map(m_addr=5100, m_size=900) <- rover',
      'f 40 5000: freed',
      'map(m_addr=5100, m_size=900) <- rover',
      'map(m_addr=5000, m_size=40)',
      'f 40 5000: failed (double-free)',
      'map(m_addr=5100, m_size=900) <- rover',
      'map(m_addr=5000, m_size=40)',
      '',
    ]);
    expect(run).toMatchObject({ ok: false, ops: 3, failed: 1 });
  });

  test('obey size, fit, rover and overlap', async () => {
    const text = 'm 60\nf 10 0\nf 20 0\nm 5\n';
    expect((await runTrace(text, { size: 100, overlap: 'merge' })).calls.at(-1).result).toBe(60);
    expect((await runTrace(text, { size: 100, overlap: 'merge', rover: 'freed' })).holes).toEqual([
      [5, 15],
      [60, 40],
    ]);
    expect((await runTrace(text, { size: 100, fit: 'first' })).holes).toEqual([
      [5, 5],
      [60, 40],
    ]);
  });

  test('a negative size is a memory error, not a bad line', async () => {
    expect((await runTrace('m -100\nm 1\n')).problems).toMatchObject([{ kind: 'invalid-argument' }]);
  });
});

describe('a page trace', () => {
  test.each([
    ['fifo', 15],
    ['lru', 12],
    ['opt', 9],
  ])('under %s has %i faults on the textbook string', async (policy, faults) => {
    expect(await runTrace('7,0,1,2,0,3,0,4,2,3,0,3,2,1,2,0,1,7,0,1', { policy })).toMatchObject({
      references: 20,
      faults,
    });
  });

  test('writes back only dirty victims', async () => {
    expect(await runTrace('1000 W\n2000 R\n3000 R\n', { frames: 1 })).toMatchObject({ faults: 3, writes: 1 });
  });

  test('counts an access once for each page that it touches', async () => {
    const { calls } = await runTrace('==1== x\nI  0fff,1\n S 0fff,2\n--1-- y\n M 1fff000ff8,16\n');
    expect(calls.map(({ args, line }) => [...args, line])).toEqual([
      [0, false, 2],
      [0, true, 3],
      [1, true, 3],
      [0x1fff000, true, 5],
      [0x1fff001, true, 5],
    ]);
  });

  test('keeps all 64 bits of an address', async () => {
    const text = 'ffffffffffffefff R\nfffffffffffff000 R\n00000000fffff000 R\n';
    expect((await runTrace(text)).calls.map(({ args }) => args[0])).toEqual([2 ** 52 - 2, 2 ** 52 - 1, 0xfffff]);
    expect(await refusal(text, { pageSize: 16 })).toContain('1:1 this address has a page number above 2^53');
  });
});

test.each([
  [{ size: '128X' }, 'the option size: 128X is not a number'],
  [{ size: 0 }, 'the option size takes an integer from 1'],
  [{ size: 16 }, 'more than 16 bytes'],
  [{ size: '4G' }, 'at most 2 GiB'],
  [{ frames: -1 }, 'the option frames takes an integer'],
  [{ frames: 2.5 }, 'not written as an integer'],
  [{ frames: [3] }, 'the option frames takes an integer'],
  [{ policy: 'lur' }, 'takes one of fifo, lru'],
  [{ fit: 'bset' }, 'did you mean best?'],
  [{ pageSize: '2G' }, 'the option page-size takes an integer'],
  [{ merge: 'perhaps' }, 'takes one of true, false'],
  [{ partitions: [] }, 'takes from 1 to 10000 sizes'],
])('the option %j is refused', async (options, message) => {
  expect(await refusal('a 0 8\n', options)).toContain(message);
});

test.each([
  ['# x\nm 1\n\nh\nq\nm 2\n', [2, 2, 4, 4, undefined, undefined]],
  ['1\n2\n\na 0 8\nf 0\nf 0\n', [4, 4, 4, 4, 5, undefined]],
  ['Title\n1 2\n\n3\n# x\n4', [2, 2, 4, 4, 6, 6]],
  ['==1==\nI  10,1\n==1==\n L 10,1\nbad\nI  10,1\n', [2, 2, 4, 4, undefined, undefined]],
])('breakpoints in %j move to the next operation', (text, lines) => {
  const { operationLine } = open(text);
  expect([1, 2, 3, 4, 5, 6].map(operationLine)).toEqual(lines);
});

describe('a checkpoint', () => {
  const numbered = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

  test.each([
    ['commands', numbered(30_000, (i) => (i % 2 ? 'f 100 0 # back' : 'm 100')), { fit: 'first' }],
    ['malloc', numbered(60_000, (i) => (i % 2 ? `f ${i - 1}` : `a ${i} ${i % 99}`)), {}],
    ['references', numbered(45_000, (i) => `${i % 7} ${i % 11} ${i % 5}`), { policy: 'opt' }],
    ['requests', numbered(20_000, (i) => (i % 2 ? `RL job${i - 1} # back` : `RQ job${i} 100 F`)), {}],
    ['a heap log', numbered(12_000, (i) => (i % 2 ? '--1-- free(0x4A40040)' : '--1-- malloc(8) = 0x4A40040')), {}],
    ['processes', numbered(40_000, (i) => `${i % 3} ${i % 9}000 W`), {}],
    ['addresses', numbered(40_000, (i) => ` S ${i % 9}ffe,4`), { policy: 'clock' }],
  ])('of %s is small, and brings back the place in the file', (_, text, options) => {
    const { script, emulator } = open(text, options);
    const step = () => {
      const operation = script.next();
      emulator.context.notices = [];
      return operation && [operation.line, ...operation.args, script.perform()].join();
    };
    const rest = () => {
      const steps = [];
      for (let made = step(); made; made = step()) steps.push(made);
      return [steps.join(' '), script.summary()];
    };
    script.start();
    for (let count = 0; count < 101; count++) step();
    const checkpoint = new Checkpoint({ script, emulator });
    const straight = rest();
    checkpoint.restore();
    expect(rest()).toEqual(straight);
    expect(text.length).toBeGreaterThan(256 * 1024);
    expect(checkpoint.parts.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(64 * 1024);
  });
});

test('a file is run as it was when it was opened', () => {
  const path = join(folderWith({ 'a.txt': 'm 1\n' }), 'a.txt');
  const { script } = open({ path });
  writeFileSync(path, 'm 2\n');
  expect(script.next().args).toEqual([1]);
});

test('a file too large to hold is streamed, and a change to it is noticed', () => {
  const path = join(folderWith({ 'a.trace': '0041f7a0 R\n'.repeat(1_600_000) }), 'a.trace');
  const { operationLine, script } = open({ path });
  expect(operationLine(1_600_000)).toBe(1_600_000);
  appendFileSync(path, '0 W\n');
  expect(() => script.next()).toThrow('it changed while it was being read');
});
