/**
 * The parts of WebAssembly's binary format that we read and write. The parsers on npm lose the offsets that DWARF
 * refers to, or know neither 64-bit memory nor the linker's symbol table.
 */
import { ByteReader, Damaged } from '../../../debug-info/byte-reader';

export const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  global: 6,
  export: 7,
  element: 9,
  code: 10,
  data: 11,
};
export const TYPE = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c };
export const KIND = { function: 0, table: 1, memory: 2, global: 3 };
export const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

export interface Signature {
  readonly parameters: readonly number[];
  readonly results: readonly number[];
}

export interface Import {
  readonly module: string;
  readonly name: string;
  readonly type: number;
}

/** A file's sections. The bytes are the file's own, not a copy. */
export class Sections {
  private readonly bodies = new Map<number | string, Buffer>();

  constructor(bytes: Buffer) {
    const file = new ByteReader(bytes);
    if (HEADER.some((byte) => byte !== file.u8())) throw new Damaged();
    while (file.left > 0) {
      const id = file.u8();
      const body = file.take(file.leb128());
      const key = id === SECTION.custom ? readName(body) : id;
      this.bodies.set(key, body.bytes.subarray(body.offset));
    }
  }

  /** By its id, or by its name if it is a custom one. One that is missing is empty. */
  reader(key: number | string): ByteReader {
    return new ByteReader(this.bodies.get(key) ?? Buffer.alloc(0));
  }

  items<Item>(id: number, read: (from: ByteReader) => Item): Item[] {
    const section = this.reader(id);
    return section.left > 0 ? readList(section, read) : [];
  }

  /** The imported functions, which come first among the function indexes. */
  imports(): Import[] {
    return this.items(SECTION.import, (from) => {
      const [module, name, kind] = [readName(from), readName(from), from.u8()];
      if (kind === KIND.function) return [{ module, name, type: from.leb128() }];
      if (kind === KIND.global || kind === KIND.table) from.u8();
      if (kind === KIND.global) from.u8();
      else readLimits(from);
      return [];
    }).flat();
  }

  /** The parts of the custom sections `name` and `linking`, by their ids. */
  static subsections(from: ByteReader): Map<number, ByteReader> {
    const parts = new Map<number, ByteReader>();
    while (from.left > 0) parts.set(from.u8(), from.take(from.leb128()));
    return parts;
  }
}

export function readList<Item>(from: ByteReader, read: (from: ByteReader) => Item): Item[] {
  const count = from.leb128();
  if (count > from.left) throw new Damaged();
  return Array.from({ length: count }, () => read(from));
}

export function readName(from: ByteReader): string {
  return from.take(from.leb128()).bytes.toString();
}

/** Returns the minimum size. */
export function readLimits(from: ByteReader): number {
  const [flags, least] = [from.u8(), from.leb128()];
  if (flags & 1) from.leb128();
  return least;
}

/** An `i32.const` or an `i64.const`, with its `end`. */
export function readConstant(from: ByteReader): number {
  const [opcode, value, end] = [from.u8(), from.leb128(true), from.u8()];
  if ((opcode !== 0x41 && opcode !== 0x42) || end !== 0x0b) throw new Damaged();
  return value;
}

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...unsigned(Math.floor(value / 0x80))];
}

export function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(Math.floor(value / 0x80))];
}

export function name(text: string): number[] {
  return sized([...Buffer.from(text)]);
}

export function sized(bytes: readonly number[]): number[] {
  return unsigned(bytes.length).concat(bytes);
}

export function list(items: readonly (readonly number[])[]): number[] {
  return unsigned(items.length).concat(items.flat());
}
