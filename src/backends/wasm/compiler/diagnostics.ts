/** The compiler's messages, with their places in the user's own files. */
import type { SourceProblem } from '../../../model/source-problem';

const LINE =
  /^(?:In file included from (.+):(\d+):|(.+?):(\d+):(\d+): (?:fatal )?(error|warning|note): (.*?)(?: \[-W([^\]]+)\])?)$/;

export interface UserFile {
  readonly path: string;
  readonly text: string;
}

/**
 * `userFile` finds a file by the compiler's name for it.
 * An error in any other file is shown at the user's line that included that file.
 */
export function readDiagnostics(
  messages: string,
  userFile: (name: string) => UserFile | undefined,
  main: string,
): SourceProblem[] {
  const problems: SourceProblem[] = [];
  let fallback = { file: main, line: 1, column: 1 };
  for (const text of messages.split('\n')) {
    const [, includer, includeLine, name, line, column, severity, message = '', code] = LINE.exec(text) ?? [];
    const file = userFile(includer ?? name ?? '');
    if (file && includer) fallback = { file: file.path, line: Number(includeLine), column: 1 };
    if (severity !== 'error' && !(severity === 'warning' && file)) continue;
    const place = file ? placeIn(file, Number(line), Number(column)) : fallback;
    problems.push({ ...place, severity, message, code });
  }
  return problems;
}

/** clang counts a column in bytes. */
function placeIn({ path, text }: UserFile, line: number, byteColumn: number) {
  const before = Buffer.from(text.split('\n', line)[line - 1] ?? '').subarray(0, byteColumn - 1);
  return { file: path, line, column: before.toString().length + 1 };
}
