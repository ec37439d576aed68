import { locate } from '../../base/input-error';
import type { Site } from '../../model/allocator-state';
import type { Decision } from '../../kernel/core/decision';
import type { FinishedCall } from './call';

/** A memory error or a failed expectation (`error`), or running out of memory (`note`). The run goes on. */
export interface Problem {
  readonly severity: 'error' | 'note';
  /** A kind of failure, or `expect`. */
  readonly kind: string;
  readonly message: string;
  /** In the user's own input. */
  readonly site: Site;
  /** The two sides of a failed `==`. */
  readonly expected?: string;
  readonly actual?: string;
}

export interface TestCase {
  readonly name: string;
  readonly site: Site;
}

/** Listens to a run. For one kernel call the order is: its decisions, its output and problems, `called`. */
export interface Listener {
  output(text: string, site: Site): void;
  problem(problem: Problem): void;
  /** Before the top level runs as the test's set-up. */
  testStarted?(test: TestCase): void;
  testEnded?(test: TestCase, ok: boolean): void;
  called?(call: FinishedCall): void;
  /** The allocators report their decisions only if the listener has this method. */
  decision?(decision: Decision, call: Pick<FinishedCall, 'builtin' | 'args' | 'site'>): void;
}

/** `pool.memlab:14:1: error double-free: ...` */
export function formatProblem(file: string, { severity, kind, message, site }: Problem): string {
  return `${locate(site.source ?? file, site)}: ${severity} ${kind}: ${message}`;
}
