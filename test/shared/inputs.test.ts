import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryLab, SHARED } from '../support/cli';

const FOLDER = join(SHARED, 'inputs');
const cases = JSON.parse(readFileSync(join(FOLDER, 'expected.json'), 'utf8'));

test('there are cases', () => expect(cases.length).toBeGreaterThan(0));

test.each(cases.map((each) => [each.args.join(' '), each]))('run %s', (_, { args, json = {}, warns }) => {
  const { status, stdout } = memoryLab(['run', ...args, '--json'], { cwd: FOLDER });
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ ...json, ok: true, reading: { description: expect.any(String) } });
  expect(status).toBe(0);
  const warnings = result.warnings.map(({ message }) => message);
  if (warns) expect(warnings).toContainEqual(expect.stringContaining(warns));
  else expect(warnings).toEqual([]);
});
