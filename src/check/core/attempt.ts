import { type Address, PAGE_SIZE } from '../../machine/memory';
import type { CodeSite } from '../../student-code/code-file';
import type { Failure } from '../../student-code/outcome';

/** What the last call of an attempt did wrong. Each lab adds kinds and fields of its own. */
export interface BrokenRule {
  readonly kind: string;
  /** Why the call did not return. */
  readonly failure?: Failure;
  /** The line that did it, where that is known at once. */
  readonly site?: CodeSite;
  /** A byte that the call wrote and must not have. */
  readonly address?: Address;
}

export interface Crash {
  readonly kind: 'hang' | 'cpu-fault';
  readonly failure: Failure;
}

/** A machine that sees every access has stopped one. */
export interface BadAccess {
  readonly kind: 'bad-access' | 'null-write';
  readonly failure: Failure;
}

/** A call whose result is needed ran off the end of a function, at `site`. */
export interface MissingReturn {
  readonly kind: 'missing-return';
  readonly site: CodeSite;
}

/** A sequence as it ran, up to its first violation. */
export interface Attempt<Sequence = unknown> {
  readonly sequence: Sequence;
  /** One for each call that was made through the `Caller`. `role` is the kind of call, such as `Free`. */
  readonly calls: readonly { readonly role: string }[];
  readonly violation?: BrokenRule;
}

export type Failed<A extends Attempt> = A & { readonly violation: NonNullable<A['violation']> };

export function hasFailed<A extends Attempt>(attempt: A): attempt is Failed<A> {
  return attempt.violation !== undefined;
}

export function violationOf(failure: Failure): Crash | BadAccess {
  if (failure.kind !== 'bad-access') return crashOf(failure);
  return { kind: failure.write && failure.address < PAGE_SIZE ? 'null-write' : 'bad-access', failure };
}

/** For a lab that runs only in QEMU. */
export function crashOf(failure: Failure): Crash {
  return { kind: failure.kind === 'hang' || failure.kind === 'halt' ? 'hang' : 'cpu-fault', failure };
}
