import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli';

/** For each paragraph, what is the same in any language: its code, keys and hex numbers. */
function skeleton(page) {
  const parts = readFileSync(join(ROOT, 'docs', page), 'utf8').match(/```[^]*?```|.+/g);
  return parts.map((part) => (part.startsWith('```') ? part : part.match(/^#+|(Shift\+)?F\d+|0x[\da-f]+/g)?.sort()));
}

test('the Chinese tutorial has the paragraphs, labs, keys and numbers of the English one', () => {
  expect(skeleton('tutorial.zh-CN.md')).toEqual(skeleton('tutorial.md'));
});
