/** Rewrites one function, with a hook before each load, store, line, loop and branch. */
import { ByteReader } from '../../../debug-info/byte-reader';
import type { Address } from '../../../machine/memory';
import { MEMORY_BYTES, STACK_BYTES } from '../layout';
import { list, readList, TYPE, unsigned } from './binary';
import { HOOK_NAMES, type Hooks } from './hooks';
import { accessOf, constant, type Instruction, NO_RESULT, OP, readInstruction, withIndex } from './instructions';
import type { LinkedFunction, LinkedModule } from './linked-module';

/** What the debug information says about one of the student's own functions. */
export interface OwnFunction {
  readonly frameBaseLocal: number | undefined;
  readonly lacksReturn: boolean;
  /** A number for the line that the instruction belongs to; 0 in the prologue, or if it has none. */
  lineKey(at: Address): number;
}

const { i32, i64, f32, f64 } = TYPE;
/** The added locals: a stored value of each type, a wide address, a hook's argument and the last callee's result. */
const SPARE_TYPES = [i32, i64, f32, f64, i64, i32, i32, i64];
const [WIDE_ADDRESS, HOOKED_VALUE, LAST_RESULT] = [4, 5, 6];
const STRUCTURE = [OP.block, OP.loop, OP.else, OP.end];

/** The hooks are imported after the module's own imports, which moves every other function's index up. */
export function newIndex({ imports }: LinkedModule, index: number): number {
  return index < imports.length ? index : index + HOOK_NAMES.length;
}

export class FunctionHooker {
  private readonly code: number[][] = [];
  private firstSpare = 0;
  /** The current line if it is certain, or else 0. */
  private line = 0;
  private loops = 0;
  private hasFrame = false;

  constructor(
    private readonly module: LinkedModule,
    private readonly subject: LinkedFunction,
    /** Undefined for the library's code, in which only loads and stores get hooks. */
    private readonly own: OwnFunction | undefined,
    private readonly isWide: boolean,
  ) {}

  body(): number[] {
    const { subject, own, code } = this;
    const from = new ByteReader(subject.body);
    const locals = readList(from, () => [from.leb128(), from.u8()] as const);
    this.firstSpare = locals.reduce((sum, [count]) => sum + count, this.signature.parameters.length);
    code.push(
      list(
        [...locals, ...SPARE_TYPES.map((type) => [1, type] as const)].map(([count, type]) => [
          ...unsigned(count),
          type,
        ]),
      ),
    );
    if (own) code.push(constant(subject.address), this.hook('enter'));
    while (from.left > 0) {
      const at = subject.address + from.offset;
      const instruction = readInstruction(from);
      if (own) this.before(instruction, at, own, from.left === 0);
      this.translate(instruction, own ? at : 0);
      if (own) this.after(instruction, own);
    }
    return code.flat();
  }

  private get signature() {
    return this.module.signatureOf(this.subject.index);
  }

  private before({ opcode }: Instruction, at: Address, own: OwnFunction, isLast: boolean): void {
    if (isLast) return this.leave(at, own);
    if (STRUCTURE.includes(opcode)) {
      if (opcode !== OP.block) this.line = 0;
      if (opcode === OP.loop) this.loops++;
      return;
    }
    this.markLine(at, own);
    if (opcode === OP.return) this.leave(at, own);
    if (opcode === OP.brIf || opcode === OP.if)
      this.hookIf([...this.quietStack(), ...constant(0), OP.i32LessSigned], at, 'branch');
  }

  /** Every loop is hooked, also one without a line, since the hook is what ends an endless one. */
  private markLine(at: Address, own: OwnFunction): void {
    const key = own.lineKey(at);
    if (this.loops > 0) this.code.push(constant(at), constant(key), this.hook('loop'));
    else if (key !== 0 && key !== this.line) this.code.push(constant(at), constant(key), this.hook('line'));
    this.loops = 0;
    this.line = key || this.line;
  }

  private leave(at: Address, { lacksReturn }: OwnFunction): void {
    const last = lacksReturn ? this.lastResult() : undefined;
    if (last !== undefined)
      this.code.push(withIndex(OP.localGet, last), constant(at), this.hook('hasResult'), [OP.select]);
    this.code.push(constant(at), this.hook('leave'));
  }

  private after({ opcode, operand }: Instruction, own: OwnFunction): void {
    const { code, module } = this;
    if ((opcode === OP.localSet || opcode === OP.localTee) && operand === own.frameBaseLocal && !this.hasFrame) {
      this.hasFrame = true;
      const narrow = this.isWide ? [OP.i32Wrap] : [];
      code.push(withIndex(OP.localGet, operand), narrow, withIndex(OP.globalGet, module.stackPointer.index), narrow);
      code.push(this.hook('frame'));
    }
    const last = opcode === OP.call && own.lacksReturn ? this.lastResult() : undefined;
    if (last === undefined) return;
    const fits = module.signatureOf(operand).results[0] === this.signature.results[0];
    code.push(fits ? withIndex(OP.localTee, last) : this.hook('noResult'));
  }

  private translate({ opcode, operand, bytes }: Instruction, at: Address): void {
    const { code, isWide } = this;
    const access = accessOf(opcode);
    const word = isWide ? i64 : i32;
    if (access) {
      const value = access.type === undefined ? undefined : this.firstSpare + SPARE_TYPES.indexOf(access.type);
      if (value !== undefined) code.push(withIndex(OP.localSet, value));
      if (operand > 0) code.push(constant(operand, word), [isWide ? OP.i64Add : OP.i32Add]);
      if (isWide) this.narrowAddress(at);
      this.hookAccess(16 * at + access.length, value === undefined ? 'load' : 'store');
      if (value !== undefined) code.push(withIndex(OP.localGet, value));
      code.push([opcode, 0, 0]);
    } else if (opcode === OP.call) code.push(withIndex(opcode, newIndex(this.module, operand)));
    else if (opcode === OP.callIndirect) code.push(isWide ? [OP.i32Wrap] : [], withIndex(opcode, operand), [0]);
    else if (opcode === OP.memorySize) code.push(constant(MEMORY_BYTES / 0x10000, word));
    else if (opcode === OP.memoryGrow) code.push([OP.drop], constant(-1, word));
    else if (opcode === OP.memoryCopy) code.push(this.hook('copy'));
    else if (opcode === OP.memoryFill) code.push(this.hook('fill'));
    else code.push([...bytes]);
  }

  /** Most accesses are to locals. These do no harm, so they matter only to a listener, or for a missing return. */
  private hookAccess(access: number, hook: 'load' | 'store'): void {
    if (!this.own || this.own.lacksReturn) return void this.code.push(constant(access), this.hook(hook));
    const address = withIndex(OP.localGet, this.firstSpare + HOOKED_VALUE);
    this.hookIf([...address, ...this.quietStack(), OP.i32Sub, ...constant(STACK_BYTES - 8), OP.i32Above], access, hook);
  }

  /** Passes the value on top of the stack through a hook, if `condition` holds. */
  private hookIf(condition: number[], argument: number, hook: keyof Hooks): void {
    const local = this.firstSpare + HOOKED_VALUE;
    const [get, set] = [withIndex(OP.localGet, local), withIndex(OP.localSet, local)];
    this.code.push(set, condition, [OP.if, NO_RESULT], get, constant(argument), this.hook(hook), set, [OP.end], get);
  }

  private quietStack(): number[] {
    return withIndex(OP.globalGet, this.module.globals.length);
  }

  /** 64-bit code runs on a 32-bit memory, which every Node has. */
  private narrowAddress(at: Address): void {
    const address = this.firstSpare + WIDE_ADDRESS;
    const get = withIndex(OP.localGet, address);
    this.code.push(withIndex(OP.localTee, address), constant(32, i64), [OP.i64ShrU, OP.i32Wrap, OP.if, i32]);
    this.code.push(get, constant(at), this.hook('narrow'), [OP.else], get, [OP.i32Wrap, OP.end]);
  }

  private lastResult(): number | undefined {
    const slot = SPARE_TYPES.indexOf(this.signature.results[0] ?? 0, LAST_RESULT);
    return slot < 0 ? undefined : this.firstSpare + slot;
  }

  private hook(name: keyof Hooks): number[] {
    return withIndex(OP.call, this.module.imports.length + HOOK_NAMES.indexOf(name));
  }
}
