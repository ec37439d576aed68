import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KernelFile } from '../../src/backends/qemu/kernel-file';
import { damaged, readsOrRefuses } from '../qemu-protocol/elf-fixture';
import { folderWith } from '../support/cli';
import { buildKernel, lineOf } from './variants';

function expectLikeAddr2line(elf) {
  const kernel = KernelFile.open(elf);
  const functions = kernel.symbols.filter(({ isCode, size, name }) => isCode && size > 0 && !name.startsWith('__'));
  const addresses = functions.flatMap(({ address, size }) => Array.from({ length: size }, (_, at) => address + at));
  const input = addresses.map((address) => address.toString(16)).join('\n');
  const theirs = execFileSync('addr2line', ['-e', elf], { input, encoding: 'utf8' }).replace(/ \(disc.*/g, '');
  const ours = addresses.map((address) => kernel.siteOf(address)).map(({ file, line }) => `${file}:${line}`);
  expect(addresses.length).toBeGreaterThan(1000);
  expect(ours).toEqual(theirs.trim().split('\n'));
  return kernel;
}

test.for(['-gdwarf-2', '-gdwarf-3', '-gdwarf-4', '-gdwarf-5', '-fpie'])(
  'every line agrees with addr2line: %s',
  (flags) => {
    const elf = buildKernel([], flags);
    const kernel = expectLikeAddr2line(elf);
    const lineAfterPrologue = (name) => kernel.siteOf(kernel.lines.afterPrologue(kernel.require(name))).line;
    expect(lineAfterPrologue('dPartitionInit')).toBe(lineOf(elf, 'dPartition.c', 'if (totalSize <='));
    expect(lineAfterPrologue('dPartitionAlloc')).toBe(lineOf(elf, 'dPartition.c', 'return dPartitionAllocFirstFit'));
  },
);

test.for(['zlib', 'zstd'])('debug sections that are compressed with %s are read', (method) => {
  const copy = join(folderWith(), 'small.elf');
  execFileSync('objcopy', [`--compress-debug-sections=${method}`, buildKernel(), copy]);
  expectLikeAddr2line(copy);
});

test.for(['-gdwarf-4', '-gdwarf-5'])("no damage to gcc's own output crashes the reader: %s", (flags) => {
  fc.assert(fc.property(damaged(readFileSync(buildKernel([], flags)), 60), readsOrRefuses), { numRuns: 300 });
});
