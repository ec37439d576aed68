import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseElf } from '../../src/debug-info/elf';
import { KernelFile } from '../../src/backends/qemu/kernel-file';
import { CVariables } from '../../src/debug/c/kernel-variables';
import { buildKernel } from './variants';

const BASE = 0x1000;

/** Each variable of a function as `type name @offset {parts}`. */
function variablesOf(kernel, name) {
  const symbol = kernel.require(name);
  const frame = { symbol, base: BASE, site: { address: symbol.address } };
  const variables = new CVariables(kernel);
  const show = ({ name: own, type, address }) => {
    const parts = (type.parts ?? type.target?.().parts)?.(0).slice(0, 3) ?? [];
    return `${type.name} ${own}${address < BASE ? '' : ` @${address - BASE}`}${parts.map((part) => ` ${part.name}=${part.address}`).join('')}`;
  };
  return [...variables.parameters(frame), ...variables.locals(frame)].map(show);
}

test.for(['-gdwarf-2', '-gdwarf-4', '-gdwarf-5'])('parameters, locals and their types are read from %s', (flag) => {
  const kernel = KernelFile.open(buildKernel([], flag));
  expect(variablesOf(kernel, 'poolGive')).toEqual([
    'Pool * pool @0 start=0 pages=4 bitmap=8',
    'long unsigned int start @4',
    'long unsigned int n @8',
    'long unsigned int first',
  ]);
  expect(variablesOf(kernel, 'prompt')).toEqual(['char[80] line [0]=0 [1]=1 [2]=2']);
});

test('damaged debug information loses variables, and nothing else', () => {
  const whole = readFileSync(buildKernel());
  const elf = parseElf(whole, 'myOS.elf');
  const offsets = ['.debug_info', '.debug_abbrev'].map((name) => {
    const { bytes } = elf.section(name);
    return fc.noBias(fc.nat(bytes.length - 1)).map((at) => bytes.byteOffset - whole.byteOffset + at);
  });
  const edits = fc.array(fc.tuple(fc.oneof(...offsets), fc.nat(255)), { minLength: 1, maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(edits, (list) => {
      const copy = Buffer.from(whole);
      for (const [at, byte] of list) copy[at] = byte;
      expect(variablesOf(new KernelFile('myOS.elf', copy), 'poolGive')).toBeInstanceOf(Array);
    }),
    { numRuns: 200 },
  );
});
