import type { Builtin } from '../../language/catalogue/declaration';
import type { Arguments } from '../targets/target';
import type { Value } from '../values/value';

/**
 * An input that is a list of operations, such as a trace, played on an Emulator. The interpreter drives it
 * one operation at a time, so it has breakpoints, Step Into and history like a lab.
 * Its state is checkpointed (machine/checkpoint.ts), the position in its input included.
 */
export interface Script {
  /** Sets the machine up. Like the other methods, it prints and fails through the emulator's context. */
  start(): void;
  /** Reads the next operation, or gives undefined at the end. Throws an InputError for a bad line. */
  next(): Operation | undefined;
  /** Carries out the operation that `next` gave last. */
  perform(): Value;
  /** Prints the summary. */
  finish(): void;
  /** What the Variables pane shows. */
  variables(): Readonly<Record<string, Value>>;
}

export interface Operation {
  readonly line: number;
  /** The call that it stands for, which breakpoints, conditions and the history see. */
  readonly builtin: Builtin;
  readonly args: Arguments;
  /** What to call the block that it allocates. */
  readonly name?: string;
}
