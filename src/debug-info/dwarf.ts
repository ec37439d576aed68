/** What DWARF's sections share: units and attribute values. */
import { type ByteReader, Damaged, unlessDamaged } from './byte-reader';
import type { Elf } from './elf';

export interface Unit {
  /** Where it starts in its section. */
  readonly offset: number;
  readonly version: number;
  /** What follows the version. */
  readonly body: ByteReader;
}

/** A section's units of versions 2 to 5, up to the first whose length cannot be right. */
export function* units(section: ByteReader): Generator<Unit> {
  while (section.left > 0) {
    const unit = unlessDamaged(() => {
      const offset = section.offset;
      const body = section.take(section.u32());
      return { offset, version: body.u16(), body };
    });
    if (!unit) return;
    if (unit.version >= 2 && unit.version <= 5) yield unit;
  }
}

const FORM = {
  data2: 0x05,
  data4: 0x06,
  string: 0x08,
  block: 0x09,
  data1: 0x0b,
  sdata: 0x0d,
  strp: 0x0e,
  udata: 0x0f,
  secOffset: 0x17,
  lineStrp: 0x1f,
};

/** The sizes of the forms that are only skipped: addr, data8, flag, flag_present and data16. */
const SKIPPED: Readonly<Record<number, number>> = { 0x01: 4, 0x07: 8, 0x0c: 1, 0x19: 0, 0x1e: 16 };

/** Reads values in the forms that line headers and the first entry of a unit use. */
export class Values {
  private readonly strings: ByteReader;
  private readonly lineStrings: ByteReader;

  constructor(elf: Elf) {
    this.strings = elf.section('.debug_str');
    this.lineStrings = elf.section('.debug_line_str');
  }

  read(from: ByteReader, form: number): string | number {
    switch (form) {
      case FORM.string:
        return from.string();
      case FORM.strp:
        return this.strings.part(from.u32()).string();
      case FORM.lineStrp:
        return this.lineStrings.part(from.u32()).string();
      case FORM.data1:
        return from.u8();
      case FORM.data2:
        return from.u16();
      case FORM.data4:
      case FORM.secOffset:
        return from.u32();
      case FORM.udata:
      case FORM.sdata:
        return from.leb128(form === FORM.sdata);
      case FORM.block:
        return from.skip(from.leb128());
      default:
        return from.skip(SKIPPED[form] ?? -1);
    }
  }
}

const AT_STMT_LIST = 0x10;
const AT_COMP_DIR = 0x1b;
const MOST_ATTRIBUTES = 64;

/** The folder that the compiler ran in, by the offset of its line program. From DWARF 5 on, the program has it. */
export function compileFolders(elf: Elf, values: Values): Map<number, string> {
  const folders = new Map<number, string>();
  const abbreviations = elf.section('.debug_abbrev');
  for (const { version, body } of units(elf.section('.debug_info'))) {
    if (version === 5) continue;
    unlessDamaged(() => {
      const shape = abbreviations.part(body.u32());
      body.skip(1);
      findAbbreviation(shape, body.leb128());
      const entry = new Map(attributes(shape).map(([name, form]) => [name, values.read(body, form)]));
      const [program, folder] = [entry.get(AT_STMT_LIST), entry.get(AT_COMP_DIR)];
      if (typeof program === 'number' && typeof folder === 'string') folders.set(program, folder);
    });
  }
  return folders;
}

/** Leaves `table` at the attributes of the abbreviation `code`. */
function findAbbreviation(table: ByteReader, code: number): void {
  for (let tried = 0; tried < 256; tried++) {
    const found = table.leb128();
    table.leb128();
    table.skip(1);
    if (found === code) return;
    attributes(table);
  }
  throw new Damaged();
}

function attributes(table: ByteReader): [name: number, form: number][] {
  const list: [number, number][] = [];
  while (list.length < MOST_ATTRIBUTES) {
    const [name, form] = [table.leb128(), table.leb128()];
    if (name === 0) return list;
    list.push([name, form]);
  }
  throw new Damaged();
}
