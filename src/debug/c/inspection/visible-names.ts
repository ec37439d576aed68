import type { InputError } from '../../../base/input-error';
import { memoised } from '../../../base/memoised';
import { t } from '../../../base/messages';
import { type CType, functionOf, pointerTo, VOID } from '../../../debug-info/c-type';
import { holds } from '../../../debug-info/container';
import type { CFunction, CGlobal, CScope, CVariable } from '../../../debug-info/debug-info';
import type { CompileUnit } from '../../../debug-info/entries';
import { isTracked } from '../../../debug-info/location';
import type { Macro } from '../../../debug-info/macros';
import { TAG } from '../../../debug-info/names';
import { withoutClass } from '../../../debug-info/plain-name';
import { nearest } from '../../../language/suggest';
import type { Address } from '../../../machine/memory';
import type { CodeFile } from '../../../student-code/code-file';
import { memoryFunctions, parameterNames } from '../../../student-code/functions';
import { BOOL, INT, sizeType, standardType } from '../expression/basic-types';
import { NotC } from '../expression/errors';
import { expandMacros } from '../expression/expand-macros';
import { type Expression, parse, type TypeNames } from '../expression/parser';
import { tokenise } from '../expression/tokens';
import { computed, type CValue, inMemory } from '../expression/value';

const known = new WeakMap<CodeFile, (address: Address) => VisibleNames[]>();

/** For the function at `address`, after those that were inlined into it there. There is at least one. */
export function visibleAt(file: CodeFile, address: Address): VisibleNames[] {
  const find = known.get(file) ?? memoised((at: Address) => VisibleNames.at(file, at));
  known.set(file, find);
  return find(address);
}

/** What the names mean at one place in the source. It holds nothing of a run, so it serves every stop there. */
export class VisibleNames implements TypeNames {
  readonly pointerSize: number;
  /** One for each name. */
  readonly locals: readonly CVariable[];
  /** The names that a lab gives to the arguments, so that one condition serves every allocator. */
  readonly labNames: readonly string[];
  /** The function that has the frame, which an inlined one shares. */
  readonly owner: CFunction | undefined;
  readonly isInPrologue: boolean;
  readonly expression = memoised((text: string): Expression => parse(expandMacros(tokenise(text), this.macros), this));
  private readonly unit: CompileUnit | undefined;
  private definedMacros: ReadonlyMap<string, Macro> | undefined;

  private constructor(
    private readonly file: CodeFile,
    private readonly address: Address,
    /** Absent without -g. */
    readonly scope: CScope | undefined,
    /** Its file is as the compiler recorded it. */
    readonly place: { readonly file: string | undefined; readonly line: number | undefined } | undefined,
  ) {
    this.pointerSize = file.debugInfo.pointerSize;
    this.unit = scope?.entry.unit;
    const owner = (this.owner = file.debugInfo.functionAt(address));
    this.isInPrologue =
      owner !== undefined &&
      holds(
        { start: owner.start, end: file.lines.afterPrologue({ address: owner.start, size: owner.end - owner.start }) },
        address,
      );
    const byName = new Map<string, CVariable>();
    for (const local of scope?.locals ?? []) {
      if (!(byName.has(local.name) && this.comesLater(local))) byName.set(local.name, local);
    }
    this.locals = [...byName.values()];
    const start = scope?.calledAt ? undefined : file.functionAt(address)?.address;
    const served = memoryFunctions(file).find(({ symbol }) => symbol.address === start);
    this.labNames = served ? [...(served.isMethod ? ['this'] : []), ...parameterNames(served)] : [];
  }

  static at(file: CodeFile, address: Address): VisibleNames[] {
    const [scopes, line] = [file.debugInfo.scopesAt(address), file.lines.at(address)];
    if (scopes.length === 0) return [new VisibleNames(file, address, undefined, line)];
    return scopes.map((scope, depth) => new VisibleNames(file, address, scope, scopes[depth - 1]?.calledAt ?? line));
  }

  get macros(): ReadonlyMap<string, Macro> {
    return (this.definedMacros ??= this.file.debugInfo.macrosAt(this.address));
  }

  get globals(): CGlobal[] {
    return this.unit ? this.file.debugInfo.globalsOf(this.unit) : [];
  }

  /** Whether its declaration has not run yet. The compiler lists a variable for the whole of its block. */
  comesLater({ file, line = 0, entry }: CVariable): boolean {
    if (entry.tag === TAG.parameter || isTracked(entry) || file !== this.place?.file) return false;
    const { owner, address, place } = this;
    if (!owner || line !== place?.line) return line > (place?.line ?? Infinity);
    return this.file.lines.within(owner).find((range) => range.line === line && range.file === file)?.start === address;
  }

  /** A local or a parameter. */
  variable(name: string): CVariable | undefined {
    const isIt = (variable: CVariable) => variable.name === name;
    const [local, parameter] = [this.locals.find(isIt), this.scope?.parameters.find(isIt)];
    if (local && !this.comesLater(local)) return local;
    return parameter ?? (local && this.file.debugInfo.global(name, this.unit) ? undefined : local);
  }

  /** A global, a constant or a function. Without -g, a global is assumed to be one word. */
  readonly fixedValue = (qualified: string): CValue | undefined => {
    const [{ debugInfo, symbols, container }, name] = [this.file, withoutClass(qualified)];
    const global = debugInfo.global(name, this.unit);
    if (global) return inMemory(global.type, global.address);
    const enumType = debugInfo.enumWith(name, this.unit);
    const constant = enumType?.enumerators?.get(name);
    if (constant !== undefined)
      return computed(BigInt.asIntN(32, constant) === constant ? INT : (enumType ?? INT), constant);
    const defined = debugInfo.function(name, this.unit);
    if (defined) {
      const type = functionOf(
        defined.result,
        defined.parameters.map((parameter) => parameter.type),
      );
      return container.hasCodePointers ? inMemory(type, defined.start) : computed(type, 0n);
    }
    const symbol = symbols.find((each) => each.name === name && !each.isCode);
    if (symbol) return inMemory(sizeType(this.pointerSize), symbol.address);
    if (name === 'NULL' || name === 'nullptr') return computed(pointerTo(VOID, this.pointerSize), 0n);
    return name === 'true' || name === 'false' ? computed(BOOL, BigInt(name === 'true')) : undefined;
  };

  /** `EMB` also finds `struct EMB`, as in C++. */
  type(name: string): CType | undefined {
    const { debugInfo } = this.file;
    if (this.variable(name) ?? debugInfo.global(name, this.unit)) return undefined;
    const own = debugInfo.type(withoutClass(name), this.unit) ?? standardType(name, this.pointerSize);
    // A constructor has the name of its class.
    const isValue = this.labNames.includes(name) || (this.fixedValue(name)?.type.kind ?? 'function') !== 'function';
    if (own || isValue) return own;
    return ['struct', 'union', 'enum'].map((keyword) => debugInfo.type(`${keyword} ${name}`, this.unit)).find(Boolean);
  }

  /** What to show for a name that has no value: a macro that takes arguments, or a type. */
  definitionOf(name: string): string | undefined {
    if (this.variable(name)) return undefined;
    const { parameters, body } = this.macros.get(name) ?? {};
    if (parameters) return `#define ${name}(${parameters.join(', ')}) ${body}`;
    const type = body === undefined ? this.type(name) : undefined;
    const members =
      type?.kind === 'record' ? type.members().map((member) => `${member.type.name} ${member.name};`) : [];
    const layout = members.length > 0 ? ` { ${members.join(' ')} }` : '';
    return type && `${type.name}${layout}, ${t('{0} {0|byte|bytes}', type.size)}`;
  }

  unknownType(name: string): InputError {
    const { typeNames } = this.file.debugInfo;
    const bare = name.replace(/^(struct|union|enum) /, '');
    const near = bare !== name && typeNames.includes(bare) ? bare : nearest(name, typeNames);
    return new NotC(near ? t('there is no type {0}; did you mean {1}?', name, near) : t('there is no type {0}', name));
  }
}
