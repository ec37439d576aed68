/** The names of a student's C files, and of the labs that go with them. */

/** A file that is compiled, and not only included. */
export function isSourceFile(path: string): boolean {
  return /\.(c|cc|cpp|cxx)$/i.test(path);
}

export function isCFile(path: string): boolean {
  return isSourceFile(path) || /\.(h|hh|hpp|hxx)$/i.test(path);
}

/** The lab that runs when the C file itself is run: `mm.workload.memlab` beside `mm.c`. */
export function workloadPath(source: string): string {
  return source.replace(/\.\w+$/, '.workload.memlab');
}
