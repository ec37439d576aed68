/** Where a variable is at one instruction, by DWARF's stack-based expressions. */
import type { Address, ReadonlyMemory } from '../machine/memory';
import { ByteReader, Damaged, unlessDamaged } from './byte-reader';
import { isDropped } from './container';
import type { Entry } from './entries';
import { expressionAt } from './lists';
import { AT } from './names';

export type Location =
  | { readonly kind: 'memory'; readonly address: Address }
  /** In registers, or known to the compiler. A byte that is lost is undefined. */
  | { readonly kind: 'bytes'; readonly bytes: readonly (number | undefined)[] }
  | { readonly kind: 'lost' };

/** One call of a function. */
export interface FrameState {
  readonly address: Address;
  /** The function that owns the frame. */
  readonly owner: Entry | undefined;
  /** DWARF's canonical frame address. In WebAssembly, the value of the frame-base local. */
  readonly base: Address;
  /** By DWARF's numbers. Those whose value in this frame is not known are missing. */
  readonly registers?: ReadonlyMap<number, number>;
}

export const LOST: Location = { kind: 'lost' };

const OP = {
  addr: 0x03,
  deref: 0x06,
  const1u: 0x08,
  const8s: 0x0f,
  constu: 0x10,
  consts: 0x11,
  dup: 0x12,
  drop: 0x13,
  over: 0x14,
  pick: 0x15,
  swap: 0x16,
  rot: 0x17,
  abs: 0x19,
  neg: 0x1f,
  not: 0x20,
  plusUconst: 0x23,
  branch: 0x28,
  skip: 0x2f,
  lit0: 0x30,
  reg0: 0x50,
  breg0: 0x70,
  regx: 0x90,
  fbreg: 0x91,
  piece: 0x93,
  derefSize: 0x94,
  nop: 0x96,
  callFrameCfa: 0x9c,
  implicitValue: 0x9e,
  stackValue: 0x9f,
  addrx: 0xa1,
  wasmLocation: 0xed,
};

/** The stack holds signed numbers of an address's size; `unsigned` reads one the other way. */
type Operator = (a: bigint, b: bigint, unsigned: (value: bigint) => bigint) => bigint | boolean | undefined;

const OPERATORS: Readonly<Partial<Record<number, Operator>>> = {
  0x1a: (a, b) => a & b,
  0x1b: (a, b) => (b === 0n ? undefined : a / b),
  0x1c: (a, b) => a - b,
  0x1d: (a, b, unsigned) => (b === 0n ? undefined : unsigned(a) % unsigned(b)),
  0x1e: (a, b) => a * b,
  0x21: (a, b) => a | b,
  0x22: (a, b) => a + b,
  0x24: (a, b) => a << (b & 0xffn),
  0x25: (a, b, unsigned) => unsigned(a) >> (b & 0xffn),
  0x26: (a, b) => a >> (b & 0xffn),
  0x27: (a, b) => a ^ b,
  0x29: (a, b) => a === b,
  0x2a: (a, b) => a >= b,
  0x2b: (a, b) => a > b,
  0x2c: (a, b) => a <= b,
  0x2d: (a, b) => a < b,
  0x2e: (a, b) => a !== b,
};

const WASM_LOCAL = 0;
const WASM_GLOBAL = 3;
const NO_MEMORY: ReadonlyMemory = { covers: () => false, read8: () => 0, read16: () => 0, read32: () => 0 };
const MOST_OPERATIONS = 1000;
const LARGEST_PIECE = 4096;

/** What cannot be computed is `lost`: a value is never guessed. */
export function locate(variable: Entry, frame: FrameState, memory: ReadonlyMemory): Location {
  // The copy of an inline function leaves a constant, and the address of a static, to its origin.
  const owner = variable.ownerOf(AT.location);
  const code = owner && expressionAt(owner, AT.location, frame.address);
  if (code) return unlessDamaged(() => new Locator(variable, frame, memory).run(code)) ?? LOST;
  const constant = variable.value(AT.constValue);
  if (constant === undefined) return LOST;
  if (constant instanceof ByteReader) return { kind: 'bytes', bytes: [...constant.bytes] };
  const bytes = typeof constant === 'string' ? [...Buffer.from(constant), 0] : bytesOf(BigInt(constant), 8);
  return { kind: 'bytes', bytes };
}

/** The address of a variable that has one for the whole run. */
export function staticAddress(variable: Entry): Address | undefined {
  if (!(variable.attributes.get(AT.location) instanceof ByteReader)) return undefined;
  const location = locate(variable, { address: 0, owner: undefined, base: 0 }, NO_MEMORY);
  return location.kind === 'memory' && !isDropped(location.address) ? location.address : undefined;
}

/** In WebAssembly, the local that holds a function's frame base. */
export function frameBaseLocal(owner: Entry): number | undefined {
  const code = expressionAt(owner, AT.frameBase, 0);
  return unlessDamaged(() => (code?.u8() === OP.wasmLocation && code.u8() === WASM_LOCAL ? code.leb128() : undefined));
}

/** Whether the compiler says where the variable is for each instruction, as it does when it optimises. */
export function isTracked(variable: Entry): boolean {
  return typeof variable.attributes.get(AT.location) === 'number';
}

/** Whether the function's frame base is right from its very first instruction. */
export function hasSteadyBase(owner: Entry): boolean {
  const base = owner.attributes.get(AT.frameBase);
  return base instanceof ByteReader ? base.bytes[0] === OP.callFrameCfa : base !== undefined;
}

/** The number that an expression of the call frame information gives. */
export function computeAddress(
  code: ByteReader,
  frame: FrameState,
  memory: ReadonlyMemory,
  pushed?: Address,
): Address | undefined {
  const result = unlessDamaged(() => new Locator(undefined, frame, memory, pushed).run(code.part(0)));
  return result?.kind === 'memory' ? result.address : undefined;
}

export function bytesOf(value: bigint, size: number): number[] {
  return Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn));
}

/** Throws `Damaged` for what it cannot follow, such as a register's value at the function's entry. */
class Locator {
  private stack: (bigint | undefined)[];
  private readonly size: number;
  /** Set when the operations so far have given the value itself, and not its address. */
  private value: readonly (number | undefined)[] | undefined;

  constructor(
    private readonly variable: Entry | undefined,
    private readonly frame: FrameState,
    private readonly memory: ReadonlyMemory,
    pushed?: Address,
  ) {
    this.size = variable?.unit.addressSize ?? 4;
    this.stack = pushed === undefined ? [] : [BigInt(pushed)];
  }

  run(code: ByteReader): Location {
    const pieces: (number | undefined)[] = [];
    for (let count = 0; code.left > 0; count++) {
      if (count > MOST_OPERATIONS) throw new Damaged();
      const operation = code.u8();
      if (operation === OP.piece) pieces.push(...this.takePiece(code.leb128()));
      else this.step(operation, code);
    }
    const bytes = pieces.length > 0 ? pieces : this.value;
    if (bytes) return bytes.some((byte) => byte !== undefined) ? { kind: 'bytes', bytes } : LOST;
    const address = this.stack.at(-1);
    return address === undefined ? LOST : { kind: 'memory', address: Number(this.unsigned(address)) };
  }

  private takePiece(length: number): (number | undefined)[] {
    if (length > LARGEST_PIECE) throw new Damaged();
    const bytes = this.value ?? this.bytesAt(this.stack.at(-1), length);
    [this.value, this.stack] = [undefined, []];
    return Array.from({ length }, (_, index) => bytes[index]);
  }

  private step(operation: number, code: ByteReader): void {
    const operator = OPERATORS[operation];
    if (operator) {
      const [b, a] = [this.stack.pop(), this.stack.pop()];
      const result = a === undefined || b === undefined ? undefined : operator(a, b, this.unsigned);
      this.push(result === undefined ? undefined : BigInt(result));
    } else if (operation >= OP.const1u && operation <= OP.const8s) {
      this.push(code.big(1 << ((operation - OP.const1u) >> 1), operation % 2 === 1));
    } else if (operation >= OP.lit0 && operation < OP.reg0) {
      this.push(BigInt(operation - OP.lit0));
    } else if (operation >= OP.reg0 && operation < OP.breg0) {
      this.value = this.asBytes(this.register(operation - OP.reg0));
    } else if (operation >= OP.breg0 && operation < OP.regx) {
      this.push(this.register(operation - OP.breg0), code.bigLeb128(true));
    } else {
      this.stepByName(operation, code);
    }
  }

  private stepByName(operation: number, code: ByteReader): void {
    const { stack } = this;
    const change = (compute: (top: bigint) => bigint | undefined) => {
      const top = stack.pop();
      this.push(top === undefined ? undefined : compute(top));
    };
    switch (operation) {
      case OP.addr:
        return this.push(code.big(this.size));
      case OP.addrx:
        if (!this.variable) throw new Damaged();
        return this.push(BigInt(this.variable.unit.addressAt(code.leb128())));
      case OP.constu:
      case OP.consts:
        return this.push(code.bigLeb128(operation === OP.consts));
      case OP.fbreg:
        return this.push(this.frameBase(), code.bigLeb128(true));
      case OP.callFrameCfa:
        return this.push(BigInt(this.frame.base));
      case OP.plusUconst:
        return this.push(stack.pop(), code.bigLeb128());
      case OP.deref:
      case OP.derefSize: {
        const length = operation === OP.deref ? this.size : code.u8();
        return change((address) => numberOf(this.bytesAt(address, length)));
      }
      case OP.abs:
        return change((top) => (top < 0n ? -top : top));
      case OP.neg:
        return change((top) => -top);
      case OP.not:
        return change((top) => ~top);
      case OP.dup:
        return this.push(stack.at(-1));
      case OP.over:
        return this.push(stack.at(-2));
      case OP.pick:
        return this.push(stack.at(-1 - code.u8()));
      case OP.drop:
        return void stack.pop();
      case OP.swap:
      case OP.rot: {
        const top = stack.pop();
        return void stack.splice(operation === OP.swap ? -1 : -2, 0, top);
      }
      case OP.skip:
      case OP.branch: {
        const [distance, condition] = [Number(code.big(2, true)), operation === OP.skip ? 1n : stack.pop()];
        if (condition === undefined || code.offset + distance < 0) throw new Damaged();
        if (condition !== 0n) code.offset += distance;
        return;
      }
      case OP.regx:
        this.value = this.asBytes(this.register(code.leb128()));
        return;
      case OP.implicitValue:
        this.value = [...code.take(Math.min(code.leb128(), LARGEST_PIECE)).bytes];
        return;
      case OP.stackValue:
        this.value = this.asBytes(stack.pop());
        return;
      case OP.wasmLocation:
        // Position-independent code adds a global to each address. It is 0 once the module is linked as a whole.
        if (code.u8() !== WASM_GLOBAL) throw new Damaged();
        code.u32();
        return this.push(0n);
      case OP.nop:
        return;
      default:
        throw new Damaged();
    }
  }

  private frameBase(): bigint | undefined {
    const { frame, memory, variable } = this;
    const code = frame.owner && expressionAt(frame.owner, AT.frameBase, frame.address);
    if (!code) return undefined;
    if (code.bytes[0] === OP.wasmLocation) return BigInt(frame.base);
    const base = new Locator(variable, { ...frame, owner: undefined }, memory).run(code);
    return base.kind === 'memory' ? BigInt(base.address) : base.kind === 'bytes' ? numberOf(base.bytes) : undefined;
  }

  private register(number: number): bigint | undefined {
    const value = this.frame.registers?.get(number);
    return value === undefined ? undefined : BigInt(value);
  }

  private push(value: bigint | undefined, offset = 0n): void {
    this.stack.push(value === undefined ? undefined : BigInt.asIntN(8 * this.size, value + offset));
  }

  private asBytes(value: bigint | undefined): (number | undefined)[] {
    return value === undefined ? [undefined] : bytesOf(value, this.size);
  }

  private bytesAt(address: bigint | undefined, length: number): (number | undefined)[] {
    const start = address === undefined ? undefined : Number(this.unsigned(address));
    if (start === undefined || !this.memory.covers(start, length)) return [undefined];
    return Array.from({ length }, (_, index) => this.memory.read8(start + index));
  }

  private readonly unsigned = (value: bigint): bigint => BigInt.asUintN(8 * this.size, value);
}

/** Little-endian. Undefined if any byte is undefined. */
export function numberOf(bytes: readonly (number | undefined)[]): bigint | undefined {
  return bytes.reduceRight<bigint | undefined>(
    (sum, byte) => (sum === undefined || byte === undefined ? undefined : (sum << 8n) | BigInt(byte)),
    0n,
  );
}
