import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/language/analyse';
import { decodeText, detectEncoding } from '../../src/language/decode';
import { fold } from '../../src/language/fold';
import { parseNumber } from '../../src/language/number';
import { runLab } from '../support/lab';

const LAB = `// 分配
let 大小 = [0x10, 4K]; let n = 2
for (let x of 大小) { if (x >= 16 && n != 0) n = n * 3 - (x >> 4) % 5 }
print("分配：", n, len(value: 大小), 'a')
  expect n == 0
`;

const GBK = { 分: 'b7d6', 配: 'c5e4', 大: 'b4f3', 小: 'd0a1', '：': 'a3ba', '\ufeff': '84319533', '\xa0': '81308432' };
const gbk = (text) =>
  Buffer.concat(Array.from(text, (one) => (GBK[one] ? Buffer.from(GBK[one], 'hex') : Buffer.from(one))));
const utf16 = (text) => Buffer.from(text, 'utf16le');
const outsideStrings = (change) => LAB.replace(/("[^"]*")|[^"]+/g, (part, string) => string ?? change(part));
const fullWidth = (pattern) =>
  outsideStrings((part) => part.replace(pattern, (one) => String.fromCharCode(one.charCodeAt(0) + 0xfee0)));

test.each(
  Object.entries({
    'UTF-8': LAB,
    'UTF-8 with a mark': `\ufeff${LAB}`,
    'UTF-16 LE': utf16(LAB),
    'UTF-16 LE with a mark': utf16(`\ufeff${LAB}`),
    'UTF-16 BE': utf16(LAB).swap16(),
    'UTF-16 BE with a mark': utf16(`\ufeff${LAB}`).swap16(),
    GBK: gbk(LAB),
    'GB18030 with a mark and four-byte spaces': gbk(`\ufeff${LAB.replaceAll(' ', '\xa0')}`),
    'CR LF': LAB.replaceAll('\n', '\r\n'),
    CR: LAB.replaceAll('\n', '\r'),
    'line separators': LAB.replaceAll('\n', '\u2028'),
    'no final line end': LAB.trimEnd(),
    "DOS's end of file": `${LAB}\x1a`,
    tabs: LAB.replaceAll(' ', '\t'),
    'non-breaking spaces': LAB.replaceAll(' ', '\xa0'),
    'full-width spaces': LAB.replaceAll(' ', '\u3000'),
    'full-width digits': fullWidth(/\d/g),
    'full-width everything': fullWidth(/[!-~]/g).replace('＇ａ＇', '＇a＇'),
    'curly quotes': LAB.replace(/"(.*)"/, '“$1”').replace("'a'", '‘a’'),
    'one curly quote': LAB.replace(/"(.*)"/, '"$1”'),
    "an input method's brackets": outsideStrings((part) =>
      part.replace('[', '【').replace(']', '】').replaceAll('>', '》'),
    ),
    "an input method's slashes": LAB.replace('//', '、、'),
    'a dash for minus': LAB.replace('-', '–'),
    '0X and 4KiB': LAB.replace('0x', '0X').replace('4K', '4KiB'),
  }),
)('%s gives the same run, at the same places', async (_, form) => {
  const { output, errors } = await runLab(decodeText(Buffer.from(form)));
  expect(output).toBe('分配： 14 2 97\n');
  expect(errors).toMatchObject([{ site: { line: 5, column: 3 } }]);
});

test('inside a string nothing is folded', () => {
  const [{ expression }] = analyse('"他说：“１，２”\u3000"').lab.statements;
  expect(expression.value).toBe('他说：“１，２”\u3000');
});

test('folding keeps every offset', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary' }),
      (text) => fold(text).length === text.length && fold(fold(text)) === fold(text),
    ),
  );
});

describe('what cannot be read is refused with its cause', () => {
  test.each([
    ['a kernel', Buffer.from('\x7fELF\x01\x01\x01\0'), 'ELF format'],
    ['a Word file', Buffer.from('PK\x03\x04'), '.docx'],
    ['UTF-32', Buffer.from('fffe000061000000', 'hex'), 'UTF-32'],
    ['zeros', Buffer.alloc(64), 'binary'],
    ['text with a zero byte', Buffer.from(`${'print(1)\n'.repeat(9)}\0`), 'binary'],
    ['Latin-1', Buffer.from('\nprint("d\xe9but")', 'latin1'), 'several ways', { line: 2, column: 9 }],
    ['Windows quotes', Buffer.from('print(\x93a\x94)', 'latin1'), 'several ways', { line: 1, column: 7 }],
    [
      'UTF-8 that is cut short',
      Buffer.from('// 分配\n// 大小').subarray(0, -1),
      'is incomplete',
      { line: 2, column: 5 },
    ],
    [
      'UTF-8 mixed with GBK',
      Buffer.concat([Buffer.from('// 分配大小分配\n'), gbk('// 配')]),
      'mixes encodings',
      { line: 2, column: 4 },
    ],
    ['UTF-16 that is cut short', utf16('\ufeffab').subarray(0, -1), 'UTF-16LE', { line: 1, column: 2 }],
  ])('%s', (_, bytes, cause, place) => {
    expect(() => decodeText(bytes)).toThrow(
      expect.objectContaining({ message: expect.stringContaining(cause), place }),
    );
  });
});

test('a part of a file may end inside a character', () => {
  expect(detectEncoding(Buffer.from('分配').subarray(0, -1), false)).toBe('utf-8');
  expect(detectEncoding(gbk('分配大').subarray(0, -1), false)).toBe('gb18030');
  expect(detectEncoding(utf16('1 2 3').subarray(0, -1), false)).toBe('utf-16le');
});

test('numbers in options are read as in labs', () => {
  expect(['4096', ' 0X1000 ', '4k', '4 KB', '4KiB', '４Ｋ', '0b1000000000000'].map(parseNumber)).toEqual(
    Array(7).fill(4096),
  );
  expect(['', 'k', '0x', '1.5M', '-1', '010', '1e3', '4KK', '8192T'].map(parseNumber)).toEqual(
    Array(9).fill(undefined),
  );
});
