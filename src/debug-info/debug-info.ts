/** The functions, variables and types of compiled C. Without -g there are none. */
import type { Address } from '../machine/memory';
import type { CType, IntegerType } from './c-type';
import { type CodeRange, type Container, holds } from './container';
import { type CompileUnit, type Entry, readEntries } from './entries';
import type { LineTable } from './line-table';
import { rangesOf } from './lists';
import { frameBaseLocal, staticAddress } from './location';
import { type Macro, macrosAt } from './macros';
import { AT, TAG } from './names';
import { definedTypeName, TypeReader } from './type-reader';

interface Declared {
  readonly name: string;
  /** As the compiler recorded it; see `CodeFile.sourceOf`. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly entry: Entry;
}

export interface CVariable extends Declared {
  readonly type: CType;
}

/** A variable with one address for the whole run: a global, or a `static` of a file or a function. */
export interface CGlobal extends CVariable {
  readonly address: Address;
  readonly isLocal: boolean;
}

export interface CFunction extends Declared, CodeRange {
  /** More than one where the optimiser moved a part away. `start` and `end` are those of the first. */
  readonly ranges: readonly CodeRange[];
  readonly parameters: readonly CVariable[];
  readonly result: CType;
  /** In WebAssembly, the local that holds the frame's base. A function that needs no frame has none. */
  readonly frameBaseLocal: number | undefined;
}

/** What one function of the source can see at an instruction. */
export interface CScope extends Declared {
  readonly parameters: readonly CVariable[];
  /** Outermost first. It includes variables that are hidden by an inner variable of the same name. */
  readonly locals: readonly CVariable[];
  /** For a function that was inlined, the line that calls it. */
  readonly calledAt?: { readonly file: string | undefined; readonly line: number | undefined };
}

export class DebugInfo {
  readonly functions: readonly CFunction[];
  readonly globals: readonly CGlobal[];
  /** The size of a pointer and of a `long`. */
  readonly pointerSize: number;
  /** The copies of functions that were inlined, outer ones first. */
  private readonly inlined: readonly { entry: Entry; ranges: readonly CodeRange[] }[];
  private readonly typeEntries = new Map<string, Entry[]>();
  private readonly enumeratorEntries = new Map<string, Entry[]>();
  private readonly types = new TypeReader((name) => this.typeEntries.get(name)?.[0]);

  constructor(
    container: Container,
    private readonly lines: LineTable,
  ) {
    const entries = [...readEntries(container).values()];
    this.pointerSize = entries[0]?.unit.addressSize ?? 4;
    for (const entry of entries) {
      const name = definedTypeName(entry);
      if (name !== undefined) append(this.typeEntries, name, entry);
      if (entry.tag === TAG.enumerator && entry.parent) append(this.enumeratorEntries, entry.name, entry.parent);
    }
    this.functions = entries.flatMap((entry) => (entry.tag === TAG.subprogram ? this.readFunction(entry) : []));
    this.inlined = entries.flatMap((entry) => (entry.tag === TAG.inlined ? { entry, ranges: rangesOf(entry) } : []));
    this.globals = entries.flatMap((entry) => (entry.tag === TAG.variable ? this.readGlobal(entry) : []));
  }

  functionAt(address: Address): CFunction | undefined {
    return this.functions.find(({ ranges }) => ranges.some((range) => holds(range, address)));
  }

  /** The innermost inlined copy of a function that holds `address`. */
  inlinedAt(address: Address): Entry | undefined {
    return this.inlined.findLast(({ ranges }) => ranges.some((range) => holds(range, address)))?.entry;
  }

  /** Where each inlined copy of a function begins. */
  inlinedCopies(name: string): Address[] {
    return this.inlined.flatMap(({ entry, ranges }) => (entry.name === name && ranges[0] ? ranges[0].start : []));
  }

  /** Files may each have a `static` or a type of one name. These look-ups prefer the one in the unit `near`. */
  function(name: string, near?: CompileUnit): CFunction | undefined {
    return nearest(this.functions, name, near);
  }

  global(name: string, near?: CompileUnit): CGlobal | undefined {
    const visible = this.globals.filter(({ isLocal }) => !isLocal);
    return nearest(visible, name, near);
  }

  isStatic({ entry }: CVariable): boolean {
    return this.globals.some((global) => global.entry === entry.ownerOf(AT.location));
  }

  /** Those that a unit defines or declares. */
  globalsOf(unit: CompileUnit): CGlobal[] {
    const names = unit.root?.children.filter(({ tag }) => tag === TAG.variable).map(({ name }) => name);
    return [...new Set(names)].flatMap((name) => this.global(name, unit) ?? []);
  }

  /** The macros that are defined for the code at `address`. */
  macrosAt(address: Address): Map<string, Macro> {
    const [unit, range] = [this.functionAt(address)?.entry.unit, this.lines.at(address)];
    if (!unit) return new Map();
    const files = this.lines.filesOf(unit.number(AT.lineProgram) ?? -1);
    return macrosAt(unit, (file) => files[file] === range?.file, range?.line ?? Infinity);
  }

  /** By a name such as `EMB` (a typedef), `struct EMB`, `union header` or `enum state`. */
  type(name: string, near?: CompileUnit): CType | undefined {
    const entry = nearestEntry(this.typeEntries.get(name), near);
    return entry && this.types.read(entry);
  }

  get typeNames(): string[] {
    return [...this.typeEntries.keys()];
  }

  /** The enum that has a constant of this name. */
  enumWith(name: string, near?: CompileUnit): IntegerType | undefined {
    const type = this.types.read(nearestEntry(this.enumeratorEntries.get(name), near));
    return type.kind === 'integer' ? type : undefined;
  }

  get enumeratorNames(): string[] {
    return [...this.enumeratorEntries.keys()];
  }

  /** The function at `address`, after those that were inlined into it there: innermost first. */
  scopesAt(address: Address): CScope[] {
    const isHere = (entry: Entry) => rangesOf(entry).some((range) => holds(range, address));
    const visible = (block: Entry): Entry[] => [
      ...block.children,
      ...block.children.filter((child) => child.tag === TAG.block && isHere(child)).flatMap(visible),
    ];
    const scopes: CScope[] = [];
    for (let entry = this.functionAt(address)?.entry; entry;) {
      const inside = visible(entry);
      const calledAt = { file: this.fileOf(entry, AT.callFile), line: entry.number(AT.callLine) };
      scopes.unshift({
        ...this.declared(entry),
        parameters: this.parametersOf(entry),
        locals: this.localsAmong(inside),
        ...(entry.tag === TAG.inlined && { calledAt }),
      });
      entry = inside.find((child) => child.tag === TAG.inlined && isHere(child));
    }
    return scopes;
  }

  private readFunction(entry: Entry): CFunction[] {
    const ranges = rangesOf(entry);
    if (!ranges[0]) return [];
    const [{ start, end }, parameters, result] = [ranges[0], this.parametersOf(entry), this.types.read(entry.type)];
    return [{ ...this.declared(entry), start, end, ranges, parameters, result, frameBaseLocal: frameBaseLocal(entry) }];
  }

  private readGlobal(entry: Entry): CGlobal[] {
    const address = staticAddress(entry);
    if (address === undefined || entry.name === '') return [];
    const isLocal = entry.parent !== entry.unit.root && entry.parent?.tag !== TAG.namespace;
    return [{ ...this.declared(entry), type: this.types.read(entry.type), address, isLocal }];
  }

  /** In the source's order, which an optimised copy of a function does not keep. */
  private parametersOf(entry: Entry): CVariable[] {
    const order = ({ entry: parameter }: CVariable) => entry.origin?.children.indexOf(parameter.origin ?? parameter);
    const parameters = entry.children.filter(({ tag }) => tag === TAG.parameter).map((each) => this.variable(each));
    return parameters.sort((a, b) => (order(a) ?? 0) - (order(b) ?? 0));
  }

  private localsAmong(entries: readonly Entry[]): CVariable[] {
    const isOwn = (entry: Entry) => !entry.attributes.has(AT.declaration) && !entry.number(AT.artificial);
    return entries
      .filter((each) => each.tag === TAG.variable && each.name && isOwn(each))
      .map((each) => this.variable(each));
  }

  private variable(entry: Entry): CVariable {
    return { ...this.declared(entry), type: this.types.read(entry.type) };
  }

  private declared(entry: Entry): Declared {
    return { name: entry.name, file: this.fileOf(entry, AT.declFile), line: entry.number(AT.declLine), entry };
  }

  private fileOf(entry: Entry, attribute: number): string | undefined {
    const program = entry.ownerOf(attribute)?.unit.number(AT.lineProgram);
    return this.lines.filesOf(program ?? -1)[entry.number(attribute) ?? -1];
  }
}

function append(lists: Map<string, Entry[]>, name: string, entry: Entry): void {
  const list = lists.get(name);
  if (list) list.push(entry);
  else lists.set(name, [entry]);
}

function nearest<Item extends Declared>(items: readonly Item[], name: string, near?: CompileUnit): Item | undefined {
  const named = items.filter((item) => item.name === name);
  return (
    named.find(({ entry }) => entry.unit === near) ?? named.find(({ entry }) => entry.number(AT.external)) ?? named[0]
  );
}

function nearestEntry(entries: readonly Entry[] | undefined, near?: CompileUnit): Entry | undefined {
  return entries?.find(({ unit }) => unit === near) ?? entries?.[0];
}
