/** What allocators use to find a class of sizes, and what programs use to read a command's letter. */
import type { LibraryFunction, LibraryTable } from './process';

const MATH = ['log', 'log2', 'log10', 'sqrt', 'ceil', 'floor'] as const;

function isOneOf(pattern: RegExp): LibraryFunction {
  return (_process, code) => Number(code < 0x80 && pattern.test(String.fromCharCode(code)));
}

export const numbers: LibraryTable = {
  ...Object.fromEntries(MATH.map((name): [string, LibraryFunction] => [name, (_process, value) => Math[name](value)])),
  pow: (_process, base, exponent) => base ** exponent,
  ffs: (_process, bits) => 32 - Math.clz32(bits & -bits),
  isdigit: isOneOf(/\d/),
  isalpha: isOneOf(/[a-z]/i),
  isspace: isOneOf(/\s/),
  tolower: (_process, code) => (code >= 0x41 && code <= 0x5a ? code + 0x20 : code),
  toupper: (_process, code) => (code >= 0x61 && code <= 0x7a ? code - 0x20 : code),
};
