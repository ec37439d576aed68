import { readFileSync, statSync } from 'node:fs';
import { byteSize, hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { fileTrouble } from '../../base/whole-file';
import type { Address } from '../../machine/memory';
import { type ElfSymbol, LARGEST_ELF, parseElf, type Segment } from '../../debug-info/elf';
import { findSource } from '../../debug-info/find-source';
import { LineTable } from '../../debug-info/line-table';

/** A place in a kernel's code. The file and the line are missing where it was built without -g. */
export interface CodeSite {
  readonly address: Address;
  readonly function?: string;
  /** A path on this machine if `found`, else as the compiler recorded it. */
  readonly file?: string;
  readonly line?: number;
  readonly found?: boolean;
}

const MULTIBOOT_MAGIC = 0x1badb002;
const MULTIBOOT_SEARCH = 8192;

/** A kernel's ELF file: its symbols, and the source line of each address. */
export class KernelFile {
  readonly segments: readonly Segment[];
  readonly symbols: readonly ElfSymbol[];
  readonly lines: LineTable;
  private readonly sources = new Map<string, string | undefined>();

  constructor(
    readonly path: string,
    readonly bytes: Buffer,
  ) {
    const elf = parseElf(bytes, path);
    this.segments = elf.segments;
    this.symbols = elf.symbols.toSorted((a, b) => Number(b.isGlobal) - Number(a.isGlobal));
    this.lines = new LineTable(elf);
  }

  static open(path: string): KernelFile {
    return new KernelFile(path, readKernel(path));
  }

  /** By its exact name, or by the plain name of a function that was compiled as C++. */
  symbol(name: string): ElfSymbol | undefined {
    const mangled = `_Z${name.length}${name}`;
    return (
      this.symbols.find((symbol) => symbol.name === name) ??
      this.symbols.find((symbol) => symbol.name.startsWith(mangled))
    );
  }

  require(name: string): ElfSymbol {
    const symbol = this.symbol(name);
    if (!symbol) throw new InputError(t('{0} has no symbol named {1}', this.path, name));
    return symbol;
  }

  /** The function that holds this address or, in assembly code, the last label before it. */
  functionAt(address: Address): ElfSymbol | undefined {
    if (!this.segments.some((segment) => address >= segment.address && address < segment.address + segment.size)) {
      return undefined;
    }
    let nearest: ElfSymbol | undefined;
    for (const symbol of this.symbols) {
      if (symbol.address > address) continue;
      if (symbol.isCode && address < symbol.address + symbol.size) return symbol;
      if (!nearest || symbol.address > nearest.address) nearest = symbol;
    }
    return nearest?.isCode && nearest.size === 0 ? nearest : undefined;
  }

  /** For a return address, ask for the byte before it. */
  siteOf(address: Address): CodeSite {
    const site = { address, function: this.functionAt(address)?.name };
    const range = this.lines.at(address);
    if (!range) return site;
    if (!this.sources.has(range.file)) this.sources.set(range.file, findSource(range.file, this.path));
    const source = this.sources.get(range.file);
    return { ...site, file: source ?? range.file, line: range.line, found: source !== undefined };
  }

  /** Whether QEMU can load it without a boot loader. */
  get isMultiboot(): boolean {
    const word = (offset: number) => this.bytes.readUInt32LE(offset);
    for (let at = 0; at + 12 <= Math.min(this.bytes.length, MULTIBOOT_SEARCH); at += 4) {
      if (word(at) === MULTIBOOT_MAGIC && (word(at) + word(at + 4) + word(at + 8)) % 2 ** 32 === 0) return true;
    }
    return false;
  }
}

/** `dPartition.c:42 (dPartitionFree)`, or as much of that as is known. */
export function describeSite({ address, function: name, file, line }: CodeSite): string {
  const place = file === undefined ? hex(address) : `${file.replace(/^.*[\\/]/, '')}:${line ?? 0}`;
  return name === undefined ? place : `${place} (${name})`;
}

function readKernel(path: string): Buffer {
  let trouble: string;
  try {
    const status = statSync(path);
    if (status.isDirectory()) trouble = t('it is a folder');
    else if (!status.isFile()) trouble = t('it is not a regular file');
    else if (status.size > LARGEST_ELF) trouble = t('it is larger than {0}', byteSize(LARGEST_ELF));
    else return readFileSync(path);
  } catch (error) {
    trouble = fileTrouble(error);
  }
  throw new InputError(t('cannot read {0}: {1}', path, trouble));
}
