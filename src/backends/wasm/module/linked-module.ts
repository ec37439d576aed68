/** The parts of the module that the linker wrote. */
import { Damaged } from '../../../debug-info/byte-reader';
import type { Address } from '../../../machine/memory';
import {
  type Import,
  KIND,
  readConstant,
  readLimits,
  readList,
  readName,
  SECTION,
  Sections,
  type Signature,
} from './binary';

export interface LinkedFunction {
  readonly name: string;
  readonly index: number;
  readonly type: number;
  /** Its offset in the code section, which is its address for DWARF. */
  readonly address: Address;
  readonly body: Buffer;
}

const FUNCTION_NAMES = 1;

export class LinkedModule {
  readonly sections: Sections;
  readonly signatures: readonly Signature[];
  readonly imports: readonly Import[];
  readonly functions: readonly LinkedFunction[];
  /** The exported variables and the linker's marks, such as `__heap_base`, each with its address. */
  readonly addresses = new Map<string, Address>();
  readonly globals: readonly { readonly type: number; readonly isMutable: number; readonly value: number }[];
  readonly stackPointer: { readonly index: number; readonly top: Address };
  readonly data: readonly { readonly address: Address; readonly bytes: Buffer }[];
  /** What function pointers lead to. */
  readonly table: { readonly size: number; readonly parts: readonly { start: number; functions: number[] }[] };

  /** Throws `Damaged`. */
  constructor(bytes: Buffer) {
    const sections = (this.sections = new Sections(bytes));
    this.signatures = sections.items(SECTION.type, (from) => {
      from.u8();
      return { parameters: [...from.take(from.leb128()).bytes], results: [...from.take(from.leb128()).bytes] };
    });
    this.imports = sections.imports();
    this.functions = this.readFunctions();
    this.globals = sections.items(SECTION.global, (from) => ({
      type: from.u8(),
      isMutable: from.u8(),
      value: readConstant(from),
    }));
    const globals = this.globals.map(({ value }) => value);
    const exports = sections.items(SECTION.export, (from) => ({
      name: readName(from),
      kind: from.u8(),
      index: from.leb128(),
    }));
    for (const { name, kind, index } of exports)
      if (kind === KIND.global) this.addresses.set(name, globals[index] ?? 0);
    const index = exports.find(({ name }) => name === '__stack_pointer')?.index ?? 0;
    this.stackPointer = { index, top: globals[index] ?? 0 };
    this.data = sections.items(SECTION.data, (from) => {
      if (from.u8() !== 0) throw new Damaged();
      return { address: readConstant(from), bytes: from.take(from.leb128()).bytes };
    });
    const [size = 0] = sections.items(SECTION.table, (from) => (from.u8(), readLimits(from)));
    const parts = sections.items(SECTION.element, (from) => {
      if (from.u8() !== 0) throw new Damaged();
      return { start: readConstant(from), functions: readList(from, () => from.leb128()) };
    });
    this.table = { size, parts };
  }

  /** The signature of an imported or a defined function. */
  signatureOf(index: number): Signature {
    const { type = -1 } = this.imports[index] ?? this.functions[index - this.imports.length] ?? {};
    const signature = this.signatures[type];
    if (!signature) throw new Damaged();
    return signature;
  }

  private readFunctions(): LinkedFunction[] {
    const { sections } = this;
    const named = Sections.subsections(sections.reader('name')).get(FUNCTION_NAMES);
    const names = new Map(named && readList(named, (from) => [from.leb128(), readName(from)] as const));
    const types = sections.items(SECTION.function, (from) => from.leb128());
    const bodies = sections.items(SECTION.code, (from) => {
      const size = from.leb128();
      return { address: from.offset, body: from.take(size).bytes };
    });
    return bodies.map((body, position) => {
      const index = this.imports.length + position;
      return { ...body, index, type: types[position] ?? -1, name: names.get(index) ?? '' };
    });
  }
}
