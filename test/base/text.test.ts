import { expect, test } from 'vitest';
import { escapeMarkdown } from '../../src/base/markdown';
import { formatTable } from '../../src/base/table';

test.each([
  ['plain words, 100% (really).', 'plain words, 100% (really).'],
  ['# *a* `b` <i>', '\\# \\*a\\* \\`b\\` \\<i>'],
  ['1. one\n- two', '1\\. one - two'],
  ['~~a~~ $b$', '\\~\\~a\\~\\~ \\$b\\$'],
  ['http://a.example www.a.example a@b.example', 'http\\://a.example www\\.a.example a\\@b.example'],
])('Markdown keeps %j as text', (text, escaped) => expect(escapeMarkdown(text)).toBe(escaped));

test('columns line up under wide, combining and astral characters', () => {
  const names = ['内核', 'e\u0301', '𠀀', '✅'];
  expect(formatTable(names.map((name) => [name, 1]))).toEqual(['内核  1', 'e\u0301     1', '𠀀    1', '✅    1']);
});
