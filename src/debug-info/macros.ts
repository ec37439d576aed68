/** The `#define`s of a unit that was compiled with -g3 (gcc) or -fdebug-macro (clang). */
import { type ByteReader, Damaged, unlessDamaged } from './byte-reader';
import type { CompileUnit } from './entries';
import { AT } from './names';

export interface Macro {
  /** Absent for one that takes no arguments. */
  readonly parameters?: readonly string[];
  readonly body: string;
}

/** A `#define`, an `#undef` or an `#include`. */
interface Directive {
  readonly line: number;
  /** The number of the file that it stands in; undefined on the command line. */
  readonly file: number | undefined;
  readonly kind: 'define' | 'undefine' | 'include' | 'end';
  readonly text?: string;
}

const OP = { end: 0, define: 1, undef: 2, startFile: 3, endFile: 4, defineStrp: 5, undefStrp: 6, import: 7 };
const OP_DEFINE_STRX = 11;
const OP_UNDEF_STRX = 12;
const HAS_LINE_OFFSET = 0x2;
const MOST_DIRECTIVES = 100_000;
const DEFINITION = /^([^\s(]+)(?:\(([^)]*)\))?\s*(.*)$/s;

const known = new WeakMap<CompileUnit, Directive[]>();

/** The macros that are defined at a line. `isHere` says whether a file number is that line's file. */
export function macrosAt(unit: CompileUnit, isHere: (file: number) => boolean, line: number): Map<string, Macro> {
  const directives = known.get(unit) ?? readDirectives(unit);
  known.set(unit, directives);
  const macros = new Map<string, Macro>();
  for (const { kind, file, line: own, text = '' } of directives) {
    if (file !== undefined && (kind === 'end' || own >= line) && isHere(file)) break;
    const [, name = '', parameters, body = ''] = DEFINITION.exec(text) ?? [];
    if (kind === 'undefine') macros.delete(name);
    if (kind === 'define')
      macros.set(name, { parameters: parameters?.match(/[^\s,]+/g) ?? (parameters === '' ? [] : undefined), body });
  }
  return macros;
}

function readDirectives(unit: CompileUnit): Directive[] {
  const directives: Directive[] = [];
  const files: number[] = [];
  let left = MOST_DIRECTIVES;
  const add = (kind: Directive['kind'], line: number, text?: string) =>
    directives.push({ kind, line, file: files.at(-1), text });
  const read = (from: ByteReader, mayImport: boolean) => {
    for (let operation = from.u8(); operation !== OP.end; operation = from.u8()) {
      if (left-- === 0) throw new Damaged();
      const kind = operation % 2 === 1 ? 'define' : 'undefine';
      if (operation === OP.define || operation === OP.undef) add(kind, from.leb128(), from.string());
      else if (operation === OP.defineStrp || operation === OP.undefStrp)
        add(kind, from.leb128(), unit.section('.debug_str').part(from.u32()).string());
      else if (operation === OP_DEFINE_STRX || operation === OP_UNDEF_STRX)
        add(kind, from.leb128(), unit.stringAt(from.leb128()));
      else if (operation === OP.startFile) {
        add('include', from.leb128());
        files.push(from.leb128());
      } else if (operation === OP.endFile) {
        add('end', 0);
        files.pop();
      } else if (operation === OP.import && mayImport) read(afterHeader(unit, from.u32()), false);
      else throw new Damaged();
    }
  };
  const [old, offset] = [unit.number(AT.macinfo), unit.number(AT.macros) ?? unit.number(AT.gnuMacros)];
  unlessDamaged(() => {
    if (offset !== undefined) read(afterHeader(unit, offset), true);
    else if (old !== undefined) read(unit.section('.debug_macinfo').part(old), false);
  });
  // clang lists the compiler's own macros last, though they come first.
  return directives.sort((a, b) => Number(a.file !== undefined) - Number(b.file !== undefined));
}

function afterHeader(unit: CompileUnit, offset: number): ByteReader {
  const from = unit.section('.debug_macro').part(offset + 2);
  if (from.u8() & HAS_LINE_OFFSET) from.skip(4);
  return from;
}
