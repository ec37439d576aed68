import { InputError, locate, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { CompileError } from '../../model/source-problem';
import { printJson, stderr } from './output';
import { shownPath } from './paths';

export const EXIT = { held: 0, failed: 1, unusable: 2 } as const;

/** An error as `--json` gives it. */
export interface ErrorReport extends Partial<Place> {
  readonly message: string;
  readonly file?: string;
  /** The compiler's further errors. */
  readonly more?: readonly ErrorReport[];
}

const files = new WeakMap<Error, string>();

/** Runs `action`; an InputError that leaves it is reported as being in `file`. */
export async function inFile<Result>(file: string, action: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof InputError && !files.has(error)) files.set(error, file);
    throw error;
  }
}

/** Whatever was thrown, in one line and without a stack. */
export function describeError(error: unknown): ErrorReport {
  if (error instanceof CompileError) {
    const errors = error.problems.filter(({ severity }) => severity === 'error');
    const [first, ...more] = errors.map(({ message, file, line, column }) => ({
      message,
      file: shownPath(file),
      line,
      column,
    }));
    if (first) return { ...first, more };
  }
  if (error instanceof InputError) {
    const { message, place } = error;
    const file = files.get(error);
    // "cannot read FILE" has named it already.
    return {
      message,
      file: place || !message.includes(` ${file}:`) ? file : undefined,
      line: place?.line,
      column: place?.column,
    };
  }
  const cause = (error instanceof Error ? error.message : String(error)).split('\n')[0] ?? '';
  return { message: t('Memory Lab had an internal error: {0}', cause) };
}

/** `file:line:column: error: message` on standard error. */
export function printError({ message, file = 'memory-lab', line, column = 1, more = [] }: ErrorReport): void {
  const where = locate(file, line === undefined ? undefined : { line, column });
  stderr.line(`${where}: ${stderr.paint('red', 'error')}: ${message}`);
  more.forEach(printError);
}

/** Ends the command because its input cannot be used. With `--json`, standard output still gets its one object. */
export function giveUp(error: unknown, json: boolean): void {
  const report = describeError(error);
  process.exitCode = EXIT.unusable;
  printError(report);
  if (json) printJson({ ok: false, error: report });
}
