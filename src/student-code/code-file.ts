import { hex } from '../base/format';
import { InputError } from '../base/input-error';
import { t } from '../base/messages';
import type { CodeSymbol, Container } from '../debug-info/container';
import { DebugInfo } from '../debug-info/debug-info';
import { findSource } from '../debug-info/find-source';
import { LineTable } from '../debug-info/line-table';
import { plainName } from '../debug-info/plain-name';
import type { Address } from '../machine/memory';

export type { CodeSymbol };

/** A place in a student's code. The file and the line are missing where it was built without -g. */
export interface CodeSite {
  readonly address: Address;
  /** As the source names it: `MemoryManager::allocatePages`. */
  readonly function?: string;
  /** A path on this machine if `found`, else as the compiler recorded it. */
  readonly file?: string;
  readonly line?: number;
  readonly found?: boolean;
}

/** A student's compiled code, in whatever container: its symbols, and the source line of each address. */
export abstract class CodeFile {
  readonly symbols: readonly CodeSymbol[];
  readonly lines: LineTable;
  private readonly sources = new Map<string, string | undefined>();
  private loadedDebugInfo: DebugInfo | undefined;

  constructor(
    readonly path: string,
    readonly container: Container,
  ) {
    this.symbols = container.symbols.toSorted((a, b) => Number(b.isGlobal) - Number(a.isGlobal));
    this.lines = new LineTable(container);
  }

  /** Functions, variables and types. They are read when first asked for. */
  get debugInfo(): DebugInfo {
    return (this.loadedDebugInfo ??= new DebugInfo(this.container, this.lines));
  }

  /** By its exact name, or by the plain name of a function that was compiled as C++. */
  symbol(name: string): CodeSymbol | undefined {
    const mangled = `_Z${name.length}${name}`;
    return (
      this.symbols.find((symbol) => symbol.name === name) ??
      this.symbols.find((symbol) => symbol.name.startsWith(mangled))
    );
  }

  require(name: string): CodeSymbol {
    const symbol = this.symbol(name);
    if (!symbol) throw new InputError(t('{0} has no symbol named {1}', this.path, name));
    return symbol;
  }

  /** The function that holds this address or, in assembly code, the last label before it. */
  functionAt(address: Address): CodeSymbol | undefined {
    if (!this.isLoaded(address)) return undefined;
    let nearest: CodeSymbol | undefined;
    for (const symbol of this.symbols) {
      if (symbol.address > address) continue;
      if (symbol.isCode && address < symbol.address + symbol.size) return symbol;
      if (!nearest || symbol.address > nearest.address) nearest = symbol;
    }
    return nearest?.isCode && nearest.size === 0 ? nearest : undefined;
  }

  /** Where a function is stopped on, so that its arguments can be read. Assembly code has no prologue. */
  firstStatementOf(symbol: CodeSymbol): Address {
    const isAssembly = /\.(s|asm)$/i.test(this.lines.at(symbol.address)?.file ?? '');
    return isAssembly ? symbol.address : this.lines.afterPrologue(symbol);
  }

  /** For a return address, ask for the byte before it. */
  siteOf(address: Address): CodeSite {
    const name = this.functionAt(address)?.name;
    const site = { address, function: name && plainName(name) };
    const range = this.lines.at(address);
    return range ? { ...site, ...this.sourceOf(range.file), line: range.line } : site;
  }

  /** For a file as the compiler recorded it. */
  sourceOf(recorded: string): { file: string; found: boolean } {
    if (!this.sources.has(recorded)) this.sources.set(recorded, this.findSource(recorded));
    const source = this.sources.get(recorded);
    return { file: source ?? recorded, found: source !== undefined };
  }

  protected abstract isLoaded(address: Address): boolean;

  /** The file on this machine that the compiler recorded as `recorded`. */
  protected findSource(recorded: string): string | undefined {
    return findSource(recorded, this.path);
  }
}

/** `dPartition.c:42 (dPartitionFree)`, or as much of that as is known. */
export function describeSite({ address, function: name, file, line }: CodeSite): string {
  const place = file === undefined ? hex(address) : `${file.replace(/^.*[\\/]/, '')}:${line ?? 0}`;
  return name === undefined ? place : `${place} (${name})`;
}
