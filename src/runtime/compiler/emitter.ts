import type { Site } from '../../inspect/allocator-state';
import type { Span } from '../../language/syntax';
import { Op, type DataOf, type Instruction } from '../code';

/** What the functions of one text share while it is compiled. */
export interface Unit {
  readonly text: string;
  /** Goes into every site; see `Site.source`. */
  readonly source: string | undefined;
  /** For console code: the names that it will find when it runs. */
  readonly outer: ReadonlySet<string> | undefined;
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
    this.instructions.push(instruction as Instruction);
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
  }
}
