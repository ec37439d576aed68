import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { planted } from '../own-code/support';
import { ENGLISH, folderWith, ROOT } from '../support/cli';
import { freshClone, USER } from './clone';

const npm = (cwd, line) =>
  execSync(`npm ${line} --no-audit --no-fund`, { cwd, env: USER, encoding: 'utf8', stdio: 'pipe' });

/** Only Node is on its PATH, and its cache is empty. */
function withoutCompiler() {
  const bin = folderWith();
  symlinkSync(process.execPath, join(bin, basename(process.execPath)));
  return { ...ENGLISH, PATH: bin, MEMORY_LAB_CACHE: folderWith() };
}

/** Runs the tour with the command that was installed in `prefix`, from another folder. */
function runTour(prefix, ...options) {
  const folder = folderWith(planted());
  cpSync(join(ROOT, 'examples', 'tour.memlab'), join(folder, 'tour.memlab'));
  const command = process.platform === 'win32' ? join(prefix, 'memory-lab.cmd') : join(prefix, 'bin', 'memory-lab');
  return execSync(`"${command}" ${options.join(' ')}`, { cwd: folder, env: withoutCompiler(), encoding: 'utf8' });
}

function expectToWork(prefix) {
  expect(runTour(prefix, 'run', 'dPartition.c')).toContain('EMB(start=0x105af8, size=0x1f8, nextStart=0x0)');
  expect(runTour(prefix, 'run', 'tour.memlab')).toContain('EMB(start=0xc0100008, size=0x38, nextStart=0xc0100090)');
  expect(runTour(prefix, '--lang', 'zh-cn', '--help')).toMatch(/\p{Script=Han}/u);
  runTour(prefix, 'report', 'tour.memlab', '-o', `"${join(prefix, 'tour.html')}"`);
  expect(existsSync(join(prefix, 'tour.html'))).toBe(true);
}

test('in a fresh clone, npm run package gives a .vsix under 35 MB that stands alone', () => {
  const clone = freshClone();
  npm(clone, 'run package');
  const packed = readdirSync(clone).filter((name) => name.endsWith('.vsix'));
  expect(packed).toHaveLength(1);
  expect(statSync(join(clone, packed[0])).size).toBeLessThan(35_000_000);
  const unpacked = folderWith();
  execFileSync('python3', ['-m', 'zipfile', '-e', join(clone, packed[0]), unpacked]);
  const inside = (...path) => join(unpacked, 'extension', ...path);
  const text = (...path) => readFileSync(inside(...path), 'utf8');
  const links = (page) =>
    [
      ...text(page)
        .replace(/^```[^]*?^```|`[^`\n]*`/gm, '')
        .matchAll(/\]\((?!https?:|#)([^)#]*)/g),
    ].map(([, file]) => file);
  const pages = readdirSync(inside('docs')).filter((name) => name.endsWith('.md'));
  expect(links('readme.md')).toEqual([]);
  expect(
    pages.flatMap((page) => links(join('docs', page))).filter((file) => !existsSync(inside('docs', file))),
  ).toEqual([]);
  expect(
    ['kernel/Makefile', 'traces/belady.txt', 'c/mm.c'].filter((file) => !existsSync(inside('examples', file))),
  ).toEqual([]);
  expect(text('dist', 'NOTICES.txt')).toMatch(/LLVM[^]*Apache License[^]*chevrotain[^]*commander/);
  const run = [inside('dist', 'cli.js'), 'run', inside('examples', 'kernel', 'dPartition.c')];
  expect(execFileSync(process.execPath, run, { env: withoutCompiler(), encoding: 'utf8' })).toContain('EMB(start=');
  expect(execFileSync('git', ['status', '--short'], { cwd: clone, encoding: 'utf8' })).toBe('');
});

test("the command works when installed from a fresh clone's tarball", () => {
  const [clone, prefix] = [freshClone(), folderWith()];
  npm(clone, 'pack');
  const tarball = readdirSync(clone).find((name) => name.endsWith('.tgz'));
  npm(prefix, `install --global --prefix "${prefix}" "${join(clone, tarball)}"`);
  expectToWork(prefix);
});

test('the command works when installed from a git URL', () => {
  const prefix = folderWith();
  npm(prefix, `install --global --prefix "${prefix}" "git+${pathToFileURL(freshClone())}"`);
  expectToWork(prefix);
});

test('a project can depend on the git URL', () => {
  const project = folderWith({ 'package.json': '{}', 'a.memlab': 'print(hex(malloc(1)))' });
  npm(project, `install "git+${pathToFileURL(freshClone())}"`);
  expect(execSync('npx --no memory-lab run a.memlab', { cwd: project, env: USER, encoding: 'utf8' })).toContain(
    '0x105af0',
  );
});
