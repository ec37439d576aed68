import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, ENGLISH, folderWith } from '../support/cli';

test('run makes its code cache, and gives the same result with it, without it, and with a damaged one', () => {
  const folder = folderWith();
  cpSync(dirname(CLI), folder, { recursive: true, filter: (path) => !path.endsWith('.cache') });
  const caches = () => readdirSync(folder).filter((name) => name.endsWith('.cache'));
  const run = () =>
    spawnSync(process.execPath, [join(folder, 'cli.js'), 'run', '-'], {
      input: 'print（“６”，６＊７）',
      env: ENGLISH,
      encoding: 'utf8',
    });
  const expected = { status: 0, stdout: '６ 42\n', stderr: '' };

  expect(run()).toMatchObject(expected);
  expect(caches()).toHaveLength(1);
  expect(run()).toMatchObject(expected);
  writeFileSync(join(folder, caches()[0]), 'rubbish');
  expect(run()).toMatchObject(expected);
});
