import { expect, test } from 'vitest';
import { cVariableNames } from '../../src/extension/own-code/variable-names';

test('inline values are asked for the names of the stopped function alone', () => {
  const text =
    'int other(int z) { return z; }\n#define N n\nf(cur) {\n  /* size */ if (cur->size) { g("n", a.b); }\n  n';
  const found = cVariableNames(text);
  expect(found.map(({ name }) => name)).toEqual(['cur', 'cur', 'a', 'n']);
  expect(found.map(({ name, offset }) => text.slice(offset, offset + name.length))).toEqual(['cur', 'cur', 'a', 'n']);
});
