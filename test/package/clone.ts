import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { ENGLISH, folderWith, ROOT } from '../support/cli';

/** The environment of a user's terminal: without what the npm script around this test has added. */
export const USER = Object.fromEntries(
  Object.entries(ENGLISH).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_ENV$)/.test(name)),
);

/** A repository with the working tree's files committed, and nothing installed or built. Its path has a space. */
export function freshClone() {
  const clone = join(folderWith(), 'memory lab');
  const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8' });
  for (const file of git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(clone, file));
  }
  git(clone, 'init', '--quiet');
  git(clone, 'add', '--all');
  git(
    clone,
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '--quiet',
    '-m',
    'test',
  );
  return clone;
}
