/** Where a student's code has stopped, on any machine. */
import type { Awaitable } from '../base/awaitable';
import type { Address } from '../machine/memory';
import type { CodeSite, CodeSymbol } from './code-file';
import type { MemoryView } from './machine';

/** One call on the stack. */
export interface CodeFrame {
  /** In a caller, that of its call instruction. */
  readonly site: CodeSite;
  readonly symbol: CodeSymbol | undefined;
  /** What its variables are found from. It also tells this call from another of the same function. */
  readonly base: Address;
}

export interface CodePosition {
  readonly memory: MemoryView;
  /** Innermost first. There is at least one. */
  frames(): Awaitable<readonly CodeFrame[]>;
  /** Whether these bytes of the stack have never been written by their function. Absent where that cannot be known. */
  isUnset?(address: Address, length: number): boolean;
}
