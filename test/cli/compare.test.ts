import { expect, test } from 'vitest';
import { compare } from '../../src/runtime/compare/compare';
import { memoryLab } from '../support/cli';
import { runTrace } from '../support/trace';

const BELADY = '3 2 1 0 3 2 4 3 2 1 0 4';
const compared = (text, options = {}, how = {}) => compare({ name: 'input', bytes: Buffer.from(text) }, options, how);
const column = ({ results }, field) => results.map((result) => result[field]);

test('a page trace runs under every policy, each as it runs alone', async () => {
  const text = Array.from({ length: 300 }, (_, i) => `${(i * i + (i >> 3)) % 13}000 ${i % 3 ? 'R' : 'W'}`).join('\n');
  const { results, tables } = await compared(text, { frames: '2,5' });
  expect([results.length, tables]).toEqual([22, []]);
  for (const result of results) expect(await runTrace(text, result)).toMatchObject(result);
});

test("Belady's anomaly is found, and shown in its two tables", async () => {
  const { anomalies, tables } = await compared(BELADY, { policy: 'fifo,lru,opt' });
  expect(anomalies).toMatchObject([
    { fewer: { policy: 'fifo', frames: 3, faults: 9 }, more: { frames: 4, faults: 10 } },
  ]);
  expect(tables.map(({ policy, frames }) => `${policy} ${frames}`)).toEqual(['fifo 3', 'fifo 4', 'lru 3', 'opt 3']);
  expect(tables[0].columns.slice(1, 4)).toEqual([
    { page: 2, resident: [3, 2, null], fault: true },
    { page: 1, resident: [3, 2, 1], fault: true },
    { page: 0, resident: [0, 2, 1], fault: true, victim: 3 },
  ]);
});

test('--frames takes ranges and lists, in any order', async () => {
  expect(column(await compared(BELADY, { policy: 'LRU', frames: '8，1-3, 2..4' }), 'frames')).toEqual([1, 2, 3, 4, 8]);
});

test.each([
  [{ frames: '5-3' }, 'is empty'],
  [{ frames: '0-3' }, 'from 1 to'],
  [{ frames: '1-1000000' }, 'at most 256 frame counts'],
  [{ policy: 'lru,' }, 'takes one of'],
])('%j is refused', async (options, message) => {
  await expect(compared(BELADY, options)).rejects.toThrow(message);
});

test('a malloc trace runs under every fit', async () => {
  const text = 'a 0 400\na 1 8\na 2 96\na 3 8\nf 0\nf 2\na 4 96\na 5 400\n';
  const comparison = await compared(text, { size: 600 });
  expect(column(comparison, 'fit')).toEqual(['first', 'next', 'best', 'worst']);
  expect(column(comparison, 'failed')).toEqual([1, 1, 0, 1]);
  for (const { fragmentation, ...result } of comparison.results) {
    expect(await runTrace(text, { size: 600, fit: result.fit })).toMatchObject(result);
    expect(fragmentation).toBeGreaterThan(0);
  }
});

test('fragmentation is the mean share of free memory outside the largest hole', async () => {
  // After the second command the holes are 20 and 60.
  const { results } = await compared('m 40\nf 20 0\n', { size: 100, fit: 'first' });
  expect(results).toMatchObject([{ peakLive: 40, highWater: 40, utilisation: 1, fragmentation: (0 + 20 / 80) / 2 }]);
});

test('commands whose addresses suit one fit only get a warning under the others', async () => {
  const warnings = [];
  await compared(
    'm 100\nf 50 0\nm 10\nf 10 100\n',
    { fit: 'first,next' },
    { warn: (warning) => warnings.push(warning) },
  );
  expect(warnings).toMatchObject([{ line: 4, message: expect.stringMatching(/^with --fit first: /) }]);
});

test("a lab's own fit gives way, and a picture's blocks count as reached", async () => {
  const lab = `coremapInit(1800, base: 0, fit: "next", holes: [[0, 100], [200, 500], [800, 200], [1100, 600]])
    for (let size of [150, 450, 550]) { expect lmalloc(size) != 0 }`;
  const comparison = await compared(lab);
  expect(column(comparison, 'failed')).toEqual([1, 1, 0, 1]);
  expect(column(comparison, 'highWater')).toEqual([1800, 1800, 1800, 1800]);
});

test('the heap that only lends a partition its region is left out, and tests add up', async () => {
  const lab =
    'let dp = dPartitionInit(malloc(0x100), 0x100)\ntest "a" { dPartitionAlloc(dp, 16) }\ntest "b" { dPartitionAlloc(dp, 8) }';
  expect((await compared(lab, { fit: 'best' })).results).toMatchObject([{ peakLive: 24, highWater: 28 + 20 }]);
});

test('a lab that simulates is compared like its string', async () => {
  const lab = `expect simulate([${BELADY.replaceAll(' ', ',')}], frames: 3, policy: "fifo").faults == 9`;
  expect(await compared(lab)).toEqual(await compared(BELADY));
});

test('the live pager is compared under every policy but opt', async () => {
  const lab = `boot(kernel: "paged", frames: 2, replace: "lru")
    let base = reservePages(USER, 5)
    for (let page of [${BELADY.replaceAll(' ', ',')}]) { write32(base + page * PAGE_SIZE, 1) }`;
  const comparison = await compared(lab, { frames: '3,4' });
  expect(comparison.results.slice(0, 2)).toEqual([
    { policy: 'fifo', frames: 3, faults: 9, writes: 6 },
    { policy: 'fifo', frames: 4, faults: 10, writes: 6 },
  ]);
  expect(new Set(column(comparison, 'policy')).size).toBe(10);
  await expect(compared(lab, { policy: 'opt' })).rejects.toThrow('cannot run under opt');
});

test('a lab with nothing to compare, or without an end, is refused', async () => {
  await expect(compared('print(1)')).rejects.toThrow('allocates nothing');
  await expect(compared('malloc(1)', { policy: 'lru' })).rejects.toThrow('no policies to compare');
  await expect(compared('while (true) { }', {}, { timeoutSeconds: 0.1 })).rejects.toMatchObject({ place: { line: 1 } });
});

test('the command gives a table, JSON or CSV', () => {
  const output = (...flags) =>
    memoryLab(['compare', '-', '--policy', 'fifo', '--policy', 'lru', '--frames', '3-4', ...flags], { input: BELADY })
      .stdout;
  expect(output()).toContain(
    "frames  fifo  lru\n     3     9   10\n     4    10    8\n\nBelady's anomaly: fifo has 9 faults with 3 frames, but 10 with 4\n",
  );
  expect(output()).toContain('frame 3  .  .  .  0');
  expect(output('--csv')).toBe('policy,frames,faults,writes\nfifo,3,9,0\nfifo,4,10,0\nlru,3,10,0\nlru,4,8,0\n');
  expect(JSON.parse(output('--json'))).toMatchObject({ ok: true, kind: 'policies', references: 12 });
});

test('a piped malloc trace is replayed for each fit, and warned of once', () => {
  const { stdout, stderr } = memoryLab(['compare', '-', '--csv'], { input: '1\n5\na 0 8\n' });
  expect(stdout.split('\n').slice(0, 2)).toEqual([
    'fit,failed,peakLive,highWater,utilisation,fragmentation,visited',
    'first,0,8,20,0.4,0,1',
  ]);
  expect(stderr.match(/warning/g)).toHaveLength(1);
});

test("a lab's mallocs count without boot's records, also beside a partition in the heap", async () => {
  expect((await compared('malloc(4)')).results[0]).toMatchObject({ peakLive: 4, highWater: 12 });
  const mallocs =
    'let a = malloc(100); malloc(8); let c = malloc(20); malloc(8); free(a); free(c); malloc(20); malloc(100)';
  const [first, , best] = column(
    await compared(`taskPoolInit(1); createTask(function () { }); ${mallocs}`),
    'highWater',
  );
  expect(first - best).toBe(108);
});

test('a memory error under every choice exits 1', () => {
  const { status, stdout } = memoryLab(['compare', '-', '--json'], { input: 'let a = malloc(4)\nfree(a); free(a)' });
  expect([status, JSON.parse(stdout).ok]).toEqual([1, false]);
});
