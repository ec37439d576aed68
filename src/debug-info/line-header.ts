import { posix } from 'node:path';
import { type ByteReader, Damaged } from './byte-reader';
import type { Forms, Unit } from './dwarf';

export interface LineHeader {
  readonly instructionLength: number;
  readonly defaultIsStatement: boolean;
  readonly lineBase: number;
  readonly lineRange: number;
  /** The first special opcode. */
  readonly opcodeBase: number;
  /** How many operands each standard opcode has, from opcode 1 on. */
  readonly operandCounts: Uint8Array;
  /** Paths with forward slashes, by the number that the program uses. */
  readonly files: readonly string[];
}

interface Entry {
  path: string;
  folder: number;
}

const CONTENT_PATH = 1;
const CONTENT_FOLDER = 2;
const MOST_ENTRIES = 10_000;

/** Reads the header of a line program, and leaves the unit at its first opcode. */
export function readLineHeader({ version, body }: Unit, forms: Forms, compileFolder: string): LineHeader {
  if (version >= 5) body.skip(2);
  const header = body.take(body.u32());
  const instructionLength = header.u8();
  if (version >= 4) header.skip(1);
  const defaultIsStatement = header.u8() !== 0;
  const [lineBase, lineRange, opcodeBase] = [header.i8(), header.u8(), header.u8()];
  if (lineRange === 0) throw new Damaged();
  const operandCounts = header.take(opcodeBase - 1).bytes;

  const folders = version >= 5 ? describedEntries(header, forms) : plainEntries(header, compileFolder, false);
  const entries = version >= 5 ? describedEntries(header, forms) : plainEntries(header, '', true);
  const root = folders[0]?.path ?? '';
  const files = entries.map(({ path, folder }) => within(within(root, (folder && folders[folder]?.path) || ''), path));
  return { instructionLength, defaultIsStatement, lineBase, lineRange, opcodeBase, operandCounts, files };
}

/** Up to DWARF 4: names until an empty one. Entry 0 is not stored. */
function plainEntries(header: ByteReader, first: string, areFiles: boolean): Entry[] {
  const entries = [{ path: first, folder: 0 }];
  for (let path = header.string(); path !== ''; path = header.string()) {
    const [folder = 0] = areFiles ? [header.leb128(), header.leb128(), header.leb128()] : [];
    if (entries.push({ path, folder }) > MOST_ENTRIES) throw new Damaged();
  }
  return entries;
}

/** DWARF 5: the fields of an entry, then the entries. */
function describedEntries(header: ByteReader, forms: Forms): Entry[] {
  const fields = Array.from({ length: header.u8() }, () => ({ content: header.leb128(), form: header.leb128() }));
  const length = header.leb128();
  if (length > Math.min(header.left, MOST_ENTRIES)) throw new Damaged();
  return Array.from({ length }, () => {
    const entry = { path: '', folder: 0 };
    for (const { content, form } of fields) {
      const value = forms.read(header, form);
      if (content === CONTENT_PATH) entry.path = typeof value === 'string' ? value : '';
      if (content === CONTENT_FOLDER) entry.folder = typeof value === 'number' ? value : 0;
    }
    return entry;
  });
}

/** The path may have been recorded on Windows, whatever we run on. */
function within(folder: string, path: string): string {
  const isAbsolute = /^([a-z]:)?[\\/]/i.test(path);
  return posix.normalize((isAbsolute || folder === '' ? path : `${folder}/${path}`).replaceAll('\\', '/'));
}
