/** The symbols of one compiled file. */
import type { ByteReader } from '../../../debug-info/byte-reader';
import { readList, readName, Sections } from '../module/binary';

export interface ObjectSymbol {
  readonly name: string;
  readonly isCode: boolean;
  readonly isDefined: boolean;
  readonly isGlobal: boolean;
  /** Only for a variable. */
  readonly size: number;
}

export interface ObjectFile {
  readonly bytes: Buffer;
  readonly symbols: readonly ObjectSymbol[];
}

const [SEGMENT_INFO, SYMBOL_TABLE] = [5, 8];
const [FUNCTION, DATA, SECTION_SYMBOL] = [0, 1, 3];
const FLAG = { weak: 0x01, local: 0x02, undefined: 0x10, named: 0x40 };

/**
 * Headers often define a global, which gcc's -fcommon allows.
 * So a variable without an initial value is marked weak here, and the linker prefers a definition that has a value.
 */
export function readObject(compiled: Uint8Array): ObjectFile {
  const bytes = Buffer.from(compiled);
  const sections = new Sections(bytes);
  const imports = sections.imports();
  const linking = sections.reader('linking');
  linking.leb128();
  const parts = Sections.subsections(linking);
  const listed = <Item>(id: number, read: (from: ByteReader) => Item): Item[] => {
    const part = parts.get(id);
    return part ? readList(part, read) : [];
  };
  const segments = listed(SEGMENT_INFO, (from) => [readName(from), from.leb128(), from.leb128()] as const);
  const symbols = listed(SYMBOL_TABLE, (from): ObjectSymbol[] => {
    const [kind, flagsAt, flags] = [from.u8(), from.offset, from.leb128()];
    const known = { isDefined: !(flags & FLAG.undefined), isGlobal: !(flags & FLAG.local), size: 0 };
    if (kind !== DATA) {
      const index = from.leb128();
      const hasName = kind !== SECTION_SYMBOL && (known.isDefined || flags & FLAG.named);
      const name = hasName ? readName(from) : (imports[index]?.name ?? '');
      return kind === FUNCTION ? [{ ...known, name, isCode: true }] : [];
    }
    const name = readName(from);
    const [segment = -1, , size = 0] = known.isDefined ? [from.leb128(), from.leb128(), from.leb128()] : [];
    if (known.isGlobal && segments[segment]?.[0].startsWith('.bss'))
      from.bytes[flagsAt] = (from.bytes[flagsAt] ?? 0) | FLAG.weak;
    return [{ ...known, name, isCode: false, size }];
  });
  return { bytes, symbols: symbols.flat() };
}
