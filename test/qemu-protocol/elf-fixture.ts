/** A small ELF built by hand, so that these tests need no compiler. */
import fc from 'fast-check';
import { InputError } from '../../src/base/input-error';
import { KernelFile } from '../../src/backends/qemu/kernel-file';

export const CODE = 0x100000;

const u16 = (value) => [value & 0xff, (value >>> 8) & 0xff];
const u32 = (...values) => values.flatMap((value) => [...u16(value), ...u16(value >>> 16)]);
const text = (...strings) => strings.flatMap((string) => [...Buffer.from(string), 0]);
const sized = (bytes) => [...u32(bytes.length), ...bytes];

/** Lines 10, 11 and 311 of `folder`/mem/a.c, at CODE, CODE + 6 and CODE + 16, up to CODE + 32. */
function lineProgram(version, folder) {
  const tables =
    version === 5
      ? [1, 1, 8, 2, ...text(folder, 'mem'), 2, 1, 8, 2, 0x0b, 2, ...text('a.c'), 1, ...text('a.c'), 1]
      : [...text(`${folder}/mem`, '', 'a.c'), 1, 0, 0, 0];
  const header = [1, ...(version >= 4 ? [1] : []), 1, 0xfb, 14, 13, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1, ...tables];
  const program = [
    [0, 5, 2, ...u32(CODE)], // set address
    [3, 9, 5, 4, 1], // line + 9, column 4, row
    [13 + 6 * 14 + 5 + 1], // address + 6, line + 1, row
    [9, ...u16(10), 3, 0xac, 0x02, 1], // address + 10, line + 300, row
    [2, 16, 0, 1, 1], // address + 16, end
  ];
  return sized([...u16(version), ...(version === 5 ? [4, 0] : []), ...sized(header), ...program.flat()]);
}

/** Its one function takes 32 bytes from CODE. */
export function elfFixture({
  version = 5,
  folder = '/home/lab4',
  name = 'dPartitionInit',
  machine = 3,
  stripped = false,
} = {}) {
  const symbols = [...u32(0, 0, 0, 0), ...u32(1, CODE, 32), 0x12, 0, ...u16(1)];
  const sections = [
    { name: '', type: 0, bytes: [] },
    { name: '.text', type: 1, flags: 6, bytes: [...u32(0x1badb002, 0, -0x1badb002), ...Array(20).fill(0x90)] },
    { name: '.symtab', type: stripped ? 0 : 2, link: 3, bytes: symbols },
    { name: '.strtab', type: 3, bytes: text('', name) },
    { name: '.debug_line', type: 1, bytes: lineProgram(version, folder) },
    { name: '.shstrtab', type: 3 },
  ];
  const names = sections.map((section) => section.name);
  sections[5].bytes = text(...names);
  let offset = 52 + 32;
  const table = sections.flatMap(({ type, flags = 0, link = 0, bytes }, index) => {
    offset += bytes.length;
    return u32(
      text(...names.slice(0, index)).length,
      type,
      flags,
      0,
      offset - bytes.length,
      bytes.length,
      link,
      0,
      0,
      0,
    );
  });
  return Buffer.from([
    ...[...u32(0x464c457f, 0x010101, 0, 0), ...u16(2), ...u16(machine), ...u32(1, CODE, 52, offset, 0)],
    ...[52, 32, 1, 40, sections.length, 5].flatMap(u16),
    ...u32(1, 84, CODE, CODE, 32, 32, 5, 4),
    ...sections.flatMap(({ bytes }) => bytes),
    ...table,
  ]);
}

/** The file with some bytes and words overwritten, and now and then cut short. */
export function damaged(bytes, mostEdits) {
  const place = fc.noBias(fc.nat(bytes.length - 4));
  const values = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom(u32(0), u32(-1), u32(0x7fffffff), u32(0x80808080), [0], [0xff]),
  );
  const edits = fc.array(fc.tuple(place, values), { minLength: 1, maxLength: mostEdits, size: 'max' });
  return fc.tuple(edits, fc.oneof({ arbitrary: fc.constant(bytes.length), weight: 9 }, place)).map(([list, length]) => {
    const copy = Buffer.from(bytes);
    for (const [at, value] of list) copy.set(value, at);
    return copy.subarray(0, length);
  });
}

/** Throws unless the file is refused with a message, or every question about it gets an answer. */
export function readsOrRefuses(bytes) {
  let kernel;
  try {
    kernel = new KernelFile('myOS.elf', bytes);
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
  const sites = kernel.symbols.map((symbol) => kernel.siteOf(kernel.lines.afterPrologue(symbol)));
  return typeof kernel.isMultiboot === 'boolean' && sites.every(({ line = 1 }) => line >= 1);
}
