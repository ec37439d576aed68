import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ENGLISH, memoryLab, ROOT } from '../support/cli';

test('--version is the package version', () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(memoryLab(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test('--help lists every command', () => {
  const { status, stdout } = memoryLab(['--help']);
  expect(status).toBe(0);
  for (const name of ['run', 'test', 'shell', 'compare', 'report', 'check', 'dap', 'lsp'])
    expect(stdout).toContain(`\n  ${name} `);
});

test.each([
  [[], 'a command is needed'],
  [['rnu'], 'there is no command "rnu"; did you mean run?'],
  [['run'], 'the argument <file> is missing'],
  [['run', 'a', 'b'], 'too many arguments'],
  [['run', 'a', '--explian'], 'did you mean --explain?'],
  [['run', 'a', '--timeout', 'soon'], '--timeout needs a number of seconds'],
  [['run', 'missing.memlab'], 'cannot read missing.memlab: no such file'],
  [['run', ROOT], 'it is a folder'],
  [['compare', 'a', '--csv', '--json'], 'cannot be used together'],
])('%j exits 2', (args, message) => {
  const { status, stderr } = memoryLab(args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('--json gives one object even for a call that is unusable', () => {
  expect(JSON.parse(memoryLab(['run', '--json']).stdout)).toMatchObject({
    ok: false,
    error: { message: expect.stringContaining('missing') },
  });
});

test.each([
  [['--lang', 'zh-cn', 'run'], {}, '缺少参数'],
  [['run', '--lang=zh'], {}, '缺少参数'],
  [['run'], { LC_ALL: '', LC_MESSAGES: '', LANG: 'zh_CN.UTF-8' }, '缺少参数'],
  [['run'], { LC_ALL: 'en_US.UTF-8', LANGUAGE: 'zh_CN:en' }, '缺少参数'],
  [['run'], { LC_ALL: 'C', LANG: 'zh_CN.UTF-8', LANGUAGE: 'zh_CN' }, 'is missing'],
  [['--lang', 'de', 'run'], { LC_ALL: 'zh_CN.UTF-8' }, 'is missing'],
])('%j with %j says %s', (args, locale, words) => {
  expect(memoryLab(args, { env: { ...ENGLISH, ...locale } }).stderr).toContain(words);
});

test('the help is translated', () => {
  expect(memoryLab(['run', '--help', '--lang', 'zh-CN']).stdout).toMatch(/^用法：[^]*选项：[^]*显示本帮助/);
});
