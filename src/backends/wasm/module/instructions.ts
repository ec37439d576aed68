/** Reads a function's instructions one by one. Only those that clang writes for plain C are known. */
import { type ByteReader, Damaged } from '../../../debug-info/byte-reader';
import { signed, TYPE, unsigned } from './binary';

export const OP = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  memorySize: 0x3f,
  memoryGrow: 0x40,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32LessSigned: 0x48,
  i32Above: 0x4b,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i64Add: 0x7c,
  i64ShrU: 0x88,
  i32Wrap: 0xa7,
  i64Extend: 0xad,
  memoryCopy: 0xfc0a,
  memoryFill: 0xfc0b,
};
export const NO_RESULT = 0x40;

const FIRST_LOAD = 0x28;
const FIRST_STORE = 0x36;
const { i32, i64, f32, f64 } = TYPE;
/** For each load and then each store, in the order of their opcodes. */
const ACCESS_BYTES = [4, 8, 4, 8, 1, 1, 2, 2, 1, 1, 2, 2, 4, 4, 4, 8, 4, 8, 1, 2, 1, 2, 4];
const STORED_TYPES = [i32, i64, f32, f64, i32, i32, i64, i64, i64];
const LAST_NUMERIC = 0xc4;
const PREFIX = 0xfc;

export interface Instruction {
  readonly opcode: number;
  /** A function, type, local or global; or the offset of a load or store. */
  readonly operand: number;
  readonly bytes: Buffer;
}

export function readInstruction(from: ByteReader): Instruction {
  const start = from.offset;
  const first = from.u8();
  const opcode = first === PREFIX ? PREFIX * 0x100 + from.leb128() : first;
  const operand = readOperands(opcode, from);
  return { opcode, operand, bytes: from.bytes.subarray(start, from.offset) };
}

/** For a store, `type` is that of its value. */
export function accessOf(opcode: number): { length: number; type: number | undefined } | undefined {
  const length = ACCESS_BYTES[opcode - FIRST_LOAD];
  return length === undefined ? undefined : { length, type: STORED_TYPES[opcode - FIRST_STORE] };
}

export function constant(value: number, type = i32): number[] {
  if (type === f32 || type === f64)
    return [type === f32 ? OP.f32Const : OP.f64Const, ...Buffer.alloc(type === f32 ? 4 : 8)];
  return type === i32 ? [OP.i32Const, ...signed(value | 0)] : [OP.i64Const, ...signed(value)];
}

export function withIndex(opcode: number, index: number): number[] {
  return [opcode, ...unsigned(index)];
}

function readOperands(opcode: number, from: ByteReader): number {
  if (accessOf(opcode)) return (from.leb128(), from.leb128());
  if (opcode >= OP.localGet && opcode <= OP.globalSet) return from.leb128();
  if (opcode >= OP.memorySize && opcode <= OP.i64Const) return from.leb128();
  if (opcode > OP.f64Const && opcode <= LAST_NUMERIC) return 0;
  if (opcode >= PREFIX * 0x100 && opcode < PREFIX * 0x100 + 8) return 0;
  switch (opcode) {
    case 0x00:
    case 0x01:
    case OP.else:
    case OP.end:
    case OP.return:
    case OP.drop:
    case OP.select:
      return 0;
    case OP.block:
    case OP.loop:
    case OP.if:
    case OP.br:
    case OP.brIf:
    case OP.call:
    case OP.memoryFill:
      return from.leb128();
    case OP.callIndirect:
    case OP.memoryCopy:
      return [from.leb128(), from.leb128()][0] ?? 0;
    case OP.brTable:
      for (let labels = from.leb128(); labels >= 0; labels--) from.leb128();
      return 0;
    case OP.f32Const:
      return from.skip(4);
    case OP.f64Const:
      return from.skip(8);
    default:
      throw new Damaged();
  }
}
