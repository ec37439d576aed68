import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { AddressSpace, ByteRange, Snapshot } from '../../model/snapshot';
import type { CallContext } from '../../kernel/core/context';
import type { Kernel } from '../../kernel/core/kernel';
import type { Builtin } from '../../language/catalogue/declaration';
import type { Closure, Value } from '../values/value';

/** A built-in's arguments in the order of its parameters: checked, with defaults filled in. */
export type Arguments = readonly (Value | undefined)[];

/** What a built-in returns to have the interpreter call a lab's function, which can then be stepped through. */
export class Callback {
  constructor(
    /** A string names a function of the built-in shell commands' source. */
    readonly callee: Closure | string,
    /** Those that the function has no parameter for are dropped. */
    readonly args: readonly Value[],
    /** The rest of the built-in. Without it, the function's result is the built-in's. */
    readonly resume?: () => Value | Callback,
  ) {}
}

export type Answer = Value | Callback;

/** Hover and watch met code that would have changed the machine or the lab. */
export class NeedsEffect extends InputError {
  constructor(message = t('this would change the machine or the lab; type it in the Debug Console instead')) {
    super(message);
  }
}

/**
 * A real kernel hung, crashed or differed from the emulator. That counts as a bug: the test or the run ends, with exit
 * code 1.
 */
export class KernelBug extends InputError {
  constructor(
    readonly kind: string,
    message: string,
  ) {
    super(message);
  }
}

/** Runs one built-in. Failures go to the target's context; a mistake in the lab is an InputError. */
export type Performer = (args: Arguments) => Answer | Promise<Answer>;

/** What a lab runs on: the emulator, which answers at once, or a real kernel, which answers with promises. */
export interface Target {
  readonly context: CallContext;
  /** Set when a student's source is compiled into it. */
  readonly source?: { readonly functions: ReadonlyMap<string, Builtin> };
  /** How this target runs a built-in of the kernel's. Throws an InputError for one that it lacks. */
  performer(builtin: Builtin): Performer;
  /** The same for hover and watch, which must change nothing: for a built-in that `peeks` or has no effect. */
  peeker(builtin: Builtin): Performer;
  /** The shell commands that can be typed at the prompt without parentheses. */
  commandNames?(): readonly string[];
  /** Ends whatever the target started. */
  close?(): Promise<void>;
  /** Gives the next test a fresh machine. */
  reset(): void | Promise<void>;
  snapshot(): Snapshot | Promise<Snapshot>;
  /** The bytes up to the first that cannot be read. Changes nothing. */
  readBytes(address: number, length: number, space: AddressSpace): Uint8Array | Promise<Uint8Array>;
}

/** A target whose whole state is ordinary data in our process, so that it can be checkpointed and replayed. */
export interface Replayable extends Target {
  /** A different object after each boot. */
  readonly booted: Pick<Kernel, 'allocators'> | undefined;
  /** Reports each write to physical memory, before it happens. */
  watchWrites(onWrite: ((address: number, length: number) => void) | undefined): void;
  /** Whether a write to these physical bytes changes any of `range`, as it is mapped now. */
  reaches(range: ByteRange, address: number, length: number): boolean;
  /** Writes as a debugger does: no fault, no accessed bit, no misuse. All of the bytes must be readable. */
  writeBytes(address: number, bytes: Uint8Array, space: AddressSpace): void;
  snapshot(): Snapshot;
  readBytes(address: number, length: number, space: AddressSpace): Uint8Array;
}

export function isReplayable(target: Target): target is Replayable {
  return 'watchWrites' in target;
}
