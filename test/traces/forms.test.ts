import { describe, expect, test } from 'vitest';
import { refusal, runTrace } from '../support/trace';

const CLEAN = {
  commands: 'm 100\nm 256\nf 100 0\nm 50\n',
  'malloc-trace': '20000\n2\n5\n1\na 0 2040\na 1 16\nr 0 4096\nf 1\nf 0\n',
  'reference-string': '7 0 1 2\n0 3 0 4\n10\n',
  'address-trace': '0041f7a0 R\n13f5e2c0 W\n0041f000 R\n',
  lackey: 'I  004014f0,2\n L 1fff000d80,8\n S 1fff000ffc,8\n M 0060a000,16\n',
  dinero: '2 400a00\n1 7ffe10c0\n0 602040\n',
  pin: '0x400a00: W 0x7ffe10c8\n0x400a04: R 0x602040\n0x400a08: R 0x7ffe10c8\n',
  'load-store': 'l 0x400a00\ns 0x7ffe10c8\nl 0x602040\n',
  processes: '1 49152 W\n2 49152 R\n1 512 R\n',
  letters: 'A B C A\nD B A\n',
  joined: '1W 2R\n3R 1R\n',
  'H addresses': '2362H 1565H\n25A5H\n',
  header: '2 FIFO\n5 12 5\n2 -1\n',
  'RQ and RL': 'RQ 1 300 F\nRQ 2 200 B\nRL 1\nC\nSTAT\n',
  'job list': '1 requests 130\n2 requests 60\n1 releases 130\n',
  'signed requests': '+3 -0\n+5 +8\n',
  mtrace: '= Start\n@ a:[0x11] + 0x4052a0 0x64\n@ a:[0x12] + 0x405310 0x28\n@ a:[0x13] - 0x4052a0\n',
  valgrind: '--5-- malloc(100) = 0x4A40\n--5-- calloc(4,8) = 0x4AF0\n--5-- free(0x4A40)\n',
};

const fullWidth = (text) => text.replace(/[!-~]/g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0));
const utf16 = (text) => Buffer.from(text, 'utf16le');
/** Enough of GBK for these tests: 实验, the wide space and full-width ASCII. */
const gbk = (text) =>
  Buffer.from(
    [...text].flatMap((c) => {
      const code = c.charCodeAt(0);
      return (
        { 实: [0xca, 0xb5], 验: [0xd1, 0xe9], '\u3000': [0xa1, 0xa1] }[c] ??
        (code > 0xff00 ? [0xa3, code - 0xfe60] : [code])
      );
    }),
  );

/** Each form, and where it puts line `n` if not on line `n`. */
const FORMS = {
  'a byte order mark': [(text) => `\ufeff${text}`],
  'UTF-16 LE': [(text) => utf16(`\ufeff${text}`)],
  'UTF-16 BE': [(text) => utf16(`\ufeff${text}`).swap16()],
  'UTF-16 without a mark': [(text) => utf16(text)],
  'UTF-16 with a title and CRLF': [(text) => utf16(`\ufeff实验\n${text}`.replaceAll('\n', '\r\n')), (n) => n + 1],
  'GBK with a title': [(text) => gbk(`实验\n${text}`), (n) => n + 1],
  'GBK in full width': [(text) => gbk(fullWidth(text).replaceAll(' ', '\u3000'))],
  CRLF: [(text) => text.replaceAll('\n', '\r\n')],
  CR: [(text) => text.replaceAll('\n', '\r')],
  'no final newline': [(text) => text.trimEnd()],
  'a DOS end mark': [(text) => `${text}\x1a`],
  'non-breaking spaces': [(text) => text.replaceAll(' ', '\xa0')],
  'full width': [(text) => fullWidth(text).replaceAll(' ', '\u3000')],
  'upper case': [(text) => text.toUpperCase()],
  'lower case': [(text) => text.toLowerCase()],
  tabs: [(text) => text.replaceAll(' ', '\t')],
  commas: [(text) => text.replace(/(?<=\S) +/g, ',')],
  'Chinese commas': [(text) => text.replace(/(?<=\S) +/g, '，')],
  'quoted cells and semicolons': [(text) => text.replace(/[-+]?\w+/g, '"$&"').replace(/(?<=\S) +/g, ';')],
  'spaces all round': [(text) => text.replace(/.+/g, '  $&  ')],
  'blank lines': [(text) => `\n${text.replaceAll('\n', '\n \n')}`, (n) => 2 * n],
  comments: [(text) => `// one\n${text.replaceAll('\n', ' # m 1\n; two\n')}`, (n) => 2 * n],
  'a block comment': [(text) => text.replace('\n', ' /* one\n1 2\nm 5 */\n'), (n) => (n > 1 ? n + 2 : n)],
  'a Markdown fence': [(text) => `\`\`\`text\n${text}\`\`\`\n`, (n) => n + 1],
  'a title': [(text) => `Lab 3: my results\n${text}`, (n) => n + 1],
};

/** Nobody types a tool's log, or keeps it in a spreadsheet. */
const isLog = (kind) => kind === 'mtrace' || kind === 'valgrind';

describe.each(Object.entries(CLEAN))('%s', (kind, text) => {
  test.each(Object.entries(FORMS).filter(([form]) => !(isLog(kind) && /commas|cells/.test(form))))(
    'with %s gives the same calls at the right lines',
    async (_, [rewrite, move = (n) => n]) => {
      const clean = await runTrace(text);
      const run = await runTrace(rewrite(text));
      expect(clean.calls.length).toBeGreaterThan(2);
      expect(run.calls).toEqual(clean.calls.map((call) => ({ ...call, line: move(call.line) })));
      expect(run.output).toBe(clean.output);
    },
  );
});

test.each([
  ['m 0x100\nm 0X10\nm 1k\nm 1KB\nm 1 KiB\n', [256, 16, 1024, 1024, 1024]],
  ['a 0 0x10\na 1 4K\na 2 0010\n', [16, 4096, 10]],
  ['0x7 08 0X10 9\n', [7, 8, 16, 9]],
  ['0x1000 R\n0X2000 w\nW 3000\n4000 read\n', [1, 2, 3, 4]],
])('numbers in %j', async (text, values) => {
  const { calls } = await runTrace(text, { size: '1M' });
  expect(calls.map(({ args }) => args[0])).toEqual(values);
});

test.each([
  ['m 10\nm 1,000\n', '2:3 1,000 could be one number or two'],
  ['m 1,500\n', '1:5 "500" is an extra word'],
  ['m 10\nf 1,000\n', '2:3 1,000 could be one number or two'],
  ['m 10\nm 010\n', '2:3 010 is ambiguous'],
  ['m 10\nm 1f\n', '2:3 1f is not a number'],
  ['m 10\nm 1.5\n', '2:3 1.5 is not written as an integer'],
  ['m 10\nf 10\n', '2:5 the line ends too soon; the form is f SIZE ADDRESS'],
  ['m 10\n\u3000\u3000ｘ １\n', '2:3 "x" is not a command'],
  ['a 0 8\na,,100\n', '2:2 a field is empty'],
  ['a 0 8\na 1 -8\n', '2:5 -8 is negative'],
  ['a 0 8\nf -2\n', '2:3 -2 is negative'],
  ['a 0 8\nf 0 8\n', '2:5 "8" is an extra word'],
  ['a 0 8\nx 0 8\n', '2:1 "x" is not an operation'],
  ['a 0 8\na 1 99999999999999999999\n', '2:5 99999999999999999999 is too large'],
  ['1\n1\na 0\n', '3:4 the line ends too soon'],
  ['1\n2\n3\na 0 8\n', "1:1 a malloc trace's header has four numbers or two, but this one has 3"],
  ['7,0,"1,200"\n', '1:6 1,200 could be one number or two'],
  ['7;0;1 200\n', '1:5 1 200 could be one number or two'],
  ['1,000 2,000 1,000\n', '1:1 1,000 could be one number or two'],
  ['m100\nm 10\n', '1:1 "m100" is not a command'],
  ['mm 10\nm 10\n', '1:1 "mm" is not a command'],
  ['ffffzzff R\n1000 R\n', '1:1 "ffffzzff" is not a hexadecimal address'],
  ['1 2 3\n4 -2\n', '2:3 -2 is negative'],
  ['1 2 3\n4 5 /* 6\n7\n', '2:1 this comment is never closed'],
  ['1000 R\n2000\n', '2:5 the line ends too soon'],
  ['1000 R\n10000000000000000 R\n', '2:1 "10000000000000000" is not a hexadecimal address'],
  ['I  1000,4\n L 2000,0\n', '2:9 an access has from 1 to 65536 bytes'],
  ['1000 R\n\x1b[2J R\n', '"R" is an extra word'],
])('%j is refused with its place and cause', async (text, message) => {
  expect(await refusal(text)).toContain(message);
});

test('GBK is recognised when it first shows far into the file', async () => {
  const run = await runTrace(gbk(`${'1000 R\n'.repeat(50_000)}２０００\u3000Ｗ # 实验\n`));
  expect(run.calls.at(-1)).toMatchObject({ args: [2, true], line: 50_001 });
});

test.each([
  ['UTF-8', (text) => text],
  ['UTF-16', utf16],
])('in %s, no line is lost or doubled where the pieces of a long file meet', async (_, encode) => {
  // The shift moves the CR and the LF across the boundary.
  for (let shift = 0; shift < 4; shift++) {
    const { calls } = await runTrace(encode(`${' '.repeat(shift)}${'12\r\n'.repeat(70_000)}`));
    expect([calls.length, calls.at(-1).line]).toEqual([70_000, 70_000]);
  }
});

test('a reference string may be one very long line', async () => {
  const text = '123456, '.repeat(100_000);
  const { calls } = await runTrace(`${text}\n5`);
  expect(calls.filter(({ args, line }) => args[0] === 123456 && line === 1)).toHaveLength(100_000);
  expect(calls.at(-1)).toMatchObject({ args: [5, false], line: 2 });
  expect(await refusal(`${text}x`)).toContain('1:800001 "x" is not a page number');
});

test('any other endless line is refused', async () => {
  expect(await refusal(`m 1\nm ${'1'.repeat(300_000)}`)).toBe('2:1 this line is longer than 256 KiB');
});
