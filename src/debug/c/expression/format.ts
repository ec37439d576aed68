/** A value of C as one line of text. */
import type { ArrayType, CType, IntegerType, RecordType } from '../../../debug-info/c-type';
import { type Radix, SMALLEST_ADDRESS } from '../../../runtime/values/format-value';
import { Unavailable } from './errors';
import { addressOf, type CValue, inMemory, partOf, type ValueReader } from './value';

const LONGEST_STRING = 200;
const DEEPEST = 3;
const noName = () => '';

/** Kernels keep addresses such as 0xc0100000 in an `int`. A number this far below 0 is more likely one of those. */
export function isAddressInInt(value: bigint, { size }: CType): boolean {
  return size === 4 && value < -0x100000;
}

export class Formatter {
  /** `functionAt` names the function that a pointer points at, where that can be known. */
  constructor(
    private readonly reader: ValueReader,
    private readonly radix: Radix,
    private readonly functionAt: (address: number) => string | undefined,
  ) {}

  /** A structure or an array is cut off with `…` after about `room` characters. */
  format(value: CValue, room = 80, depth = 0): string {
    const { type } = value;
    try {
      if (type.kind === 'record' || type.kind === 'array') return this.compound(value, type, room, depth);
      if (type.kind === 'function' || type.kind === 'void' || type.kind === 'opaque') return `(${type.name})`;
      const scalar = this.reader.scalar(value, noName);
      if (typeof scalar === 'number') return floatText(scalar, type.size);
      if (type.kind === 'integer') return this.integer(scalar, type);
      const note = type.kind === 'pointer' && scalar !== 0n && this.pointeeNote(type.target, Number(scalar));
      return `${this.radix === 'decimal' ? scalar : hexText(scalar)}${note ? ` ${note}` : ''}`;
    } catch (error) {
      if (error instanceof Unavailable) return error.label;
      throw error;
    }
  }

  private integer(value: bigint, type: IntegerType): string {
    const { style, enumerators } = type;
    const name = enumerators && [...enumerators].find(([, each]) => each === value)?.[0];
    if (name) return name;
    if (style === 'bool' && value <= 1n) return String(value === 1n);
    const bits = isAddressInInt(value, type) && this.radix !== 'decimal' ? BigInt.asUintN(32, value) : value;
    const inHex = this.radix === 'hex' || (this.radix === 'auto' && bits >= SMALLEST_ADDRESS);
    const text = inHex ? hexText(bits) : String(bits);
    if (style !== 'char' || value < 0x20 || value > 0x7e) return text;
    return `${text} '${String.fromCharCode(Number(value)).replace(/['\\]/, '\\$&')}'`;
  }

  private compound(value: CValue, type: RecordType | ArrayType, room: number, depth: number): string {
    const address = addressOf(value);
    if (type.kind === 'array' && !type.count && address !== undefined) return hexText(BigInt(address));
    const text =
      type.kind === 'array' ? this.text(partOf(value, { type: type.element, offset: 0 }), type.count) : undefined;
    if (text !== undefined) return text;
    if (depth >= DEEPEST) return '{…}';
    const shown: string[] = [];
    const values = new Set<string>();
    let left = room;
    for (const [label, part] of partsOf(value, type)) {
      if (left <= 0) {
        shown.push('…');
        break;
      }
      const own = this.format(part, left / 2, depth + 1);
      values.add(own);
      shown.push(label + own);
      left -= label.length + own.length + 2;
    }
    // One `(unset)` is clearer than a list of them. It is used only if no part was cut off, since that part may be set.
    const [only = ''] = values;
    return values.size === 1 && only.startsWith('(') && shown.at(-1) !== '…' ? only : `{${shown.join(', ')}}`;
  }

  private pointeeNote(target: CType, address: number): string | undefined {
    const name = target.kind === 'function' ? this.functionAt(address) : undefined;
    if (name) return `<${name}>`;
    const text = this.text(inMemory(target, address), undefined);
    return text === '""' ? undefined : text;
  }

  /** The string that starts at `first`, if it is text. An allocator's `char *` mostly points at other things. */
  private text(first: CValue, count = Infinity): string | undefined {
    const { type } = first;
    if (type.kind !== 'integer' || type.style !== 'char' || !type.isSigned) return undefined;
    const bytes: number[] = [];
    try {
      while (bytes.length < Math.min(count, LONGEST_STRING)) {
        const byte = Number(this.reader.scalar(partOf(first, { type, offset: bytes.length }), noName)) & 0xff;
        if (byte === 0) break;
        bytes.push(byte);
      }
    } catch (error) {
      if (error instanceof Unavailable) return undefined;
      throw error;
    }
    const isCut = bytes.length === LONGEST_STRING;
    const text = new TextDecoder().decode(Uint8Array.from(bytes), { stream: isCut });
    return /[^\P{Cc}\t\n\r]|\ufffd/u.test(text) ? undefined : `${JSON.stringify(text)}${isCut ? '…' : ''}`;
  }
}

function* partsOf(value: CValue, type: RecordType | ArrayType): Generator<[label: string, part: CValue]> {
  if (type.kind === 'record') {
    for (const member of type.members()) yield [`${member.name}: `, partOf(value, member)];
    return;
  }
  for (let index = 0; index < (type.count ?? 0); index++) {
    yield ['', partOf(value, { type: type.element, offset: index * type.element.size })];
  }
}

function hexText(value: bigint): string {
  return value < 0n ? `-${hexText(-value)}` : `0x${value.toString(16)}`;
}

/** With the fewest digits that give the same float. */
function floatText(value: number, size: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  for (let digits = 1; size === 4 && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}
