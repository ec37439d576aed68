import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, memoryLab } from '../support/cli';
import { launched } from '../support/debugger';
import { refusal, runTrace } from '../support/trace';

const K = 1024;

test.each([
  'RQ A 10K F\nRQ B 20K F\nRL A\n',
  'allocator> rq A 10240\nallocator>RQ B 20480 W\nallocator> RL a\nallocator> X\nanything',
  '作业1申请10KB\n作业2申请20KB\n作业1释放10KB\n',
  '请求序列：（1）作业 1 申请 10 KB 内存；（2）作业 2 申请 20 KB；（3）作业 1 完成并释放 10 KB。',
  '• 进程A请求10K。\n• 进程B请求20K。\n• 进程A结束。',
  '1、作业1申请10KB → 作业2申请20KB\n2、回收作业1',
  '分配10KB，分配20KB，释放10KB',
  'Job 1 requests 10KB\nJob 2 requests 20 KB\nJob 1 releases 10KB\n',
  '1. Process A needs 10K of memory.\n2. Process B needs 20K, and then process A finishes.',
  'allocate A 10K\nallocate 20K for B\nfree A\n',
  'Request 10K (A), Request 20K (B), Release A',
  '"Job 1","requests","10K"\n"Job 2","requests","20K"\n"job1","frees"\n',
  'A F 10K F\nA C 20K B\nF F\nS\nE\n',
  'alloc 10240\nalloc 20480\nfree 10240\n',
  '+10240,+20K,-0',
])('%j leaves the same holes', async (text) => {
  const run = await runTrace(text, { size: '64K' });
  expect(run).toMatchObject({ kind: 'requests', ok: true, ops: 3, titles: [], warnings: [] });
  expect(run.holes).toEqual([
    [0, 10 * K],
    [30 * K, 34 * K],
  ]);
});

test('the free list follows each step, and names follow their blocks through a compaction', async () => {
  const run = await runTrace('RQ A 100 F\nRQ B 200 B\nRL A\nC\nSTAT\nRL B\n');
  expect(run.output.split('\n')).toEqual([
    'request list: size 1000, base 0, first fit',
    'A requests 100, first fit: allocated at 0',
    '  free list: 900 at 100',
    'B requests 200, best fit: allocated at 100',
    '  free list: 700 at 300',
    'A releases 100 at 0',
    '  free list: 100 at 0, 700 at 300',
    'Compaction moved 1 block',
    '  B, of size 200, moves from 100 to 0',
    '  free list: 800 at 200',
    'memory, by address:',
    '  [0:199] B, 200',
    '  [200:999] free, 800',
    'B releases 200 at 0',
    '  free list: 1000 at 0',
    'operations: 5, failed: 0',
    '',
  ]);
  expect(run).toMatchObject({ ok: true, moved: 200 });
});

test("a request's own fit is used, unless the option replaces it", async () => {
  const placed = async (options) =>
    (await runTrace('RQ A 10 B\nRQ B 10 W\n', { partitions: '50,20,90', ...options })).blocks;
  expect(await placed({})).toEqual([
    ['A', 50, 10],
    ['B', 70, 10],
  ]);
  expect((await placed({ fit: 'first' })).map(([, address]) => address)).toEqual([0, 10]);
});

test.each([
  [{ partitions: [8, 30], split: false }, [[0, 8]]],
  [
    { size: 40, merge: false, order: 'back', align: 4 },
    [
      [16, 24],
      [0, 4],
    ],
  ],
  [
    { size: 40, minBlock: 12, order: 'size-down' },
    [
      [24, 16],
      [0, 12],
    ],
  ],
])("the coremap's options %j apply to requests and to commands", async (options, holes) => {
  expect((await runTrace('+3,+10,-0', options)).holes).toEqual(holes);
  expect((await runTrace('m 3\nm 10\nf 3 0', { ...options, fit: 'first' })).holes).toEqual(holes);
});

test.each(['2048\n', 'Memory: 2KB\n', '假设初始状态下，可用的内存空间为2KB，请求序列如下：\n', './allocator 2048\n'])(
  '%j above the requests gives the size',
  async (top) => {
    expect(await runTrace(`${top}RQ A 1K F\n`)).toMatchObject({ size: 2048, failed: 0, titles: [] });
    expect(await runTrace(`${top}RQ A 1K F\n`, { size: 5000 })).toMatchObject({ size: 5000 });
  },
);

test('a name may hold several blocks, and a failed request leaves nothing to free', async () => {
  const run = await runTrace('RQ A 10 F\nRQ B 10 F\nRQ A 20 F\nRQ C 990 F\nRL A\nRL C\n');
  expect(run).toMatchObject({ ok: true, failed: 1, blocks: [['B', 10, 10]] });
});

test('a second release, and that of an unknown name, are memory errors', async () => {
  expect((await runTrace('RQ A 10 F\nRL A\nRL A\nRL Z\n')).problems).toMatchObject([
    { kind: 'double-free', message: 'A was already freed at line 2' },
    { kind: 'invalid-free', site: { line: 4 } },
  ]);
});

test.each([
  ['Job 1 requests 130KB\n', 'give the size of the memory with --size'],
  ['Job 1 requests 130\nJob 1 releases 30\n', 'asked for 130, not 30'],
])('%j gets a warning', async (text, message) => {
  expect((await runTrace(text)).warnings).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test.each([
  ['RQ A lots F\n', '1:6 lots is not a number'],
  ['RQ A 10 Z\n', '1:9 "Z" is not a fit'],
  ['RQ A 40,000 F\n', '1:6 40,000 could be one number or two'],
  ['RQ A\n', '1:1 this request has no size'],
  ['RQ A 10 F\nRL\n', '2:1 this release does not say what to free'],
  ['作业1申清10KB\n作业2申请20KB\n', '1:1 a request cannot begin with "作业1"'],
  ['job,action,size\nJob 1,requests,n/a\nJob 2,requests,60\n', '2:17 a request cannot begin with "/"'],
  ['+3,5', '1:4 "5" is neither +SIZE nor -N'],
  ['+3,+3\nfree 3B', '2:1 several blocks have the size 3'],
])('%j is refused', async (text, message) => {
  expect(await refusal(text)).toContain(message);
});

test('compare runs the requests under every fit, and a report shows their names', () => {
  const cwd = folderWith({ 'a.txt': 'RQ editor 20 F\nRQ shell 50 F\n' });
  const { results } = JSON.parse(memoryLab(['compare', 'a.txt', '--partitions', '50,20', '--json'], { cwd }).stdout);
  expect(Object.fromEntries(results.map(({ fit, failed }) => [fit, failed]))).toEqual({
    first: 1,
    next: 1,
    best: 0,
    worst: 1,
  });
  expect(memoryLab(['report', 'a.txt', '-o', 'a.html'], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, 'a.html'), 'utf8')).toContain('>editor</text>');
});

test('the debugger steps through requests and into a compaction, and back, with names on the blocks', async () => {
  const list = await launched('RQ A 10 F\nRQ B 20 F\nRL A\nC\nRL B\n', { file: 'a.requests', align: 8 });
  const blocks = () => list.state.snapshot.allocators.at(-1).blocks.map(({ site, start }) => [site.name, start]);
  await list.breakAt(4);
  await list.begin();
  expect(blocks()).toEqual([['B', 16]]);
  await list.go('stepIn');
  expect([list.state.decision, blocks()]).toEqual(['block B, of size 24, moves from 16 to 0', [['B', 0]]]);
  await list.go('stepBack');
  expect(blocks()).toEqual([['B', 16]]);
  expect(await list.go('next')).toMatchObject({ line: 5 });
  await list.go('next');
  expect(blocks()).toEqual([]);
});
