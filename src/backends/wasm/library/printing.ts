/** printf and related functions. Every stream writes to the lab's output. */
import type { Address } from '../../../machine/memory';
import { printf } from '../../../runtime/values/printf';
import type { LibraryFunction, LibraryTable, Process } from './process';

const CONVERSION = /%([-+ 0#]*)(\*|\d*)(?:\.(\*|\d*))?(hh?|ll?|[zjtL])?([^]?)/g;
const WIDEST = 4096;

/** `list` is where the caller has put the values of `...`, each aligned to its size. */
function formatted(process: Process, format: Address, list: Address): string {
  let next = list;
  const take = (size: number): Buffer => {
    next = Math.ceil(next / size) * size + size;
    return process.read(next - size, size);
  };
  const number = (text: string): number => (text === '*' ? take(4).readInt32LE() : Number(text));
  const convert = (
    all: string,
    flags: string,
    width: string,
    precision: string | undefined,
    length: string | undefined,
    letter: string,
  ) => {
    // In C, a negative width aligns to the left, and a negative precision counts as none.
    const [wide, precise] = [number(width), number(precision ?? '-1')];
    const padding = `${flags}${wide < 0 ? '-' : ''}${Math.min(WIDEST, Math.abs(wide)) || ''}`;
    const digits = precise < 0 ? undefined : Math.min(WIDEST, precise);
    const padded = (text: string): string => printf(`%${padding}s`, [text]);
    if (/[feg]/i.test(letter)) return padded(float(take(8).readDoubleLE(), letter, digits));
    if (!/[diouxXpsc]/.test(letter)) return letter === '%' ? '%' : all;
    const isWord = /[ps]/.test(letter) || /^[lzt]$/.test(length ?? '');
    const bytes = take(isWord ? process.wordBytes : length === 'll' || length === 'j' ? 8 : 4);
    const raw = bytes.length === 8 ? bytes.readBigUInt64LE() : BigInt(bytes.readUInt32LE());
    const value = /[di]/.test(letter) ? BigInt.asIntN(8 * bytes.length, raw) : raw;
    if (letter === 's') return padded(value === 0n ? '(null)' : process.string(Number(value), digits).toString());
    if (letter === 'o' || !Number.isSafeInteger(Number(value))) return padded(value.toString(RADIXES[letter] ?? 10));
    return printf(`%${padding}${digits === undefined ? '' : `.${digits}`}${letter}`, [Number(value)]);
  };
  return process.string(format).toString().replace(CONVERSION, convert);
}

const RADIXES: Readonly<Record<string, number>> = { o: 8, x: 16, X: 16, p: 16 };

function float(value: number, letter: string, digits = 6): string {
  const kept = Math.min(digits, 100);
  if (/g/i.test(letter)) return String(Number(value.toPrecision(kept || 1)));
  return /e/i.test(letter)
    ? value.toExponential(kept).replace(/e([-+])(\d)$/, (_all, sign: string, digit: string) => `e${sign}0${digit}`)
    : value.toFixed(kept);
}

function print(process: Process, text: string): number {
  process.print(text);
  return Buffer.byteLength(text);
}

function printInto(process: Process, to: Address, room: number, text: string): number {
  const bytes = Buffer.from(text);
  if (room > 0) process.write(to, Buffer.concat([bytes.subarray(0, room - 1), Buffer.of(0)]));
  return bytes.length;
}

/** The format and its values come last, after a stream or a kernel's colour if there is one. */
const printLast: LibraryFunction = (process, ...args) =>
  print(process, formatted(process, args.at(-2) ?? 0, args.at(-1) ?? 0));

const putCharacter: LibraryFunction = (process, byte) => {
  process.print(String.fromCharCode(byte & 0xff));
  return byte;
};

export const printing: LibraryTable = {
  ...Object.fromEntries(
    ['printf', 'vprintf', 'fprintf', 'vfprintf', 'printk', 'myPrintk', 'myPrintf'].map((name) => [name, printLast]),
  ),
  sprintf: (process, to, format, list) => printInto(process, to, Infinity, formatted(process, format, list)),
  snprintf: (process, to, room, format, list) => printInto(process, to, room, formatted(process, format, list)),
  puts: (process, text) => print(process, `${process.string(text).toString()}\n`),
  perror: (process, text) => print(process, `${process.string(text).toString()}\n`),
  fputs: (process, text) => print(process, process.string(text).toString()),
  putchar: putCharacter,
  putc: putCharacter,
  fputc: putCharacter,
  fflush: () => 0,
  setbuf: () => 0,
  setvbuf: () => 0,
};
