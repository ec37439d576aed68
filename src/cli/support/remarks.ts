/** What the command says of an input beside its output. It all goes to standard error. */
import { locate, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { formatProblem, type Problem } from '../../runtime/interpreter/listener';
import { stderr } from './output';

/** What messages call a file. */
export function nameOf(path: string): string {
  return path === '-' ? '<stdin>' : path;
}

export function printProblem(file: string, problem: Problem): void {
  stderr.line(stderr.paint(problem.severity === 'error' ? 'red' : 'yellow', formatProblem(file, problem)));
}

export function printWarning(file: string, message: string, place?: Place): void {
  stderr.line(`${locate(file, place)}: ${stderr.paint('yellow', 'warning')}: ${message}`);
}

export function printNote(file: string, message: string, place?: Place): void {
  stderr.line(`${locate(file, place)}: ${stderr.paint('cyan', 'note')}: ${message}`);
}

export function printTitles(file: string, lines: readonly number[]): void {
  for (const line of lines) printNote(file, t('this line is skipped as a title'), { line, column: 1 });
}
