import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { parameterNames, plainName } from '../../student-code/functions';
import { type CType, type CVariable, WORD_TYPE } from './kernel-variables';
import type { Frame, Position } from '../../backends/qemu/watch/position';
import type { FunctionCode } from '../../runtime/compiler/code';
import { formatInteger } from '../../runtime/values/format-value';
import { UnknownName } from '../../runtime/interpreter/lookup';
import { peek } from '../../runtime/interpreter/peek';
import { promptExecution } from '../../runtime/interpreter/run';
import { Scope, type Value } from '../../runtime/values/value';
import type { Evaluate } from '../breakpoints/trigger';
import type { KernelRun } from './kernel-run';

/** Thrown through code that cannot wait, when it needs a value that has yet to be read from the kernel. */
class Unread extends Error {
  constructor(readonly code: FunctionCode) {
    super();
  }
}

const SILENT = { output: () => undefined, problem: () => undefined };
/** Kernels keep addresses in `int`s, so only numbers this near to 0 are taken for negative. */
const LEAST_NEGATIVE = -4096;

/** The variables that one frame of a stopped kernel can see, and lab expressions over them. */
export class FrameValues {
  constructor(
    private readonly run: KernelRun,
    readonly position: Position,
    private readonly frame: Frame,
  ) {}

  /** As the source names them, or else as a lab does. */
  get parameters(): CVariable[] {
    const declared = this.run.variables.parameters(this.frame);
    return declared.length > 0 ? declared : this.labParameters();
  }

  get locals(): CVariable[] {
    return this.run.variables.locals(this.frame);
  }

  /** A lab's names for the arguments work too, so that one condition serves every kernel. */
  find(name: string): CVariable | undefined {
    const own = [...this.locals, ...this.parameters, ...this.labParameters()];
    return own.find((variable) => variable.name === name) ?? this.run.variables.global(name);
  }

  /** A structure or an array stands for its address. Undefined where nothing can be read. */
  async read({ address, type }: CVariable): Promise<number | undefined> {
    if (type.parts) return address;
    return this.position.memory.decode((memory) =>
      address >= 0 && memory.covers(address, 1) ? narrowed(memory.read32(address), type) : undefined,
    );
  }

  /** `dPartitionAlloc(dp: 0x105af0, size: 16)` */
  async callText(): Promise<string> {
    const shown = [];
    for (const parameter of this.parameters.filter(({ name }) => name !== 'this')) {
      shown.push(`${parameter.name}: ${formatInteger((await this.read(parameter)) ?? 0, this.run.radix())}`);
    }
    const { function: name, address } = this.frame.site;
    return `${plainName(name ?? hex(address))}(${shown.join(', ')})`;
  }

  /** Reads the kernel's variables as the code turns out to need them. */
  async evaluate(code: FunctionCode): Promise<Value | undefined> {
    const execution = promptExecution(this.run.target, SILENT);
    const scope = Scope.of({});
    for (;;) {
      try {
        return await peek(execution, code, scope);
      } catch (error) {
        if (!(error instanceof UnknownName)) throw error;
        const variable = this.find(error.unknown);
        const registers: Readonly<Partial<Record<string, number>>> = { ...this.position.registers };
        const value = variable ? await this.read(variable) : registers[error.unknown];
        if (typeof value !== 'number') throw error;
        scope.add(error.unknown, value);
      }
    }
  }

  /** Runs `work`, which evaluates without waiting, again and again until all that it asks for is known. */
  async untilKnown<Result>(work: (evaluate: Evaluate) => Result): Promise<Result> {
    const known = new Map<FunctionCode, Value | InputError>();
    const evaluate: Evaluate = (code) => {
      const value = known.get(code);
      if (value === undefined) throw new Unread(code);
      if (value instanceof InputError) throw value;
      return value;
    };
    for (;;) {
      try {
        return work(evaluate);
      } catch (error) {
        if (!(error instanceof Unread)) throw error;
        known.set(error.code, (await this.evaluate(error.code).catch(mistakeOnly)) ?? false);
      }
    }
  }

  private labParameters(): CVariable[] {
    const { symbol, base } = this.frame;
    const known = this.run.follower.functions.find((each) => each.symbol.address === symbol?.address);
    const names = known ? [...(known.isMethod ? ['this'] : []), ...parameterNames(known)] : [];
    return names.map((name, index) => ({ name, address: base + 4 * index, type: WORD_TYPE }));
  }
}

/** A word's low bytes as a value of `type`. */
export function narrowed(word: number, { size, isSigned }: CType): number {
  const spare = size === 1 || size === 2 ? 32 - 8 * size : 0;
  const signed = (word << spare) >> spare;
  return isSigned && signed >= LEAST_NEGATIVE ? signed : (word << spare) >>> spare;
}

function mistakeOnly(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}
