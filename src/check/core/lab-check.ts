/** What the check of one course's lab is, and what it is given. */
import type { Awaitable } from '../../base/awaitable';
import type { SourceProblem } from '../../model/source-problem';
import type { CodeFile } from '../../student-code/code-file';
import type { CodeMachine } from '../../student-code/machine';
import type { Failure } from '../../student-code/outcome';
import type { ReportDraft } from './report-draft';

export interface LabCheck {
  /** For `--only`. */
  readonly name: string;
  /** Its share of the time, relative to the other labs in the same code. */
  readonly weight: number;
  /** The functions that it looks for, to tell the user when no lab is found. */
  readonly looksFor: readonly string[];
  isIn(file: CodeFile): boolean;
  /** An `InputError` that it throws becomes the report's error. */
  check(context: CheckContext): Promise<void>;
}

export interface CheckContext {
  readonly code: CheckedCode;
  readonly report: ReportDraft;
  readonly seed: number;
  /** A time as `now()` gives it. It may be infinite. */
  readonly deadline: number;
  /** `done` goes from 0 to 1. */
  readonly onProgress: (message: string, done: number) => void;
  /** The machine that the labs share. It is opened when it is first needed, and stopped at the end. */
  readonly machine: () => Promise<OpenMachine>;
}

/** A student's code, and the back end that runs it. */
export interface CheckedCode {
  readonly file: CodeFile;
  readonly image?: string;
  /** It was compiled just now from a C file, and is not a whole kernel. */
  readonly isSource?: boolean;
  /** The compiler's warnings. */
  readonly warnings?: readonly SourceProblem[];
  /** The same source, compiled for 64 bits. */
  readonly at64Bits?: () => Promise<CheckedCode>;
  /** A new machine, which the caller must stop. */
  open(request: MachineRequest): Awaitable<OpenMachine>;
}

export interface MachineRequest {
  /** The function to boot to, unless the user has named one. */
  readonly entry?: string;
}

export interface OpenMachine extends CodeMachine {
  /** How a kernel's boot went. */
  readonly lessons?: { readonly initIsUnreached?: boolean; readonly initFailure?: Failure };
  readonly isPaging?: boolean;
  stop?(): Awaitable<void>;
}
