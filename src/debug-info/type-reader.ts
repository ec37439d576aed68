import { ByteReader, unlessDamaged } from './byte-reader';
import { arrayOf, type CType, functionOf, type Member, pointerTo, VOID } from './c-type';
import type { Entry } from './entries';
import { AT, TAG } from './names';

const KEYWORDS = new Map([
  [TAG.struct, 'struct'],
  [TAG.class, 'struct'],
  [TAG.union, 'union'],
  [TAG.enumeration, 'enum'],
]);
const QUALIFIERS = [TAG.const, TAG.volatile, TAG.restrict, TAG.atomic];
const ENCODING = { boolean: 0x02, float: 0x04, signed: 0x05, signedChar: 0x06, unsigned: 0x07, unsignedChar: 0x08 };
const C_PLUS_PLUS = [0x04, 0x19, 0x1a, 0x21, 0x2a, 0x2b];
const OP_PLUS_UCONST = 0x23;
const DEEPEST = 32;
const MOST_MEMBERS = 4096;
const LONGEST_NAME = 1000;

export function isCPlusPlus({ unit }: Entry): boolean {
  return C_PLUS_PLUS.includes(unit.number(AT.language) ?? 0);
}

/** `struct EMB` for a tag, `EMB` for a typedef; undefined for an entry that defines no named type. */
export function definedTypeName(entry: Entry): string | undefined {
  const keyword = KEYWORDS.get(entry.tag);
  if (!keyword && entry.tag !== TAG.typedef && entry.tag !== TAG.base) return undefined;
  if (entry.name === '' || entry.attributes.has(AT.declaration)) return undefined;
  return keyword ? `${keyword} ${entry.name}` : entry.name;
}

/** Turns DWARF's entries into types. */
export class TypeReader {
  private readonly known = new Map<Entry, CType>();

  /** `definitionOf` finds a structure that one file only declares. */
  constructor(private readonly definitionOf: (name: string) => Entry | undefined) {}

  read(entry: Entry | undefined, depth = 0): CType {
    if (!entry) return VOID;
    const known = this.known.get(entry);
    if (known) return known;
    // In a damaged file a type may contain itself. The inner read then finds this placeholder.
    const opaque: CType = { kind: 'opaque', name: entry.name || '?', size: 0 };
    this.known.set(entry, opaque);
    const built = depth < DEEPEST ? this.build(entry, (inner) => this.read(inner, depth + 1)) : opaque;
    const type = built.name.length > LONGEST_NAME ? { ...built, name: '?' } : built;
    this.known.set(entry, type);
    return type;
  }

  private build(entry: Entry, read: (inner: Entry | undefined) => CType): CType {
    const { tag, name, children, unit } = entry;
    const size = Math.max(0, entry.number(AT.byteSize) ?? 0);
    if (QUALIFIERS.includes(tag)) return read(entry.type);
    switch (tag) {
      case TAG.base:
        return baseType(name, size, entry.number(AT.encoding));
      case TAG.typedef:
        return { ...read(entry.type), name };
      case TAG.pointer:
        return pointerTo(read(entry.type), unit.addressSize);
      case TAG.reference:
      case TAG.rvalueReference: {
        const pointer = pointerTo(read(entry.type), unit.addressSize);
        return { ...pointer, name: pointer.name.replace(/\*$/, '&'), isReference: true };
      }
      case TAG.array:
        return children
          .filter((child) => child.tag === TAG.subrange)
          .slice(0, DEEPEST)
          .reduceRight<CType>((element, range) => arrayOf(element, lengthOf(range)), read(entry.type));
      case TAG.subroutineType: {
        const parameters = children.filter((child) => child.tag === TAG.parameter).map((child) => read(child.type));
        return functionOf(read(entry.type), parameters);
      }
      case TAG.enumeration:
        return enumType(entry, size, read(entry.type));
      case TAG.struct:
      case TAG.class:
      case TAG.union: {
        const definition = entry.attributes.has(AT.declaration) && this.definitionOf(`${KEYWORDS.get(tag)} ${name}`);
        if (definition) return read(definition);
        let members: Member[] | undefined;
        const readMembers = () => {
          if (members) return members;
          members = [];
          return (members = children.flatMap((child) => this.members(child)).slice(0, MOST_MEMBERS));
        };
        return { kind: 'record', name: taggedName(entry), size, isUnion: tag === TAG.union, members: readMembers };
      }
      default:
        return { kind: 'opaque', name: name || '?', size };
    }
  }

  private members(entry: Entry): Member[] {
    const { tag, name } = entry;
    if ((tag !== TAG.member && tag !== TAG.inheritance) || entry.attributes.has(AT.declaration)) return [];
    const [type, offset, width] = [this.read(entry.type), offsetOf(entry), entry.number(AT.bitSize)];
    if (offset === undefined) return [];
    if (name === '') {
      return type.kind === 'record' ? type.members().map((inner) => ({ ...inner, offset: offset + inner.offset })) : [];
    }
    if (width === undefined) return [{ name, type, offset }];
    // The older attribute counts from the highest bit of the storage unit. clang writes a negative one unsigned.
    const stored = entry.value(AT.bitOffset);
    const fromTop = typeof stored === 'bigint' ? Number(BigInt.asIntN(64, stored)) : (entry.number(AT.bitOffset) ?? 0);
    const unitEnd = 8 * (offset + (entry.number(AT.byteSize) ?? type.size));
    const bit = entry.number(AT.dataBitOffset) ?? unitEnd - fromTop - width;
    if (!(bit >= 0 && width > 0 && width <= 64)) return [];
    return [{ name, type, offset: Math.floor(bit / 8), bits: { shift: bit % 8, width } }];
  }
}

function taggedName(entry: Entry): string {
  return entry.name && isCPlusPlus(entry) ? entry.name : `${KEYWORDS.get(entry.tag)} ${entry.name || '{...}'}`;
}

function baseType(recorded: string, size: number, encoding: number | undefined): CType {
  // gcc writes `long unsigned int`.
  const name = recorded.replace(/^(short|long|long long)( unsigned)? int$/, '$2 $1').trim();
  if (size < 1 || size > 16) return { kind: 'opaque', name, size };
  switch (encoding) {
    case ENCODING.float:
      return { kind: 'float', name, size };
    case ENCODING.boolean:
      return { kind: 'integer', name, size, isSigned: false, style: 'bool' };
    case ENCODING.signed:
    case ENCODING.unsigned:
      return { kind: 'integer', name, size, isSigned: encoding === ENCODING.signed };
    case ENCODING.signedChar:
    case ENCODING.unsignedChar:
      return { kind: 'integer', name, size, isSigned: encoding === ENCODING.signedChar, style: 'char' };
    default:
      return { kind: 'opaque', name, size };
  }
}

function enumType(entry: Entry, size: number, underlying: CType): CType {
  if (size < 1 || size > 8) return { kind: 'opaque', name: taggedName(entry), size };
  const enumerators = new Map<string, bigint>();
  for (const child of entry.children) {
    const value = child.value(AT.constValue);
    if (typeof value === 'number' || typeof value === 'bigint') enumerators.set(child.name, BigInt(value));
  }
  const isSigned =
    underlying.kind === 'integer' ? underlying.isSigned : [...enumerators.values()].some((value) => value < 0n);
  return { kind: 'integer', name: taggedName(entry), size, isSigned, enumerators };
}

function lengthOf(range: Entry): number | undefined {
  // A variable-length array refers to the variable that holds its length.
  if (range.references.includes(AT.count) || range.references.includes(AT.upperBound)) return undefined;
  const count = range.number(AT.count) ?? (range.number(AT.upperBound) ?? NaN) + 1;
  return count >= 0 && count < 2 ** 32 ? count : undefined;
}

function offsetOf(member: Entry): number | undefined {
  const place = member.attributes.get(AT.memberLocation) ?? 0;
  if (!(place instanceof ByteReader)) return typeof place === 'number' ? place : undefined;
  const code = place.part(0);
  return unlessDamaged(() => (code.u8() === OP_PLUS_UCONST ? code.leb128() : undefined));
}
