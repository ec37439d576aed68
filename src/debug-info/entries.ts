/** The tree of DWARF's .debug_info, as gcc writes it in versions 2 to 5. A unit that cannot be read loses its rest. */
import { type ByteReader, Damaged, unlessDamaged } from './byte-reader';
import { type Unit, units, Values } from './dwarf';
import type { Elf } from './elf';

/** A reference to another entry is that entry's offset in the section. */
type Attribute = number | string | ByteReader;

export interface Entry {
  readonly tag: number;
  readonly attributes: ReadonlyMap<number, Attribute>;
  readonly children: Entry[];
}

interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly fields: readonly { name: number; form: number; constant?: number }[];
}

const FORM = { addr: 0x01, block1: 0x0a, flag: 0x0c, refAddr: 0x10, ref4: 0x13, exprloc: 0x18, implicitConst: 0x21 };
const MOST_ENTRIES = 1_000_000;
const DEEPEST = 64;

/** Every entry, by its offset. */
export function readEntries(elf: Elf): Map<number, Entry> {
  const entries = new Map<number, Entry>();
  const values = new Values(elf);
  const tables = new Map<number, Map<number, Abbreviation>>();
  const section = elf.section('.debug_abbrev');
  for (const unit of units(elf.section('.debug_info'))) {
    unlessDamaged(() => {
      const { version, body } = unit;
      if (version === 5) body.skip(2);
      const at = body.u32();
      if (version < 5) body.skip(1);
      const table = tables.get(at) ?? readAbbreviations(section.part(at));
      tables.set(at, table);
      readUnit(unit, table, values, entries);
    });
  }
  return entries;
}

function readUnit(
  unit: Unit,
  table: ReadonlyMap<number, Abbreviation>,
  values: Values,
  entries: Map<number, Entry>,
): void {
  const { body } = unit;
  const open: Entry[] = [];
  while (body.left > 0 && entries.size < MOST_ENTRIES) {
    // The body begins after the unit's length.
    const offset = unit.offset + 4 + body.offset;
    const code = body.leb128();
    if (code === 0) {
      open.pop();
      continue;
    }
    const shape = table.get(code);
    if (!shape || open.length > DEEPEST) throw new Damaged();
    const attributes = new Map(
      shape.fields.map(({ name, form, constant }) => [name, constant ?? readValue(unit, form, values)]),
    );
    const entry = { tag: shape.tag, attributes, children: [] };
    entries.set(offset, entry);
    open.at(-1)?.children.push(entry);
    if (shape.hasChildren) open.push(entry);
  }
}

function readValue({ body, offset }: Unit, form: number, values: Values): Attribute {
  switch (form) {
    case FORM.addr:
    case FORM.refAddr:
      return body.u32();
    case FORM.ref4:
      return offset + body.u32();
    case FORM.flag:
      return body.u8();
    case FORM.block1:
      return body.take(body.u8());
    case FORM.exprloc:
      return body.take(body.leb128());
    default:
      return values.read(body, form);
  }
}

const MOST_FIELDS = 64;

function readAbbreviations(from: ByteReader): Map<number, Abbreviation> {
  const table = new Map<number, Abbreviation>();
  for (let code = from.leb128(); code !== 0; code = from.leb128()) {
    const [tag, hasChildren] = [from.leb128(), from.u8() !== 0];
    const fields = [];
    for (let [name, form] = [from.leb128(), from.leb128()]; name !== 0; [name, form] = [from.leb128(), from.leb128()]) {
      fields.push({ name, form, constant: form === FORM.implicitConst ? from.leb128(true) : undefined });
      if (fields.length > MOST_FIELDS) throw new Damaged();
    }
    table.set(code, { tag, hasChildren, fields });
  }
  return table;
}
