import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { completeEntry } from '../../src/cli/prompt/completion';
import { History } from '../../src/cli/prompt/history';
import { ENGLISH, folderWith, memoryLab } from '../support/cli';

const shell = (input, ...flags) => memoryLab(['shell', ...flags], { input });

test('statements keep their variables, show their values, and may span lines', () => {
  const { status, stdout } = shell(
    'function twice(n) {\n  return n *\n 2\n}\nlet a = malloc(twice(4))\na\nprintf("no end")\n[1, "é"]\nexit\nprint("late")\n',
  );
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^0x105af0\nno end\n\[1, "é"\]\n$/m)]);
  expect(stdout).not.toContain('late');
});

test('commands are typed bare, also those added at the prompt', () => {
  const { stdout } = shell('testdP2\nfunction hi() { print("hello") }\naddNewCmd("greet", hi, "Greets")\ngreet\ncmd\n');
  expect(stdout).toMatch(/EMB\(start=0x105af8[^]*\nhello\n[^]*greet +Greets/);
});

test('help explains the built-ins on the paged kernel too, which has no shell', () => {
  const { stdout, stderr } = shell('boot(kernel: "paged")\nhelp\nhelp releasePages\nhelp relasePages\n');
  expect(stdout).toMatch(/help NAME explains[^]*\nreleasePages\(.*\)\n[^]*Example: /);
  expect(stderr).toMatch(/^<stdin>:4.*relasePages \(did you mean releasePages\?\)\n$/);
});

test('a piped session goes on after trouble, and its exit code tells the worst', () => {
  expect(shell('let a = malloc(8)\nfree(a)\nfree(a)\n')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^<stdin>:3:1: error double-free/),
  });
  expect(shell('\nprint("a\nmaloc(8)\nexpect false\nprint("on")\n')).toMatchObject({
    status: 2,
    stdout: 'on\n',
    stderr: expect.stringMatching(/^<stdin>:2:.*\n<stdin>:3:1: error: .*malloc.*\n<stdin>:4:1: error expect/),
  });
});

test('an endless entry is ended, and the next is run', () => {
  expect(shell('while (true) { }\nprint("on")\n', '--timeout', '0.2')).toMatchObject({ status: 2, stdout: 'on\n' });
});

test('--coremap prints what run prints, in any encoding', () => {
  const text = 'M 100 # first\r\nh\r\nｆ　５０，５０００\r\nq\r\nm 1\r\n';
  const ran = memoryLab(['run', '-', '--base', '5000'], { input: text });
  expect(ran.stdout).toContain('f 50 5000: freed');
  expect(shell(Buffer.from(`\ufeff${text}`, 'utf16le'), '--coremap', '--base', '5000')).toEqual(ran);
});

test('--coremap goes on after a bad line', () => {
  expect(shell('m\nm 10\n', '--coremap')).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('m 10: allocated at 0'),
    stderr: '<stdin>:1:2: error: the line ends too soon; the form is m SIZE\n',
  });
});

test('--coremap explains, and has colour only where it is wanted', () => {
  const input = 'm 10\nf 10 0\n';
  const env = { ...ENGLISH, FORCE_COLOR: '1' };
  expect(shell(input, '--coremap', '--explain').stdout).toMatch(/^ {2}.*\nf 10 0: freed$/m);
  expect(memoryLab(['shell', '--coremap'], { input, env }).stdout).toContain('\x1b[32mm 10: allocated at 0\x1b[0m');
});

test.each([
  ['testd', ['testdP1']],
  ['let p = mall', ['malloc(']],
  ['free(are', ['arena']],
  ['free(testd', []],
  ['dPartitionInit(malloc(64), 64, fi', ['fit: ']],
  ['dPartitionInit(malloc(64), 64, fit: "b', ['"best"']],
  ['help lmal', ['lmalloc']],
])('%j completes to %j', (line, candidates) => {
  expect(completeEntry(line, ['arena'], ['testdP1'])[0]).toEqual(candidates);
});

test('history outlives a session, and an unwritable one is no error', () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('MEMORY_LAB_HISTORY', join(folderWith(), 'history'));
  new History('').save(['newer', 'older']);
  new History('/below/a/file').save(['lost']);
  expect([new History('').load(), new History('/below/a/file').load()]).toEqual([['newer', 'older'], []]);
});
