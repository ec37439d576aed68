/** A student's source, compiled, linked and hooked. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { Damaged } from '../../debug-info/byte-reader';
import type { CodeSymbol } from '../../debug-info/container';
import { SAVE, type Saveable, type Saved } from '../../machine/checkpoint';
import type { Address } from '../../machine/memory';
import type { SourceProblem } from '../../model/source-problem';
import { CodeFile } from '../../student-code/code-file';
import type { Range } from '../../student-code/machine';
import type { UserFile } from './compiler/diagnostics';
import type { Bits } from './compiler/flags';
import type { CompiledUnit } from './compiler/translation-unit';
import type { OwnFunction } from './module/hook-function';
import { hookModule } from './module/hook-module';
import { type LinkedFunction, LinkedModule } from './module/linked-module';

export interface Build {
  readonly linked: Buffer;
  readonly bits: Bits;
  /** See heap-pointers.ts. Only for 64 bits. */
  readonly hasHighHeap?: boolean;
  /** The files that the user named. */
  readonly named: readonly CompiledUnit[];
  /** Those, and the siblings that they need. */
  readonly units: readonly CompiledUnit[];
  /** For a name whose file does not compile, the first error. */
  readonly failures: ReadonlyMap<string, string>;
  readonly undefinedVariables: readonly string[];
  readonly standInBytes: number;
}

const LACKS_RETURN = ['return-type', 'return-mismatch'];

export class SourceFile extends CodeFile implements Saveable {
  readonly module: LinkedModule;
  readonly executable: WebAssembly.Module;
  /** The compiler's warnings. */
  readonly problems: readonly SourceProblem[];
  /** Where each variable that no file defines has been put. */
  readonly standIns: readonly (Range & { readonly name: string })[];
  private readonly files: ReadonlyMap<string, UserFile>;

  constructor(readonly build: Build) {
    const path = build.named[0]?.path ?? '';
    const module = unlessForeign(path, () => new LinkedModule(build.linked));
    super(path, { symbols: symbolsOf(module, build), section: (name) => module.sections.reader(name) });
    this.module = module;
    this.files = new Map(build.units.flatMap(({ files }) => [...files]));
    this.problems = [
      ...new Map(build.units.flatMap(({ problems }) => problems).map((each) => [JSON.stringify(each), each])).values(),
    ];
    this.standIns = build.undefinedVariables.map((name) => ({
      name,
      start: module.addresses.get(name) ?? 0,
      size: build.standInBytes,
    }));
    const keys = new Map<string, number>();
    this.executable = unlessForeign(
      path,
      () => new WebAssembly.Module(hookModule(module, build.bits === 64, (subject) => this.ownFunction(subject, keys))),
    );
  }

  /** Every file of the user's that went into it. */
  get userFiles(): UserFile[] {
    return [...this.files.values()];
  }

  /** Whether one of the files that the user named defines this function. A sibling's does not count. */
  isNamed(name: string): boolean {
    const { name: exact } = this.symbol(name) ?? {};
    return this.build.named.some(({ symbols }) =>
      symbols.some((each) => each.name === exact && each.isCode && each.isDefined),
    );
  }

  /** Whether the function at this address is in one of the user's files, and not the library's. */
  isOwn(address: Address): boolean {
    return this.files.has(this.debugInfo.functionAt(address)?.file ?? '');
  }

  /** Nothing in it changes. */
  [SAVE](): Saved {
    return { bytes: 0, restore: () => undefined };
  }

  /** Code and data have separate address spaces, so a variable must not be mistaken for a label. */
  override functionAt(address: Address): CodeSymbol | undefined {
    return this.symbols.find((each) => each.isCode && address >= each.address && address < each.address + each.size);
  }

  protected isLoaded(): boolean {
    return true;
  }

  protected override findSource(recorded: string): string | undefined {
    return this.files.get(recorded)?.path;
  }

  private ownFunction({ address, body }: LinkedFunction, keys: Map<string, number>): OwnFunction | undefined {
    if (!this.isOwn(address)) return undefined;
    const described = this.debugInfo.functionAt(address);
    const ranges = this.lines.within({ start: address, end: address + body.length });
    const bodyStart = ranges.find(({ isPrologueEnd }) => isPrologueEnd)?.start ?? address;
    const isInside = ({ file, line }: SourceProblem) =>
      ranges.some((range) => range.line === line && this.findSource(range.file) === file);
    return {
      frameBaseLocal: described?.frameBaseLocal,
      lacksReturn: this.problems.some((each) => LACKS_RETURN.includes(each.code ?? '') && isInside(each)),
      lineKey: (at) => {
        const range = at < bodyStart ? undefined : this.lines.at(at);
        if (!range || range.column === 0) return 0;
        const place = `${range.line} ${range.file}`;
        if (!keys.has(place)) keys.set(place, keys.size + 1);
        return keys.get(place) ?? 0;
      },
    };
  }
}

function symbolsOf({ functions, addresses }: LinkedModule, { units }: Build): CodeSymbol[] {
  const defined = new Map(
    units.flatMap(({ symbols }) => symbols.flatMap((each) => (each.isDefined ? [[each.name, each] as const] : []))),
  );
  const code = functions.map(({ name, address, body }) => {
    return { name, address, size: body.length, isCode: true, isGlobal: defined.get(name)?.isGlobal ?? false };
  });
  const data = [...addresses].flatMap(([name, address]) => {
    const { size } = defined.get(name) ?? {};
    return size === undefined ? [] : [{ name, address, size, isCode: false, isGlobal: true }];
  });
  return [...code, ...data];
}

function unlessForeign<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Damaged || error instanceof WebAssembly.CompileError)) throw error;
    throw new InputError(
      t(
        '{0} compiles to code that Memory Lab cannot run; threads, vectors, exceptions and setjmp are not supported',
        path,
      ),
    );
  }
}
