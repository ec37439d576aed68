import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findSource } from '../../src/debug-info/find-source';
import { KernelFile } from '../../src/backends/qemu/kernel-file';
import { describeSite } from '../../src/student-code/code-file';
import { folderWith } from '../support/cli';
import { CODE, damaged, elfFixture, readsOrRefuses } from './elf-fixture';

const open = (bytes) => new KernelFile('myOS.elf', bytes);

test.for([2, 3, 4, 5])('symbols, segments and the lines of DWARF %i', (version) => {
  const kernel = open(elfFixture({ version }));
  expect(kernel.require('dPartitionInit')).toMatchObject({ address: CODE, size: 32, isCode: true });
  expect(kernel.segments).toEqual([{ address: CODE, physicalAddress: CODE, size: 32 }]);
  expect([-1, 0, 5, 6, 15, 16, 31, 32].map((at) => kernel.siteOf(CODE + at).line ?? 0)).toEqual([
    0, 10, 10, 11, 11, 311, 311, 0,
  ]);
  expect(kernel.siteOf(CODE)).toMatchObject({ file: '/home/lab4/mem/a.c', found: false });
  expect(describeSite(kernel.siteOf(kernel.lines.afterPrologue(kernel.symbols[0])))).toBe('a.c:11 (dPartitionInit)');
  expect(describeSite(kernel.siteOf(CODE + 32))).toBe('0x100020');
  expect(kernel.isMultiboot).toBe(true);
});

test('a function compiled as C++ is found by its plain name', () => {
  expect(open(elfFixture({ name: '_Z12first_threadPv' })).require('first_thread').address).toBe(CODE);
});

test('each unusable file has its own message', () => {
  expect(() => open(Buffer.from('MZ'))).toThrow('myOS.elf is not an ELF file');
  expect(() => open(elfFixture({ machine: 62 }))).toThrow('is not a 32-bit x86 (i386) ELF file');
  expect(() => open(elfFixture({ stripped: true }))).toThrow('is stripped');
  expect(() => open(elfFixture().subarray(0, 200))).toThrow('is a damaged or incomplete ELF file');
  expect(() => open(elfFixture()).require('osStart')).toThrow('has no symbol named osStart');
  expect(() => KernelFile.open(folderWith())).toThrow('it is a folder');
});

test.for([2, 5])('no damage crashes or hangs the reader (DWARF %i)', (version) => {
  fc.assert(fc.property(damaged(elfFixture({ version }), 5), readsOrRefuses), { numRuns: 1500 });
});

test('a source recorded on another machine is found near the ELF, but not with a neighbour', () => {
  const root = folderWith({ '甲/src/os/mem/a.c': '', '甲/src/a.c': '', '乙/src/os/mem/b.c': '' });
  const wanted = join(root, '甲/src/os/mem/a.c');
  for (const recorded of ['/mnt/q/lab 4/os/mem/a.c', 'Q:/lab4/os/mem/a.c', '../os/mem/a.c', wanted]) {
    expect(findSource(recorded, join(root, '甲/src/output/myOS.elf'))).toBe(wanted);
  }
  expect(findSource('/home/lab4/os/mem/a.c', join(root, '甲/myOS.elf'))).toBe(wanted);
  expect(findSource('/home/lab4/os/mem/b.c', join(root, '甲/src/output/myOS.elf'))).toBeUndefined();
});
