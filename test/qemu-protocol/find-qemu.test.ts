import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { findQemu } from '../../src/backends/qemu/process/find-qemu';
import { folderWith, memoryLab } from '../support/cli';
import { elfFixture } from './elf-fixture';

test('QEMU is found on PATH, by name, by folder and where Windows installs it', () => {
  const root = folderWith({
    'bin/qemu-system-i386': '',
    'bin/other': '',
    'Program Files/qemu/qemu-system-i386.exe': '',
  });
  const env = { PATH: ['', root, join(root, 'bin')].join(delimiter) };
  expect(findQemu(undefined, env, 'linux')).toBe(join(root, 'bin', 'qemu-system-i386'));
  expect(findQemu('other', env, 'linux')).toBe(join(root, 'bin', 'other'));
  expect(findQemu(join(root, 'bin'), {}, 'linux')).toBe(join(root, 'bin', 'qemu-system-i386'));
  expect(findQemu('', { ProgramFiles: join(root, 'Program Files') }, 'win32')).toMatch(/qemu.qemu-system-i386\.exe$/);
  expect(() => findQemu(undefined, { PATH: root }, 'linux')).toThrow('there is no qemu-system-i386 on PATH');
});

test('without QEMU, check says how to install it on each system', () => {
  const cwd = folderWith({ 'myOS.elf': elfFixture() });
  const { status, stdout, stderr } = memoryLab(['check', 'myOS.elf', '--qemu', './nowhere', '--json'], { cwd });
  expect(stderr).toMatch(
    /not found at \.\/nowhere[^]*Linux .*apt install[^]*macOS .*brew install[^]*Windows .*winget install/,
  );
  expect([status, JSON.parse(stdout).ok]).toEqual([2, false]);
});
