import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, ENGLISH, folderWith, memoryLab, ROOT } from '../support/cli';

const run = (input, ...flags) => memoryLab(['run', '-', ...flags], { input });
const json = (input, ...flags) => JSON.parse(run(input, '--json', ...flags).stdout);

function start(...args) {
  const child = spawn(process.execPath, [CLI, ...args], { env: ENGLISH });
  onTestFinished(() => void child.kill());
  child.stdin.on('error', () => undefined);
  return child;
}

test('a lab that holds exits 0, at a path with spaces and Chinese', () => {
  const cwd = folderWith({ '实验 三/my lab.memlab': 'print("at", hex(malloc(8)))\n' });
  expect(memoryLab(['run', '实验 三/my lab.memlab'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('at 0x105af0\n'),
    stderr: '',
  });
});

test('a memory error is reported at its place, the run goes on, and exits 1', () => {
  const { status, stdout, stderr } = run('let a = malloc(16)\nfree(a)\nfree(a)\nprint("on")\n');
  expect([status, stdout]).toEqual([1, expect.stringMatching(/on\n$/)]);
  expect(stderr).toMatch(/^<stdin>:3:1: error double-free: 0x105af0 .* freed at line 2\n$/);
});

test('running out of memory is only a note', () => {
  expect(run('malloc(1G)')).toMatchObject({ status: 0, stderr: expect.stringContaining(':1:1: note out-of-memory') });
});

test('a mistake exits 2 with its place, and --json keeps what came before', () => {
  const { status, stdout, stderr } = run('print("a")\nexpect 1 == 2\nlet z = 0\nprint(1 / z)\n', '--json');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^<stdin>:4:\d+: error: /)]);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    error: { file: '<stdin>', line: 4 },
    problems: [{ kind: 'expect', line: 2, actual: '1', expected: '2' }],
    output: 'a\n',
  });
});

test('a syntax error has its place in the JSON too', () => {
  expect(json('let a = 1\nlet = 2\n')).toMatchObject({ ok: false, error: { file: '<stdin>', line: 2 } });
});

test('tests are run and named', () => {
  const lab = 'test "one" { expect 1 == 1 }\ntest "two" { printf("x"); expect 1 == 2 }\n';
  expect(run(lab)).toMatchObject({ status: 1, stdout: 'PASS one\nx\nFAIL two\n' });
  expect(json(lab).tests).toEqual([
    { name: 'one', line: 1, ok: true },
    { name: 'two', line: 2, ok: false },
  ]);
});

test('--timeout ends an endless lab at its line', () => {
  const { status, stderr } = run('let i = 0\n\nwhile (true) { i++ }\n', '--timeout', '0.2');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^<stdin>:3:\d+: error: .*0\.2 s/)]);
});

test('--explain tells each call, decision by decision', () => {
  expect(run('let a = malloc(16)\nfree(a)\n', '--explain').stdout).toMatch(
    /^MemSize.*\nline 1: malloc\(0x10\)\n(.*\n)*? {2}EMB 0x105aec .*\n(.*\n)*? {2}= 0x105af0\nline 2: free\(0x105af0\)\n( {2}.*\n)+$/m,
  );
  expect(run('1 2 1', '--explain', '--frames', '1').stdout).toMatch(
    /line 1: reference\(2\)\n(.*\n)*? {2}page 1 leaves frame 0/,
  );
});

test("--fit replaces a lab's own", () => {
  const lab = 'coremapInit(100, base: 0, fit: "first", holes: [[0, 50], [60, 10]])\nprint(lmalloc(10))';
  expect(run(lab, '--fit', 'best').stdout).toMatch(/^60\n$/m);
});

test('an option that the input has no use for gets a warning', () => {
  expect(run('1 2 3', '--size', '4K')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('warning: --size has no effect'),
  });
});

test('each kind of trace gives its figures', () => {
  expect(json('1\n3\na 0 10\nf 0\n')).toMatchObject({
    ok: true,
    ops: 2,
    failed: 0,
    peakLive: 10,
    highWater: 28,
    warnings: [{ line: 2 }],
  });
  expect(json('1000 W\n2000 R\n1fff R\n', '--frames', '1')).toMatchObject({
    ok: true,
    references: 3,
    faults: 3,
    writes: 1,
  });
  expect(json('1000 W\n2000 R\n3fff R\n', '--page-size', '16K')).toMatchObject({ faults: 1 });
  expect(json('m 10\n')).toMatchObject({ ok: true, holes: [[10, 990]] });
});

test('a short reference string gets the textbook table', () => {
  expect(run('1 2 1 3', '--frames', '2', '--policy', 'FIFO').stdout.split('\n').slice(0, 5)).toEqual([
    'page     1  2  1  3',
    'frame 0  1  1  1  3',
    'frame 1  .  2  2  2',
    'fault    F  F     F',
    'victim            1',
  ]);
});

test('a bad line far into a piped trace is named', () => {
  const { status, stderr } = run(`${'0041f7a0 R\r\n'.repeat(100_000)}0041f7a0 X\r\n`);
  expect([status, stderr]).toEqual([2, '<stdin>:100001:10: error: "X" is neither R nor W\n']);
});

test('opt reads a long pipe twice', () => {
  expect(json('1 2 3\n'.repeat(100_000), '--policy', 'opt', '--frames', '2')).toMatchObject({
    references: 300_000,
    faults: 150_001,
  });
});

test('only the first failures of a malloc trace are printed', () => {
  const { stdout, stderr } = run(Array.from({ length: 50 }, (_, id) => `a ${id} 1G`).join('\n'));
  expect(stdout).toContain('failed: 50');
  expect(stderr.trimEnd().split('\n')).toHaveLength(11);
});

test('standard input is answered while it is still open', async () => {
  const child = start('run', '-');
  child.stdin.write('m 100\n');
  const [first] = await once(child.stdout, 'data');
  expect(String(first)).toContain('coremap');
  child.stdin.write('q\n');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test.each(['', 'm 1\n', '1000 R\n'])('--timeout ends a pipe of %j and endless comments', async (first) => {
  const child = start('run', '-', '--timeout', '0.3');
  const pour = () => child.stdin.write('# more\n'.repeat(50_000));
  child.stdin.on('drain', pour).write(first);
  pour();
  expect(String(await once(child.stderr, 'data'))).toContain('not finished after 0.3 s');
});

test.each([
  ['', 0, ''],
  ['expect 0\n', 1, '<stdin>:1:1: error expect: 0 is false\n'],
])('a closed pipe ends an endless lab quietly, and hides no failure: %j', async (before, status, said) => {
  const child = start('run', '-', '--timeout', '0');
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  child.stdin.end(`${before}while (true) { print("again") }`);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect([await once(child, 'close'), stderr]).toEqual([[status, null], said]);
});

test('endless output meets the limit, also with --json', () => {
  const { status, stdout } = run('while (true) { printf("%4000d", 1) }', '--json');
  expect([status, JSON.parse(stdout).error.message]).toEqual([2, 'a run may print at most 64 MiB']);
});

test('an empty input gets a warning', () => {
  expect(run('\n')).toMatchObject({ status: 0, stderr: '<stdin>: warning: this input is empty\n' });
});

test('a file that is no text is named as such', () => {
  expect(run(Buffer.from('\x7fELF\x01\0\0'))).toMatchObject({ status: 2, stderr: expect.stringContaining('ELF') });
});

test.each(readdirSync(join(ROOT, 'examples', 'traces')))('the example %s runs', (name) => {
  expect(memoryLab(['run', join(ROOT, 'examples', 'traces', name)])).toMatchObject({ status: 0, stderr: '' });
});

test.each(['7,0,1,2.', '7、0、1、2。'])('%s is read without its full stop', (text) => {
  expect(JSON.parse(run(text, '--json').stdout)).toMatchObject({ references: 4 });
});

test('--json names the lines that were skipped as titles', () => {
  expect(JSON.parse(run('Homework three\n7 0 1 2', '--json').stdout)).toMatchObject({ titles: [1], references: 4 });
});

test.each([
  ['d1a7d0a3', '学校'],
  ['d2bbd2b3', '一页'],
  ['c3a9', 'é'],
  ['d0b4d0b0', 'да'],
])('the bytes %s, valid in both GBK and UTF-8, are %s', (bytes, text) => {
  const lab = Buffer.concat([Buffer.from('print("'), Buffer.from(bytes, 'hex'), Buffer.from('")')]);
  expect(run(lab).stdout).toBe(`${text}\n`);
});

test('a count of one has a singular noun, and its Chinese is still found', () => {
  const input = 'coremapInit(1, base: 8)\nlmalloc(1)\nlmalloc(1)\nlmalloc(11)';
  const said = (...flags) => Object.values(memoryLab(['run', '-', ...flags], { input })).join('\n');
  expect(said()).toMatch(/: (0x)?1 byte wanted[^]*: (11|0xb) bytes wanted/);
  expect(said('--lang', 'zh-cn')).not.toContain('wanted');
});
