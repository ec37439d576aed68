/** What a machine that sees every instruction can tell. A place in the code is an address for `CodeFile.siteOf`. */
import type { Address } from '../machine/memory';
import type { CodeMachine } from './machine';
import type { CodePosition } from './position';

/** Each method is called just before the event that it reports. An exception from one abandons the call. */
export interface Tracer {
  /** A source line begins, or begins again in a loop. */
  line?(at: Address): void;
  /**
   * A conditional branch. Its condition is that of the machine's instruction, so it may be the opposite of the
   * condition in C. A result replaces the condition.
   */
  branch?(at: Address, condition: boolean): boolean | undefined;
  load?(at: Address, address: Address, length: number): void;
  /** What the C library writes for the code, as in memcpy, is reported with the place of that call. */
  store?(at: Address, address: Address, length: number): void;
  /** `at` is the function's own address. */
  enter?(at: Address): void;
  leave?(at: Address): void;
}

export interface TraceableMachine extends CodeMachine {
  tracer: Tracer | undefined;
  /** Valid inside a tracer's method, and after a call has failed or was abandoned. */
  readonly position: CodePosition;
}

export function isTraceable(machine: CodeMachine): machine is TraceableMachine {
  return 'tracer' in machine;
}
