/** What `memory-lab check` learns of a kernel. `--json` prints these, and the editor reads them. */

export type CheckedAllocator = 'dPartition' | 'eFPartition';

/** docs/check-your-kernel.md explains each. */
export type FindingKind =
  | 'stray-write'
  | 'null-write'
  | 'out-of-bounds'
  | 'overlap'
  | 'same-address'
  | 'payload-damaged'
  | 'capacity-lost'
  | 'hole-not-reused'
  | 'request-refused'
  | 'init-refused'
  | 'too-many-blocks'
  | 'too-few-blocks'
  | 'total-size'
  | 'hang'
  | 'cpu-fault';

/** A place in the kernel's source. The file and the line are missing where it was built without -g. */
export interface SourcePlace {
  readonly function?: string;
  readonly file?: string;
  readonly line?: number;
  /** The line is the one that did it, and not just the start of the function to look at. */
  readonly exact?: boolean;
}

export interface Symptom extends SourcePlace {
  readonly kind: FindingKind;
  readonly message: string;
  /** The calls that show it, as statements of a lab. */
  readonly calls: readonly string[];
  /** What each of them returned, such as `arena + 12`; empty where that says nothing. */
  readonly results: readonly string[];
}

export interface Finding extends Symptom {
  readonly allocator: CheckedAllocator;
  /** Other ways in which what seems the same bug showed. */
  readonly alsoSeenAs: readonly Symptom[];
  /** The path of the lab that reproduces it, once that is saved. */
  readonly lab?: string;
}

export interface Advice extends SourcePlace {
  readonly allocator: CheckedAllocator;
  readonly kind: 'huge-request' | 'zero-request' | 'tiny-arena' | 'tiny-blocks' | 'unaligned';
  readonly message: string;
}

export interface KernelReport {
  readonly kernel: string;
  readonly ok: boolean;
  /** Why it could not be checked, or not all of it. */
  readonly error?: string;
  readonly checked: readonly CheckedAllocator[];
  readonly findings: readonly Finding[];
  readonly advice: readonly Advice[];
  /** What limited the check. */
  readonly notes: readonly string[];
  /** How many calls were made into its allocators. */
  readonly callCount: number;
}

/** With `--progress`, each is a line of JSON on standard error. */
export interface CheckProgress {
  readonly message: string;
  /** From 0 to 1. */
  readonly done: number;
}
