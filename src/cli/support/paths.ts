import { isAbsolute, relative } from 'node:path';

/** The compiler knows a file by its full path. One below the current folder is shown as the user would type it. */
export function shownPath(path: string): string {
  const short = relative('.', path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}
