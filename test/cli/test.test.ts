import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, memoryLab } from '../support/cli';

const PASSING =
  'let a = malloc(8)\ntest "fresh" { expect malloc(8) == a + 12 }\ntest "again" { expect malloc(8) == a + 12 }\n';
const FAILING = 'test "a <b> & \\"c\\"" {\n  print("said")\n  expect 1 + 1 == 3\n}\n';

function testIn(files, ...args) {
  const cwd = folderWith(files);
  return { ...memoryLab(['test', ...args], { cwd }), cwd };
}
const verdicts = ({ stdout }) => JSON.parse(stdout).tests.map(({ name, ok }) => [name, ok]);

test('folders are searched, and a lab without tests counts as one', () => {
  const files = {
    'a.memlab': PASSING,
    'deep/b.memlab': 'expect true',
    'node_modules/c.memlab': FAILING,
    'd.txt': FAILING,
  };
  expect(testIn(files)).toMatchObject({
    status: 0,
    stdout: `a.memlab\n  PASS fresh\n  PASS again\n${join('deep', 'b.memlab')}\n  PASS b.memlab\n\n3 passed, 0 failed\n`,
  });
});

test('a failure exits 1 and shows its output and place', () => {
  const { status, stdout } = testIn({ 'a.memlab': FAILING }, 'a.memlab');
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining('| said\n    a.memlab:3:3: error expect: 1 + 1 == 3 is false'),
  ]);
});

test('a broken file, a missing one or a mistake in one test stops no other, and exits 2', () => {
  const files = {
    'a.memlab': 'let = 1',
    'b.memlab': 'let z = 0\ntest "bad" { print(1 / z) }\ntest "good" { expect z == 0 }',
  };
  const result = testIn(files, 'a.memlab', 'gone.memlab', 'b.memlab', '--json');
  expect(result.status).toBe(2);
  expect(verdicts(result)).toEqual([
    ['a.memlab', false],
    ['gone.memlab', false],
    ['bad', false],
    ['good', true],
  ]);
  expect(JSON.parse(result.stdout).tests[2].problems).toMatchObject([{ kind: 'error', line: 2 }]);
});

test('each test has its own timeout', () => {
  const lab = 'test "endless" { while (true) { } }\ntest "next" { expect true }';
  expect(verdicts(testIn({ 'a.memlab': lab }, '--timeout', '0.5', '--json'))).toEqual([
    ['endless', false],
    ['next', true],
  ]);
});

test('a broken set-up fails every test', () => {
  const result = testIn({ 'a.memlab': 'let z = 0\nprint(1 / z)\ntest "a" { }\ntest "b" { }' }, '--json');
  expect(JSON.parse(result.stdout).tests).toMatchObject([
    { name: 'a', line: 3, ok: false, problems: [{ line: 2 }] },
    { name: 'b', line: 4, ok: false, problems: [{ line: 2 }] },
  ]);
});

test('--name picks tests, and one that matches none is an error', () => {
  const files = { 'a.memlab': PASSING, 'b.memlab': FAILING };
  expect(verdicts(testIn(files, '--name', 'again', '--name', 'fresh', '--json'))).toEqual([
    ['fresh', true],
    ['again', true],
  ]);
  expect(testIn(files, '--name', 'agian')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no test named agian'),
  });
});

test('standard input takes a name, and --json has both sides', () => {
  const { stdout } = memoryLab(['test', '-', '--stdin-name', 'unsaved.memlab', '--json'], { input: FAILING });
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    tests: [
      {
        file: 'unsaved.memlab',
        line: 1,
        output: 'said\n',
        problems: [{ kind: 'expect', line: 3, column: 3, actual: '2', expected: '3' }],
      },
    ],
  });
});

test('--junit tells failures from errors, and keeps names as text', () => {
  const { cwd } = testIn({ 'a.memlab': PASSING, 'b.memlab': FAILING, 'c.memlab': 'let = 1' }, '--junit', 'out.xml');
  const xml = readFileSync(join(cwd, 'out.xml'), 'utf8');
  expect(xml).toContain('<testsuites name="memory-lab" tests="4" failures="1" errors="1">');
  expect(xml).toMatch(
    /<testcase name="a &lt;b&gt; &amp; &quot;c&quot;" classname="b.memlab".*\n\s*<failure type="expect"/,
  );
});

test('a --junit file that cannot be written loses no result', () => {
  const { status, stdout } = testIn({ 'a.memlab': PASSING }, '--junit', 'no/such/out.xml', '--json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    2,
    { ok: false, tests: [{ ok: true }, { ok: true }], error: {} },
  ]);
});

test('a folder without labs is an error', () => {
  expect(testIn({ 'a.txt': '' })).toMatchObject({ status: 2, stderr: expect.stringContaining('no .memlab file') });
});

test('--junit does not take a lab for its report', () => {
  const cwd = folderWith({ 'a.memlab': 'expect 1', 'b.memlab': 'expect 1' });
  expect(memoryLab(['test', '--junit', 'a.memlab', 'b.memlab'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('looks like an input'),
  });
  expect(memoryLab(['test', 'a.memlab'], { cwd }).status).toBe(0);
});
