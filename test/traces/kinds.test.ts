import { expect, test } from 'vitest';
import { open, refusal, runTrace } from '../support/trace';

test.each([
  ['m 100\nf 100 0\n', 'commands'],
  ['h\nm 100\n', 'commands'],
  ['f 100 0\n', 'commands'],
  ['20000\n1\n2\n1\na 0 8\nf 0\n', 'malloc-trace'],
  ['1 2\na 0 8\nf 0\n', 'malloc-trace'],
  ['0\n1\n1\n0\nf -1\n', 'malloc-trace'],
  ['a 0 8\nf 0\n', 'malloc-trace'],
  ['7', 'reference-string'],
  ['20000\n1\n2\n1\n', 'reference-string'],
  ['[7, 0, 1]', 'reference-string'],
  ['0041f7a0 R\n', 'address-trace'],
  ['a R\nf W\n', 'address-trace'],
  ['1000 R\n2000 W\n', 'address-trace'],
  ['==12== Lackey\nI  004014f0,2\n', 'address-trace'],
  [' M 1000,8\n', 'address-trace'],
  ['RQ P0 100 F\n', 'requests'],
  ['= Start\n', 'malloc-trace'],
  ['free(malloc(8))\n', 'lab'],
  ['', 'lab'],
  ['// nothing yet\n', 'lab'],
  ['malloc(8)\n', 'lab'],
  ['let pages = [\n1, 2, 3,\n4, 5, 6\n]\n', 'lab'],
  ['let pages = [1, 2, 3]\n', 'lab'],
  ['simulate([\n1, 2, 3\n])\n', 'lab'],
  ['simulate([1, 2, 3], frames: 3)\n', 'lab'],
  ['/*\nm 100\n*/\nprint(1)\n', 'lab'],
  ['1 + 1\n', 'lab'],
  ['print(1, 2, 3)\nlet pages = [\n1, 2, 3\n]\n', 'lab'],
  ['print("sizes: 1, 2, 3")\n', 'lab'],
  ['print(1, 2, 3,\n4, 5,\n6)\n', 'lab'],
])('%j is %s, whatever it is called', (text, kind) => {
  for (const name of ['input', 'input.txt', 'input.memlab']) expect(open(text, {}, name).kind).toBe(kind);
});

test('the extension never overrules the content', () => {
  expect(open('malloc(8)\n', {}, 'a.rep').kind).toBe('lab');
  expect(open('m 100\n', {}, 'a.rep').kind).toBe('commands');
  expect(open('1 2 3 4 5\n', {}, 'a.trace').kind).toBe('reference-string');
});

test('the extension tells a header without operations from four pages', async () => {
  expect(await refusal('0\n0\n0\n1\n', {}, 'empty.REP')).toContain('this file has no operations');
});

test.each(['A B C A\n', '# exercise 2\na, b, c, a.', 'Ａ，Ｂ，Ｃ\nＡ'])(
  '%j has pages that are letters',
  async (text) => {
    expect((await runTrace(text)).calls.map(({ args }) => args[0])).toEqual([1, 2, 3, 1]);
  },
);

test('a trace file with nothing in it is refused', async () => {
  expect(await refusal('# to do\n', {}, 'a.rep')).toContain('a.rep has no operations');
});

test.each([
  'Exercise 3',
  'Trace of gcc (first part)',
  '2024 OS lab',
  '实验三(页面置换)',
  'test trace, for lab 3',
  'Frames: 3',
  'A,B,C',
])('%j is skipped as a title', async (title) => {
  expect(await runTrace(`${title}\n\n7 0 1\n`)).toMatchObject({ references: 3, titles: [1] });
});

test('a title may be followed by the names of columns', async () => {
  expect(await runTrace('My trace\naddress,access\n1000,R\n')).toMatchObject({ references: 1, titles: [1, 2] });
});

test.each(['Reference string: 7, 0, 1', '页面走向：７，０，１', 'refs = [7, 0, 1]'])(
  '%j has pages behind a label',
  async (line) => {
    const { calls } = await runTrace(`${line}\n2\n`);
    expect(calls.map(({ args }) => args[0])).toEqual([7, 0, 1, 2]);
  },
);

test.each([
  ['x 100\nm 100\n', '1:1 "x" is not a command'],
  ['malloc 100\nm 100\n', '1:1 "malloc" is not a command'],
  ['m abc\nm 100\n', '1:3 abc is not a number'],
  ['0041f7g0 R\n1000 R\n', '1:1 "0041f7g0" is not a hexadecimal address'],
  ['0041f7a0 X\n1000 R\n', '1:10 "X" is neither R nor W'],
  ['7 0 l 2\n3 4\n', '1:5 "l" is not a page number'],
  ['O 1 2 3\n3 4\n', '1:1 "O" is not a page number'],
  ['0041f7a0\n13f5e2c0 R\n', '1:9 the line ends too soon; the form is ADDRESS R|W'],
  ['address,op,note\n0041f7a0,R,x\n', '2:12 "x" is an extra word'],
  ['NaN,0,1\n2,0,3\n', '1:1 "NaN" is not a page number'],
  ['n/a,0,1\n2,0,3\n', '1:1 "n/a" is not a page number'],
])('a mistyped first line is no title: %j', async (text, message) => {
  expect(await refusal(text)).toContain(message);
});

test('a label that leads nowhere is judged at once', async () => {
  expect(await refusal(`pages: a1 ${'11 '.repeat(100)}(x)\n`)).not.toBe('accepted');
});
