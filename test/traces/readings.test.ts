import { describe, expect, test } from 'vitest';
import { previewReadings } from '../../src/runtime/scripts/preview';
import { folderWith, memoryLab } from '../support/cli';
import { open, refusal, runTrace } from '../support/trace';

const readings = (text, options = {}, name = 'input') => previewReadings({ name, bytes: Buffer.from(text) }, options);
const pagesOf = (text, options = {}) => readings(text, options)[0].first.join(' ');

describe('a known form is read without a warning', () => {
  test.each([
    ['B; A; C; b.', 'letters', 'B A C B'],
    ['A\nB\nC\n', 'letters', 'A B C'],
    ['Reference string: A B C A', 'letters', 'A B C A'],
    ['G R\nH W\n', 'letters', 'G H(W)'],
    ['ABCABDA', 'packed-digits', 'A B C A B D A'],
    ['{7, 0, 1}', 'pages', '7 0 1'],
    ['P7 P0 P1', 'pages', '7 0 1'],
    ['页面走向为7，0，1。', 'pages', '7 0 1'],
    ['7->0→1', 'pages', '7 0 1'],
    ['4W 2R 3 w5', 'pages', '4(W) 2 3 5(W)'],
    ['4(w), 2(r)', 'pages', '4(W) 2'],
    ['R:4 W:2', 'pages', '4 2(W)'],
    ['1 2 3\n4 -1\n', 'pages', '1 2 3 4'],
    ['10AF, 2000, 00FF', 'addresses', '0x1 0x2 0x0'],
    ['3000H 1A5CH', 'addresses', '0x3 0x1'],
    ['0x00401000\n0x00402004\n', 'addresses', '0x401 0x402'],
    ['0041f7a0\n13f5e2c0\n', 'addresses', '0x41f 0x13f5e'],
    ['2 400100\n1 7ff0a0\n0 ffff00\n', 'dinero', '0x400 0x7ff(W) 0xfff'],
    ['0 1a000 4\n1 2b000 4\n', 'dinero', '0x1a 0x2b(W)'],
    ['0x400100: R 0x601000\n0x400104: W 0x7ff000 8 0x1\n#eof\n', 'pin', '0x601 0x7ff(W)'],
    ['s 0x1000\nl 0x2000\n', 'load-store', '0x1(W) 0x2'],
    ['l 0x1fff 0\ns 0x2fff 12\n', 'load-store', '0x1 0x2(W)'],
    ['R 0x1000 4\nW 0x2000 4\n', 'read-write', '0x1 0x2(W)'],
    ['READ 0x1000\nWRITE 0x2000\n', 'read-write', '0x1 0x2(W)'],
    ['a000 R b000 W', 'read-write', '0xa 0xb(W)'],
  ])('%j as %s', (text, form, pages) => {
    expect(open(text)).toMatchObject({ reading: { form }, warnings: [] });
    expect(pagesOf(text)).toBe(pages);
  });
});

describe('options say the rest', () => {
  test.each([
    ['0099, 0100, 0250', { pageSize: 100 }, '0 1 2'],
    ['18446744073709551615', { pageSize: '1G' }, '17179869183'],
    ['1000 2000', { pageSize: '4K', radix: 'hex' }, '0x1 0x2'],
    ['0110 1000', { pageSize: 4, radix: 2 }, '1 2'],
    ['777 1000', { pageSize: 512, radix: 8 }, '0 1'],
    ['1000 R\n300 W\n', { pageSize: 256, radix: 10 }, '3 1(W)'],
    ['a 1f 3', { columns: 'page', radix: 16 }, '0xa 0x1f 0x3'],
    ['1 13\n0 34\n', { columns: ['access', 'page'] }, '13(W) 34'],
    ['(5,1) (6,0)', { columns: 'page, access' }, '5(W) 6'],
    ['5W 6R', { columns: 'page,access' }, '5(W) 6'],
    ['pid page\nA 5\nB 5\na 5\n', { columns: 'process,page' }, 'A:5 B:5 A:5'],
    ['7: 300\n8: 300\n', { columns: 'process,address', pageSize: 256 }, 'P7:1 P8:1'],
    ['Virtual address: 600 Value: 0\n', { columns: 'skip,skip,address,skip', pageSize: 256 }, '2'],
    ['250 10\n', { columns: 'address,size', pageSize: 256 }, '0 1'],
    ['4 3\n7 0 1\n', { columns: 'frames,count,page' }, '7 0 1'],
    ['701\n20\n', { columns: 'digits' }, '7 0 1 2 0'],
    ['70120', { columns: 'page' }, '70120'],
  ])('%j with %j', (text, options, pages) => {
    expect(open(text, options).warnings).toEqual([]);
    expect(pagesOf(text, options)).toBe(pages);
  });
});

describe('where another reading is likely, a warning names the option that gives it', () => {
  test.each([
    ['16000\n300\n16010\n', '16000 300 16010', '--page-size', '62 1 62'],
    ['10, 104, 170, 309, 245', '10 104 170 309 245', '--page-size', '0 1 1 3 2'],
    ['5000 R\n9000 W\n', '0x5 0x9(W)', '--radix 10', '1 2(W)'],
    ['1 R\n2 W\n', '0x0 0x0(W)', '--columns page,access', '1 2(W)'],
    ['1 13\n0 34\n', '1 13 0 34', '--columns access,page', '13(W) 34'],
    ['[13,1], [34,0]', '13 1 34 0', '--columns page,access', '13(W) 34'],
    ['P1 5\nP2 5\n', 'P1:0 P2:0', '--columns process,page', 'P1:5 P2:5'],
    ['13 1\n34 0\n', '13 1 34 0', '--columns page,access', '13(W) 34'],
    ['2 13\n3 34\n2 5\n', '2 13 3 34 2 5', '--columns process,page', 'P2:13 P3:34 P2:5'],
    ['1 7\n2 8\n3 7\n', '1 7 2 8 3 7', '--columns skip,page', '7 8 7'],
    ['3\n7 0 1 2\n', '3 7 0 1 2', '--columns frames,page', '7 0 1 2'],
    ['6\n7 0 1 2 0 3\n', '6 7 0 1 2 0 3', '--columns count,page', '7 0 1 2 0 3'],
    ['3\n5\n7 0 1 2 0\n', '3 5 7 0 1 2 0', '--columns frames,count,page', '7 0 1 2 0'],
    ['9 3 4\n7\n0\n1\n2\n', '9 3 4 7 0 1 2', '--columns count,count,count,page', '7 0 1 2'],
    ['70120', '7 0 1 2 0', '--columns page', '70120'],
    ['1 8192 W\n1 100 R\n', 'P1:2(W) P1:0', '--columns skip,address,access', '2(W) 0'],
    ['Frames: 4\n7 0 1\n', '7 0 1', '--frames 4', '7 0 1'],
  ])('%j', (text, pages, option, otherPages) => {
    const [own, other] = readings(text);
    expect([own.first.join(' '), other.first.join(' ')]).toEqual([pages, otherPages]);
    expect(open(text).warnings[0].message).toContain(option);
    expect(open(text, other.options).warnings.filter(({ message }) => message.includes(option))).toEqual([]);
  });

  test('and naming the present reading ends the warning', () => {
    for (const text of ['5000 R\n9000 W\n', '1 13\n0 34\n', '16000 300 16010', '70120', '1 R\n2 W\n']) {
      const [own] = readings(text);
      expect(readings(text, own.options)).toEqual([own]);
    }
  });
});

test.each([
  ['2\nFIFO\n1\n2\n1\n3\n1\n-1\n', {}, { frames: 2, policy: 'fifo', faults: 4 }],
  ['2 optimal\n1 2 3 1\n', {}, { frames: 2, policy: 'opt', faults: 3 }],
  ['FIFO\n2\n1213112131\n', {}, { frames: 2, policy: 'fifo', references: 10 }],
  ['F,2,1,2,1,3,1', { columns: 'policy,frames,page' }, { frames: 2, policy: 'fifo', faults: 4 }],
  ['2\nFIFO\n1\n2\n1\n3\n1\n', { policy: 'lru', frames: 5 }, { frames: 5, policy: 'lru', references: 5 }],
])('the header of %j sets what the options %j leave open', async (text, options, figures) => {
  expect(await runTrace(text, options)).toMatchObject({ ...figures, titles: [] });
});

test('each process has pages of its own, and all share the frames', async () => {
  const run = await runTrace('1 5\n2 5\n1 5\n3 5\n2 5\n', { columns: 'process,page', frames: 2 });
  expect(run.calls.map(({ result }) => result)).toEqual(['fault', 'fault', 'hit', 'fault', 'fault']);
});

test('a TLB counts its hits under its own policy, and forgets an evicted page', async () => {
  const hits = async (options) => (await runTrace('1 2 1 3 1', { tlb: 2, ...options })).tlbHits;
  expect([await hits({}), await hits({ tlbPolicy: 'fifo' }), await hits({ frames: 1 })]).toEqual([2, 1, 0]);
});

test('a policy answers to its common names, and the use bit may be clear on load', async () => {
  const options = { policy: 'Second Chance', frames: 2 };
  expect(await runTrace('1 2 1 3 1', options)).toMatchObject({ policy: 'clock', faults: 4 });
  expect(await runTrace('1 2 1 3 1', { ...options, useOnLoad: false })).toMatchObject({ faults: 3 });
  expect(await refusal('1 2', { policy: 'nfu' })).not.toContain('did you mean');
});

test.each([
  ['1 2', { columns: 'page,acess' }, 'did you mean access?'],
  ['1 2', { columns: 'access' }, 'exactly one of page, address and digits'],
  ['1 2', { columns: 'page,frames' }, 'so name it first'],
  ['1 2', { columns: 'page,size' }, 'the column size needs the column address'],
  ['1 2', { radix: 7 }, 'takes one of 2, 8, 10, 16'],
  ['1 2', { tlbPolicy: 'opt' }, 'the option tlb-policy takes one of'],
  ['1 5\n7 6\n', { columns: 'access,page' }, '2:1 "7" is not a kind of access'],
  ['about 1,5,R\n1,5,R\n', { columns: 'process,page,access' }, '1:11 "R" is an extra word'],
  ['1 5 2 6\n', { columns: 'address,size' }, '1:5 "2" is an extra word'],
  ['1 5\n0\n', { columns: 'access,page' }, '2:2 the line ends too soon; the form is ACCESS PAGE'],
  ['0\n1 2\n', { columns: 'frames,page' }, '1:1 the option frames takes an integer'],
  ['3\n', { columns: 'frames,page' }, '1:1 this file has no operations'],
  ['1 2 -1 3', {}, '1:5 -1 ends the list of references, but more follows'],
  ['7 0 1f 2', {}, '1:5 "1f" is not a decimal number'],
  ['A B C\nA B C\nA B C\nA 1\n', {}, '4:3 "1" is not a letter'],
  ['1:5 2:5 1:6', {}, 'is not a number'],
  ['==7== Memcheck\n==7== All heap blocks were freed\n', {}, '1:1 this valgrind log has no operations'],
  ['q\nm 1\n', {}, '1:1 this file has no operations'],
  ['Dear reader,\nthis is a letter.\n', {}, 'neither a lab nor a trace of a known form'],
])('%j with %j is refused', async (text, options, message) => {
  expect(await refusal(text, options)).toContain(message);
});

test('a Western letter in a comment is no reason to refuse a file, but one in a string is', async () => {
  expect(await runTrace(Buffer.from('7 0 // d\xe9j\xe0 vu\n1 /* \xfc\n\xdf */\n', 'latin1'))).toMatchObject({
    references: 3,
  });
  expect(open(Buffer.from('# Andr\xe9\nprint(1)\n', 'latin1')).kind).toBe('lab');
  expect(await refusal(Buffer.from('print("# Andr\xe9")\n', 'latin1'))).toContain('save it as UTF-8');
});

test('the command says how it read a file, and names a file that it refuses', () => {
  const cwd = folderWith({ 'a.txt': 'A B A C', 'b.txt': '1 13\n0 34\n', 'c.bin': Buffer.from([1, 0, 0, 0, 200]) });
  expect(memoryLab(['run', 'a.txt'], { cwd }).stdout).toMatch(
    /^page +A +B +A +C\n[^]*read as: pages; named by letters\n/,
  );
  expect(memoryLab(['run', 'b.txt', '--preview'], { cwd }).stdout).toContain('first pages: 13(W) 34');
  const compared = JSON.parse(memoryLab(['compare', 'b.txt', '--columns', 'access,page', '--json'], { cwd }).stdout);
  expect(compared).toMatchObject({ references: 2, reading: { columns: ['access', 'page'] }, warnings: [] });
  expect(memoryLab(['run', 'c.bin'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^c\.bin: error/),
  });
});
