/** A kernel's C variables: their names, types and addresses. Only those that live in memory, as all do without -O. */
import type { Address } from '../../machine/memory';
import { ByteReader, unlessDamaged } from '../../debug-info/byte-reader';
import type { KernelFile } from '../../backends/qemu/kernel-file';
import { type Entry, readEntries } from '../../debug-info/entries';
import type { Frame } from '../../backends/qemu/watch/position';

export interface CVariable {
  readonly name: string;
  readonly address: Address;
  readonly type: CType;
}

export interface CType {
  readonly name: string;
  readonly size: number;
  readonly isSigned?: boolean;
  /** What a pointer points at. */
  readonly target?: () => CType;
  /** The members of a structure, or the first elements of an array, that lies at `address`. */
  readonly parts?: (address: Address) => CVariable[];
}

export const WORD_TYPE: CType = { name: 'unsigned long', size: 4 };

const TAG = {
  array: 0x01,
  class: 0x02,
  parameter: 0x05,
  block: 0x0b,
  member: 0x0d,
  pointer: 0x0f,
  reference: 0x10,
  struct: 0x13,
  typedef: 0x16,
  union: 0x17,
  const: 0x26,
  subprogram: 0x2e,
  variable: 0x34,
  volatile: 0x35,
};
const AT = {
  location: 0x02,
  name: 0x03,
  byteSize: 0x0b,
  bitSize: 0x0d,
  lowPc: 0x11,
  highPc: 0x12,
  upperBound: 0x2f,
  origin: 0x31,
  memberLocation: 0x38,
  declaration: 0x3c,
  encoding: 0x3e,
  frameBase: 0x40,
  specification: 0x47,
  type: 0x49,
};
const OP = { addr: 0x03, plusUconst: 0x23, breg5: 0x75, fbreg: 0x91, callFrameCfa: 0x9c };
const SIGNED_ENCODINGS = [0x05, 0x06];
const MOST_ELEMENTS = 100;
const DEEPEST_TYPE = 16;

export class CVariables {
  private readonly entries: ReadonlyMap<number, Entry>;
  private readonly functions = new Map<Address, Entry>();
  private readonly globals = new Map<Address, Entry>();

  constructor(private readonly kernel: KernelFile) {
    this.entries = readEntries(kernel.container);
    for (const entry of this.entries.values()) {
      const start = entry.tag === TAG.subprogram ? this.number(entry, AT.lowPc) : undefined;
      if (start !== undefined) this.functions.set(start, entry);
      const address = entry.tag === TAG.variable ? this.locate(entry) : undefined;
      if (address !== undefined) this.globals.set(address, entry);
    }
  }

  parameters(frame: Frame): CVariable[] {
    return this.variables(this.functionOf(frame)?.children ?? [], TAG.parameter, frame);
  }

  /** Those that can be seen at the frame's instruction. An inner one hides an outer one of its name. */
  locals(frame: Frame): CVariable[] {
    const visible = (scope: Entry): Entry[] =>
      scope.children.flatMap((child) => {
        if (child.tag !== TAG.block) return [child];
        const [low = 0, high = Infinity] = [this.number(child, AT.lowPc), this.number(child, AT.highPc)];
        // From DWARF 4 on, the high end is a length.
        return frame.site.address >= low && frame.site.address < (high < low ? low + high : high) ? visible(child) : [];
      });
    const own = this.functionOf(frame);
    const all = this.variables(own ? visible(own) : [], TAG.variable, frame);
    return [...new Map(all.map((variable) => [variable.name, variable])).values()];
  }

  /** Without debug information, a variable is taken for a word. */
  global(name: string): CVariable | undefined {
    const symbol = this.kernel.symbols.find((each) => each.name === name && !each.isCode);
    if (!symbol) return undefined;
    const entry = this.globals.get(symbol.address);
    return { name, address: symbol.address, type: entry ? this.typeOf(entry) : WORD_TYPE };
  }

  /** What the frame's function returns; undefined for void. */
  resultType(frame: Frame): CType | undefined {
    const own = this.functionOf(frame);
    if (!own) return WORD_TYPE;
    return this.attribute(own, AT.type) === undefined ? undefined : this.typeOf(own);
  }

  private functionOf({ symbol }: Frame): Entry | undefined {
    return symbol && this.functions.get(symbol.address);
  }

  private variables(entries: readonly Entry[], tag: number, frame: Frame): CVariable[] {
    return entries.flatMap((entry) => {
      const address = entry.tag === tag ? this.locate(entry, frame) : undefined;
      const name = this.name(entry);
      return name && address !== undefined ? [{ name, address, type: this.typeOf(entry) }] : [];
    });
  }

  private locate(entry: Entry, frame?: Frame): Address | undefined {
    const own = frame && this.functionOf(frame);
    return expression(entry.attributes.get(AT.location), (operation, operands) => {
      if (operation === OP.addr) return operands.u32();
      if (operation === OP.breg5 && frame) return frame.base - 8 + operands.leb128(true);
      // Before DWARF 3 the frame's base is a list of places, which all come to the same.
      const base = own?.attributes.get(AT.frameBase);
      const isUsual = !(base instanceof ByteReader) || base.bytes[0] === OP.callFrameCfa;
      return operation === OP.fbreg && frame && isUsual ? frame.base + operands.leb128(true) : undefined;
    });
  }

  /** The type that `owner` refers to. */
  private typeOf(owner: Entry, depth = 0): CType {
    const entry = depth < DEEPEST_TYPE ? this.entries.get(this.number(owner, AT.type) ?? -1) : undefined;
    if (!entry) return { name: 'void', size: 0 };
    const inner = () => this.typeOf(entry, depth + 1);
    const [name, size] = [this.name(entry), this.number(entry, AT.byteSize) ?? 0];
    switch (entry.tag) {
      case TAG.const:
      case TAG.volatile:
        return inner();
      case TAG.typedef:
        return { ...inner(), name };
      case TAG.pointer:
      case TAG.reference:
        return { name: `${inner().name} *`, size: 4, target: () => this.typeOf(entry) };
      case TAG.struct:
      case TAG.class:
      case TAG.union:
        return { name, size, parts: (address) => this.members(entry, address) };
      case TAG.array:
        return entry.children.reduceRight(
          (element, range) => arrayOf(element, (this.number(range, AT.upperBound) ?? -1) + 1),
          inner(),
        );
      default:
        return { name, size, isSigned: SIGNED_ENCODINGS.includes(this.number(entry, AT.encoding) ?? 0) };
    }
  }

  /** Those of a nameless union count as its owner's. Bit fields and static members are left out. */
  private members(record: Entry, start: Address, isInner = false): CVariable[] {
    return record.children.flatMap((entry) => {
      const { tag, attributes } = entry;
      if (tag !== TAG.member || attributes.has(AT.bitSize) || attributes.has(AT.declaration)) return [];
      const place = attributes.get(AT.memberLocation);
      const offset = expression(place, (operation, operands) =>
        operation === OP.plusUconst ? operands.leb128() : undefined,
      );
      const address = start + (typeof place === 'number' ? place : (offset ?? 0));
      const name = this.name(entry);
      if (name) return [{ name, address, type: this.typeOf(entry) }];
      const nameless = this.entries.get(this.number(entry, AT.type) ?? -1);
      return nameless && !isInner ? this.members(nameless, address, true) : [];
    });
  }

  /** A method's definition leaves some attributes to its declaration. */
  private attribute(entry: Entry, name: number, hops = 2): unknown {
    const { attributes } = entry;
    const other = this.entries.get(Number(attributes.get(AT.specification) ?? attributes.get(AT.origin) ?? -1));
    return attributes.get(name) ?? (other && hops > 0 ? this.attribute(other, name, hops - 1) : undefined);
  }

  private number(entry: Entry, name: number): number | undefined {
    const value = this.attribute(entry, name);
    return typeof value === 'number' ? value : undefined;
  }

  private name(entry: Entry): string {
    const value = this.attribute(entry, AT.name);
    return typeof value === 'string' ? value : '';
  }
}

/** The value of a DWARF expression of one operation. */
function expression(
  attribute: unknown,
  evaluate: (operation: number, operands: ByteReader) => number | undefined,
): number | undefined {
  if (!(attribute instanceof ByteReader)) return undefined;
  const reader = attribute.part(0);
  const value = unlessDamaged(() => evaluate(reader.u8(), reader));
  return reader.left === 0 ? value : undefined;
}

function arrayOf(element: CType, count: number): CType {
  const parts = (start: Address) =>
    Array.from({ length: Math.min(count, MOST_ELEMENTS) }, (_, index) => ({
      name: `[${index}]`,
      address: start + index * element.size,
      type: element,
    }));
  return { name: element.name.replace(/\[|$/, `[${count}]$&`), size: count * element.size, parts };
}
