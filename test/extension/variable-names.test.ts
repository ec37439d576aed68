import { expect, test } from 'vitest';
import { variableNames } from '../../src/extension/session/variable-names';

const names = (text) => variableNames(text).map(({ name }) => name);

test('calls, argument names, fields and numbers get no inline value', () => {
  expect(names('a = dPartitionInit(m.base, 0x100 + 大小, fit: kind)')).toEqual(['a', 'm', '大小', 'kind']);
});

test('nor do the words of comments and strings', () => {
  expect(names('a // b\n"c \\" d" e # f\n/* g\nh */ i /* j')).toEqual(['a', 'e', 'i']);
});

test('a name comes with its offset', () => {
  expect(variableNames('f(\n  p )')).toEqual([{ name: 'p', offset: 5 }]);
});
