import type { Place } from '../base/input-error';

/** An error or a warning of the C compiler. */
export interface SourceProblem extends Place {
  readonly file: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** clang's name for a warning, such as `return-type`. */
  readonly code?: string;
}
