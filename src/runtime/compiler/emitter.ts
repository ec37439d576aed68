import type { Lab, Span } from '../../language/syntax';
import type { Site } from '../../model/allocator-state';
import { Op, type DataOf, type Instruction } from './code';

/** What the functions of one text share while it is compiled. */
export interface Unit {
  readonly text: string;
  /** Goes into every site; see `Site.source`. */
  readonly source: string | undefined;
  /** For console code: the names that it will find when it runs. */
  readonly outer: ReadonlySet<string> | undefined;
  readonly sourceFunctions: Lab['sourceFunctions'];
  readonly statements: Site[];
  readonly functions: string[];
}

/** A jump whose target is not known yet. */
export interface Patchable {
  count: number;
}

/** Collects one function's instructions. */
export class Emitter {
  readonly instructions: Instruction[] = [];

  /** The last instruction that a jump may lead to. Nothing before it may be fused with what follows. */
  private landing = 0;

  constructor(readonly unit: Unit) {}

  get here(): number {
    return this.instructions.length;
  }

  site({ line, column }: Span, name?: string): Site {
    return Object.freeze({ line, column, name, source: this.unit.source });
  }

  textOf({ start, end }: Span): string {
    return this.unit.text.slice(start, end).replace(/\s*[\r\n]\s*/g, ' ');
  }

  emit<O extends Op>(op: O, site: Site, data: DataOf<O>, count = 0, depth = 0): Patchable {
    const instruction = { op, site, data, count, depth };
    const last = this.here > this.landing ? this.instructions.at(-1) : undefined;
    const both = last && fused(last, instruction as Instruction);
    if (both) this.instructions[this.here - 1] = both;
    else this.instructions.push(instruction as Instruction);
    return instruction;
  }

  /** An instruction that carries no data. */
  plain(op: { [O in Op]: DataOf<O> extends undefined ? O : never }[Op], site: Site, count = 0): Patchable {
    return this.emit(op, site, undefined, count);
  }

  /** A place for stepping and line breakpoints to stop. */
  statement(site: Site): void {
    this.unit.statements.push(site);
    this.plain(Op.Statement, site);
  }

  /** Makes these jumps go to the next instruction. */
  land(...jumps: readonly Patchable[]): void {
    for (const jump of jumps) jump.count = this.here;
    this.landing = this.here;
  }
}

/** One instruction for the commonest pairs. */
function fused(first: Instruction, second: Instruction): Instruction | undefined {
  if (first.op === Op.Store && second.op === Op.Pop)
    return { op: Op.Assign, site: first.site, data: first.data, count: first.count, depth: first.depth };
  // A larger constant would make V8 keep every instruction's `count` as a float.
  if (first.op !== Op.Constant || second.op !== Op.Binary || first.data !== (Number(first.data) & 0x3fffffff))
    return undefined;
  return { op: Op.BinaryWith, site: second.site, data: second.data, count: first.data, depth: 0 };
}
