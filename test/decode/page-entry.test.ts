import { expect, test } from 'vitest';
import { readRuns } from '../../src/decode/bitmap';
import { decodeEntry, mappedRuns, splitAddress, translate } from '../../src/decode/page-entry';
import { readPageTables } from '../../src/decode/page-tables';
import { Ram } from '../../src/machine/ram';

/** PDE 1 has a table at 0x2000, PDE 2 is a 4 MiB page, and PDE 3 points outside RAM. */
function tables() {
  const ram = new Ram(0x4000);
  [0x2006, 0x2007, 0xc00083, 0x9007].forEach((pde, index) => ram.write32(0x1000 + 4 * index, pde));
  [0x5007, 0x6007, 0x7027, 0x8006, 0xfffff007].forEach((pte, index) => ram.write32(0x2000 + 4 * index, pte));
  return readPageTables(ram, 0x1018);
}

test('an address splits into 10, 10 and 12 bits', () => {
  expect(splitAddress(0xc0401abc)).toEqual({ directory: 769, table: 1, offset: 0xabc });
});

test('bit 7 means a large page only in a PDE', () => {
  expect(decodeEntry(0xffc010e3, 'pde')).toMatchObject({
    large: true,
    frame: 0xffc00000,
    names: ['P', 'R/W', 'A', 'D', 'PS'],
  });
  expect(decodeEntry(0xffc01080, 'pte')).toMatchObject({
    present: false,
    large: false,
    frame: 0xffc01000,
    names: ['PAT'],
  });
});

test('only present PDEs are listed, with the tables that can be read', () => {
  expect(tables().directory.map(({ index, table }) => [index, table?.length])).toEqual([
    [1, 1024],
    [2, undefined],
    [3, undefined],
  ]);
});

test('a translation gives each entry and where it lies', () => {
  const walk = { pdeAddress: 0x1004, pde: 0x2007, pteAddress: 0x2004, pte: 0x6007, physical: 0x6234 };
  expect(translate(tables(), 0x401234)).toMatchObject(walk);
  expect(translate(tables(), 0xbfffff)).toMatchObject({ large: true, physical: 0xffffff });
  expect([0, 0x403000, 0xc00000].map((address) => translate(tables(), address).physical)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test('runs end where the frames or the flags do', () => {
  const [small, large] = tables().directory;
  const runs = (entry, ignored) =>
    mappedRuns(entry, ignored).map(({ virtual, frame, count }) => [virtual, frame, count]);
  expect(runs(small)).toEqual([
    [0x400000, 0x5000, 2],
    [0x402000, 0x7000, 1],
    [0x404000, 0xfffff000, 1],
  ]);
  expect(runs(small, 0x60)[0]).toEqual([0x400000, 0x5000, 3]);
  expect(runs(large)).toEqual([[0x800000, 0xc00000, 1024]]);
});

test("a bitmap's runs cross words, and ignore the bits past its last page", () => {
  const ram = new Ram(0x1000);
  ram.write(1, Uint8Array.of(0x01, 0, 0, 0x80, 0xff, 0xf1));
  expect(readRuns(ram, { bitmap: 1, pages: 43 })).toEqual([
    { first: 0, count: 1, used: true },
    { first: 1, count: 30, used: false },
    { first: 31, count: 10, used: true },
    { first: 41, count: 2, used: false },
  ]);
});
