/** What `memory-lab check` learns of a kernel. `--json` prints these, and the editor reads them. */

import type { SourceProblem } from './source-problem';

/** A place in the kernel's source. The file and the line are missing where it was built without -g. */
export interface SourcePlace {
  readonly function?: string;
  readonly file?: string;
  readonly line?: number;
  /** The line is the one that did it, and not just the start of the function to look at. */
  readonly exact?: boolean;
}

export interface Symptom extends SourcePlace {
  /** Each lab's check has kinds of its own. docs/check-your-kernel.md explains them. */
  readonly kind: string;
  readonly message: string;
  /** The calls that show it, as statements of a lab. */
  readonly calls: readonly string[];
  /** What each of them returned, such as `arena + 12`; empty if the result has no meaning. */
  readonly results: readonly string[];
}

/** A line that may hold the bug. */
export interface Suspect {
  readonly file: string;
  readonly line: number;
  readonly function?: string;
  /** One sentence. */
  readonly why: string;
}

/** Where "Debug this bug" stops while it runs a finding's lab. */
export interface FaultyMoment {
  /** Which of the lab's kernel calls, from 1. Those that only touch memory, such as `memset`, count too. */
  readonly call: number;
  /** Without these, the first line of that call. */
  readonly file?: string;
  readonly line?: number;
  /** Which pass of that line in that call, from 1. */
  readonly hit?: number;
  readonly message: string;
}

export interface Finding extends Symptom {
  /** The part that was checked, such as `dPartition`. It is a column of the class table. */
  readonly allocator: string;
  /** Other symptoms that seem to come from the same bug. */
  readonly alsoSeenAs: readonly Symptom[];
  /** At most three, the likeliest first. */
  readonly suspects?: readonly Suspect[];
  readonly stopAt?: FaultyMoment;
  /** The bug comes with the course's code. It is shown, but does not fail the check. */
  readonly fromCourse?: boolean;
  /** The path of the lab that reproduces it, once that is saved. */
  readonly lab?: string;
}

export interface Advice extends SourcePlace {
  readonly allocator: string;
  readonly kind: string;
  readonly message: string;
}

export interface KernelReport {
  readonly kernel: string;
  /** The disk image that it was booted from. */
  readonly image?: string;
  readonly ok: boolean;
  /** Why it could not be checked, or not all of it. */
  readonly error?: string;
  /** The compiler's errors, when they are the reason. */
  readonly problems?: readonly SourceProblem[];
  readonly checked: readonly string[];
  readonly findings: readonly Finding[];
  readonly advice: readonly Advice[];
  /** What limited the check. */
  readonly notes: readonly string[];
  /** How many calls were made into its allocators. */
  readonly callCount: number;
}

/** A line of JSON to `check --serve`. */
export type CheckRequest =
  | { readonly path: string; readonly labFolder: string }
  /** Only compiles these files, or those that the lab names, to fill the cache for a process without a compiler. */
  | { readonly build: readonly string[]; readonly program?: string; readonly text?: string };

/** There is no report for a `build`, or for a file that defines no allocator. */
export interface CheckReply {
  readonly report?: KernelReport;
  readonly error?: string;
  /** The files of a `build`, and what the compiler has said of them. */
  readonly sources?: readonly string[];
  readonly problems?: readonly SourceProblem[];
}

/** With `--progress`, each is a line of JSON on standard error. */
export interface CheckProgress {
  readonly message: string;
  /** From 0 to 1. */
  readonly done: number;
}
