import { Decompress } from 'fzstd';
import { inflateSync } from 'node:zlib';
import { InputError } from '../base/input-error';
import { t } from '../base/messages';
import type { Address } from '../machine/memory';
import { ByteReader, Damaged, unlessDamaged } from './byte-reader';
import type { CodeSymbol, Container } from './container';

export type ElfSymbol = CodeSymbol;

/** A range that the loader fills. */
export interface Segment {
  readonly address: Address;
  readonly physicalAddress: Address;
  readonly size: number;
}

export interface Elf extends Container {
  readonly segments: readonly Segment[];
}

interface Section {
  readonly name: number;
  readonly type: number;
  readonly flags: number;
  readonly address: Address;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

export const LARGEST_ELF = 64 * 1024 * 1024;
const MOST_SYMBOLS = 200_000;

const EM_386 = 3;
const ET_EXEC = 2;
const PT_LOAD = 1;
const SHT_SYMTAB = 2;
const SHF_EXECINSTR = 0x4;
const SHF_COMPRESSED = 0x800;
const COMPRESS_ZSTD = 2;
const STT_FUNC = 2;

/** Reads a linked i386 ELF that has symbols. `path` is for the messages. */
export function parseElf(bytes: Buffer, path: string): Elf {
  if (bytes.toString('latin1', 0, 4) !== '\x7fELF') {
    throw new InputError(t('{0} is not an ELF file; give the kernel that the linker made, such as myOS.elf', path));
  }
  const elf = unlessDamaged(() => {
    const file = new ByteReader(bytes);
    checkKind(file, path);
    return readTables(file);
  });
  if (!elf) throw new InputError(t('{0} is a damaged or incomplete ELF file; build it again', path));
  if (elf.symbols.length === 0) {
    throw new InputError(t('{0} is stripped: it has no symbols; link it without -s, and do not run strip', path));
  }
  return elf;
}

function checkKind(file: ByteReader, path: string): void {
  const is32Bit = file.part(4).u8() === 1;
  if (!is32Bit || file.part(18).u16() !== EM_386) {
    throw new InputError(t('{0} is not a 32-bit x86 (i386) ELF file; build it with gcc -m32 and ld -m elf_i386', path));
  }
  if (file.part(16).u16() !== ET_EXEC) {
    throw new InputError(t('{0} is an object file or a library, not a linked kernel; give the output of ld', path));
  }
}

function readTables(file: ByteReader): Elf {
  const table = (offsetAt: number, sizeAt: number) => {
    const [start, size, count] = [file.part(offsetAt).u32(), file.part(sizeAt).u16(), file.part(sizeAt + 2).u16()];
    return Array.from({ length: count }, (_, index) => file.part(start + index * size, size));
  };
  const segments = table(28, 42).flatMap(readSegment);
  const sections = table(32, 46).map(readSection);
  const contents = (section: Section | undefined) => {
    if (!section) throw new Damaged();
    const stored = file.part(section.offset, section.size);
    return section.flags & SHF_COMPRESSED ? unpack(stored) : stored;
  };
  const symbolTable = sections.find(({ type }) => type === SHT_SYMTAB);
  const namesIndex = file.part(50).u16();
  const named = (name: string) => {
    const names = contents(sections[namesIndex]);
    return sections.find((section) => names.part(section.name).string() === name);
  };
  return {
    segments,
    hasCodePointers: true,
    symbols: symbolTable ? readSymbols(contents(symbolTable), contents(sections[symbolTable.link]), sections) : [],
    section: (name) => unlessDamaged(() => contents(named(name))) ?? file.part(0, 0),
    addressOf: (name) => unlessDamaged(() => named(name)?.address),
  };
}

function readSegment(entry: ByteReader): Segment[] {
  const word = (index: number) => entry.part(4 * index).u32();
  return word(0) === PT_LOAD && word(5) > 0 ? [{ address: word(2), physicalAddress: word(3), size: word(5) }] : [];
}

function readSection(entry: ByteReader): Section {
  const word = (index: number) => entry.part(4 * index).u32();
  return {
    name: word(0),
    type: word(1),
    flags: word(2),
    address: word(3),
    offset: word(4),
    size: word(5),
    link: word(6),
  };
}

function readSymbols(table: ByteReader, names: ByteReader, sections: readonly Section[]): CodeSymbol[] {
  if (table.left > 16 * MOST_SYMBOLS) throw new Damaged();
  const symbols: CodeSymbol[] = [];
  while (table.left > 0) {
    const [nameAt, address, size, info] = [table.u32(), table.u32(), table.u32(), table.u16()];
    const sectionIndex = table.u16();
    const name = names.part(nameAt).string();
    // The higher types name sections and files, and section 0 holds what is undefined.
    if (name === '' || (info & 0xf) > STT_FUNC || sectionIndex === 0) continue;
    const isCode = ((sections[sectionIndex]?.flags ?? 0) & SHF_EXECINSTR) !== 0;
    symbols.push({ name, address, size, isCode, isGlobal: (info & 0xf0) !== 0 });
  }
  return symbols;
}

/** A compressed section begins with its method, its full size and its alignment. */
function unpack(stored: ByteReader): ByteReader {
  const [method, size, { bytes }] = [stored.u32(), stored.u32(), stored.part(12)];
  if (size > LARGEST_ELF) throw new Damaged();
  try {
    if (method !== COMPRESS_ZSTD) return new ByteReader(inflateSync(bytes, { maxOutputLength: LARGEST_ELF }));
    return new ByteReader(unpackZstd(bytes, size));
  } catch {
    throw new Damaged();
  }
}

/** Unpacks piece by piece, so that it can stop when the result grows past `size`. */
function unpackZstd(bytes: Buffer, size: number): Buffer {
  const whole = Buffer.alloc(size);
  let length = 0;
  const stream = new Decompress((piece) => {
    whole.set(piece, length);
    length += piece.length;
  });
  stream.push(bytes, true);
  return whole.subarray(0, length);
}
