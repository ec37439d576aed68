import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryLab, SHARED } from '../support/cli';

const FOLDER = join(SHARED, 'labs');

test.each(readdirSync(FOLDER))('%s exits 0 under run', (name) => {
  const { status, stderr } = memoryLab(['run', join(FOLDER, name)]);
  expect(status, stderr).toBe(0);
});

test('they all pass under test', () => {
  const { ok, tests } = JSON.parse(memoryLab(['test', FOLDER, '--json']).stdout);
  expect(tests.filter((result) => !result.ok)).toEqual([]);
  expect([ok, new Set(tests.map(({ file }) => file)).size]).toEqual([true, readdirSync(FOLDER).length]);
});
