/** Where a student's code has stopped, on any machine. */
import type { Awaitable } from '../base/awaitable';
import type { CType } from '../debug-info/c-type';
import type { Location } from '../debug-info/location';
import type { Address } from '../machine/memory';
import type { CodeFile, CodeSite, CodeSymbol } from './code-file';
import type { MemoryView } from './machine';

/** One call on the stack. */
export interface CodeFrame {
  /** In a caller, the site of its call instruction. */
  readonly site: CodeSite;
  readonly symbol: CodeSymbol | undefined;
  /** The address from which its variables are found. It also distinguishes two calls of the same function. */
  readonly base: Address;
  /** Where its caller goes on. Absent in the outermost frame, and on a machine that is not steered by addresses. */
  readonly returnAddress?: Address;
  /** On a machine that has registers: those whose value in this call is known, by DWARF's numbers. */
  readonly registers?: ReadonlyMap<number, number>;
  /** Where a machine passes arguments as words on the stack, the first of them. It serves code built without -g. */
  readonly argumentsAt?: Address;
}

export interface CodePosition {
  readonly memory: MemoryView;
  /** By name, on a machine that has them. */
  readonly registers?: Readonly<Partial<Record<string, number>>>;
  /** Innermost first. There is at least one. */
  frames(): Awaitable<readonly CodeFrame[]>;
  /** Whether these bytes of the stack have never been written by their function. Absent where that cannot be known. */
  isUnset?(address: Address, length: number): boolean;
  /** The address that the views know a pointer's target by. Absent where that is always the pointer itself. */
  toAddress?(pointer: number): Address;
}

/** A position that the code can run on from. */
export interface ResumablePosition extends CodePosition {
  /** The address of the next instruction. */
  readonly address: Address;
  /** Whether the call of an earlier frame has just returned. */
  hasReturnedFrom(frame: CodeFrame): boolean;
  /** Just after a return, where its result is. Undefined where that cannot be known. */
  result(type: CType): Location | undefined;
}

/** Something that wants to see running code at certain instructions. */
export interface Sentry<Hit, At extends ResumablePosition = ResumablePosition> {
  readonly addresses: readonly Address[];
  /** It wants to see the next instruction. */
  readonly singleSteps?: boolean;
  /** Called at every stop, whoever asked for it. */
  see(position: At): Promise<Hit | undefined>;
}

/** What a machine can do besides running forwards. */
export interface Abilities {
  readonly goesBack: boolean;
  readonly watchesWrites: boolean;
  readonly takesEdits: boolean;
}

/** A machine that runs from stop to stop. */
export interface Steerable<At extends ResumablePosition = ResumablePosition> {
  readonly abilities: Abilities;
  readonly position: At;
  /** Runs to the first hit. After `shutdown` the machine cannot run again. */
  runUntil<Hit>(sentries: readonly Sentry<Hit, At>[]): Promise<Hit | 'pause' | 'shutdown'>;
  /** The request stays until `pause(false)` cancels it. */
  pause(wanted?: boolean): void;
}

/** A machine that runs when it is called, and whose calls cannot be replayed, but can be held half way. */
export interface SteerableCalls {
  readonly file: CodeFile;
  /** From now on `sentries` see the calls. At a hit, the call waits for `hold`. */
  guide<Hit>(sentries: () => readonly Sentry<Hit>[], hold: (hit: Hit, at: ResumablePosition) => Promise<void>): void;
  /** Asks the sentries for their addresses again. */
  arm(): void;
  /** Sends text to the code's input. */
  type(text: string): void;
}

/** Every sentry sees the position, and the first with a hit wins. */
export async function firstHit<Hit, At extends ResumablePosition>(
  sentries: readonly Sentry<Hit, At>[],
  position: At,
): Promise<Hit | undefined> {
  let first: Hit | undefined;
  for (const sentry of sentries) {
    const hit = await sentry.see(position);
    first ??= hit;
  }
  return first;
}
