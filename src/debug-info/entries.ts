/** The tree of DWARF's .debug_info, in versions 2 to 5. After damage in a unit, the rest of that unit is skipped. */
import type { Address } from '../machine/memory';
import { type ByteReader, Damaged, unlessDamaged } from './byte-reader';
import type { Container } from './container';
import { FORM, Forms, type FormValue, type Unit, units } from './dwarf';
import { AT } from './names';

interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly fields: readonly { name: number; form: number; constant?: number }[];
}

const MOST_ENTRIES = 1_000_000;
const MOST_FIELDS = 64;
const DEEPEST = 64;
const MOST_ORIGINS = 3;
const PLAIN_UNIT_TYPES = [0x01, 0x03];

export class Entry {
  readonly children: Entry[] = [];
  /** Indices are looked up, a reference is an offset in the section, and the high end of code is an address. */
  readonly attributes = new Map<number, FormValue>();
  /** The attributes that refer to another entry. */
  readonly references: number[] = [];

  constructor(
    readonly tag: number,
    readonly unit: CompileUnit,
    readonly parent: Entry | undefined,
  ) {}

  /** A method's definition, and the copy of an inline function, leave attributes to the entry that they came from. */
  get origin(): Entry | undefined {
    return this.unit.entries.get(Number(this.attributes.get(AT.specification) ?? this.attributes.get(AT.origin)));
  }

  /** This entry or the origin that has the attribute. */
  ownerOf(name: number, hops = MOST_ORIGINS): Entry | undefined {
    if (this.attributes.has(name)) return this;
    return hops > 0 ? this.origin?.ownerOf(name, hops - 1) : undefined;
  }

  value(name: number): FormValue | undefined {
    return this.ownerOf(name)?.attributes.get(name);
  }

  number(name: number): number | undefined {
    const value = this.value(name);
    return typeof value === 'number' ? value : undefined;
  }

  get name(): string {
    const value = this.value(AT.name);
    return typeof value === 'string' ? value : '';
  }

  get type(): Entry | undefined {
    return this.unit.entries.get(this.number(AT.type) ?? -1);
  }
}

/** What one run of the compiler made. */
export class CompileUnit {
  root: Entry | undefined;

  constructor(
    readonly version: number,
    readonly addressSize: number,
    private readonly sections: Sections,
    /** Those of all units, by their offset. */
    readonly entries: ReadonlyMap<number, Entry>,
  ) {}

  section(name: string): ByteReader {
    return this.sections.get(name);
  }

  /** An attribute of the unit as a whole. */
  number(name: number): number | undefined {
    const value = this.root?.attributes.get(name);
    return typeof value === 'number' ? value : undefined;
  }

  addressAt(index: number): Address {
    return this.tableItem('.debug_addr', AT.addressBase, index, this.addressSize);
  }

  stringAt(index: number): string {
    const offset = this.tableItem('.debug_str_offsets', AT.stringOffsetsBase, index, 4);
    return this.section('.debug_str').part(offset).string();
  }

  listAt(section: string, base: number, index: number): number {
    return (this.number(base) ?? 0) + this.tableItem(section, base, index, 4);
  }

  private tableItem(section: string, base: number, index: number, size: number): number {
    return this.section(section)
      .part((this.number(base) ?? 0) + index * size)
      .uint(size);
  }
}

/** Keeps what the container gave, which it may have had to unpack. */
class Sections {
  private readonly known = new Map<string, ByteReader>();

  constructor(private readonly container: Container) {}

  get(name: string): ByteReader {
    const section = this.known.get(name) ?? this.container.section(name);
    this.known.set(name, section);
    return section;
  }
}

/** Every entry, by its offset. With `rootsOnly`, just the first of each unit. */
export function readEntries(container: Container, rootsOnly = false): Map<number, Entry> {
  const entries = new Map<number, Entry>();
  const [forms, sections] = [new Forms(container), new Sections(container)];
  const tables = new Map<number, Map<number, Abbreviation>>();
  for (const stored of units(container.section('.debug_info'))) {
    unlessDamaged(() => {
      const { version, body } = stored;
      if (version === 5 && !PLAIN_UNIT_TYPES.includes(body.u8())) return;
      const [addressSize, at] = version === 5 ? [body.u8(), body.u32()] : [body.u32(), body.u8()].reverse();
      if ((addressSize !== 4 && addressSize !== 8) || at === undefined) return;
      const table = tables.get(at) ?? readAbbreviations(sections.get('.debug_abbrev').part(at));
      tables.set(at, table);
      const unit = new CompileUnit(version, addressSize, sections, entries);
      for (const [offset, entry] of readTree(stored, unit, table, forms)) {
        entries.set(offset, entry);
        if (rootsOnly || entries.size >= MOST_ENTRIES) return;
      }
    });
  }
  return entries;
}

function* readTree(
  { body, offset: unitOffset }: Unit,
  unit: CompileUnit,
  table: ReadonlyMap<number, Abbreviation>,
  forms: Forms,
): Generator<[number, Entry]> {
  const open: Entry[] = [];
  while (body.left > 0) {
    // The body begins after the unit's length.
    const offset = unitOffset + 4 + body.offset;
    const code = body.leb128();
    if (code === 0) {
      open.pop();
      continue;
    }
    const shape = table.get(code);
    if (!shape || open.length > DEEPEST) throw new Damaged();
    const entry = new Entry(shape.tag, unit, open.at(-1));
    unit.root ??= entry;
    for (const { name, form, constant } of shape.fields) {
      entry.attributes.set(name, constant ?? forms.read(body, form, unit.addressSize));
    }
    // Resolve after all attributes are read, because a unit's first entry may use a table before it says where the
    // table is.
    resolve(entry, shape, unitOffset);
    entry.parent?.children.push(entry);
    if (shape.hasChildren) open.push(entry);
    yield [offset, entry];
  }
}

function resolve({ attributes, references, unit }: Entry, { fields }: Abbreviation, unitOffset: number): void {
  let length: number | undefined;
  for (const { name, form } of fields) {
    const value = attributes.get(name);
    if (typeof value !== 'number') continue;
    if (form >= FORM.refAddr && form <= FORM.refUdata) references.push(name);
    if (form >= FORM.ref1 && form <= FORM.refUdata) attributes.set(name, unitOffset + value);
    else if (form === FORM.strx || (form >= FORM.strx1 && form <= FORM.strx4))
      attributes.set(name, unit.stringAt(value));
    else if (form === FORM.addrx || form >= FORM.addrx1) attributes.set(name, unit.addressAt(value));
    else if (form === FORM.rnglistx) attributes.set(name, unit.listAt('.debug_rnglists', AT.rangeListsBase, value));
    else if (form === FORM.loclistx) attributes.set(name, unit.listAt('.debug_loclists', AT.locationListsBase, value));
    else if (name === AT.highPc && form !== FORM.addr) length = value;
  }
  if (length !== undefined) attributes.set(AT.highPc, Number(attributes.get(AT.lowPc)) + length);
}

function readAbbreviations(from: ByteReader): Map<number, Abbreviation> {
  const table = new Map<number, Abbreviation>();
  for (let code = from.leb128(); code !== 0; code = from.leb128()) {
    const [tag, hasChildren] = [from.leb128(), from.u8() !== 0];
    const fields = [];
    for (let [name, form] = [from.leb128(), from.leb128()]; name !== 0; [name, form] = [from.leb128(), from.leb128()]) {
      fields.push({ name, form, constant: form === FORM.implicitConst ? Number(from.bigLeb128(true)) : undefined });
      if (fields.length > MOST_FIELDS) throw new Damaged();
    }
    table.set(code, { tag, hasChildren, fields });
  }
  return table;
}
