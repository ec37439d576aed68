import { InputError, locate, type Place } from '../base/input-error';

/** An error or a warning of the C compiler. */
export interface SourceProblem extends Place {
  readonly file: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** clang's name for a warning, such as `return-type`. */
  readonly code?: string;
}

/** Its message holds every error, each with its place. */
export class CompileError extends InputError {
  constructor(readonly problems: readonly SourceProblem[]) {
    super(
      problems
        .filter(({ severity }) => severity === 'error')
        .map(formatSourceProblem)
        .join('\n'),
    );
  }
}

export function formatSourceProblem({ file, line, column, severity, message }: SourceProblem): string {
  return `${locate(file, { line, column })}: ${severity}: ${message}`;
}
