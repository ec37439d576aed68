/** The functions of a CS:APP `mm.c`, and what the driver of its year asks of them. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOnly } from '../../base/c-code';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import { isSourceFile } from '../../model/source-files';
import { readSource } from '../c-text';
import type { CodeFile } from '../code-file';

export const MM_NAMES = { init: 'mm_init', malloc: 'mm_malloc', free: 'mm_free', realloc: 'mm_realloc' } as const;

export type MmRole = keyof typeof MM_NAMES;

export interface MmFunctions {
  readonly init: Address;
  readonly malloc: Address;
  readonly free: Address;
  readonly realloc: Address | undefined;
  /** An `int` reports failure with a negative number, and a `bool` with false. */
  readonly initResult: 'int' | 'bool' | 'void';
  /** Every payload's address is a multiple of this. */
  readonly alignment: number;
  /** The most that `mem_sbrk` gives. */
  readonly heapLimit: number;
}

const MiB = 1024 * 1024;
/** The largest that any year's driver allows. */
const LARGEST_HEAP = 100 * MiB;

export function isMallocLab(file: CodeFile): boolean {
  return isSourceFile(file.path) && file.symbol(MM_NAMES.malloc)?.isCode === true;
}

/** Throws an InputError if one of the three that every driver calls is missing. */
export function mmFunctions(file: CodeFile): MmFunctions {
  const required = (name: string): Address => {
    const symbol = file.symbol(name);
    if (!symbol) throw new InputError(t('{0} does not define {1}', file.path, name));
    return symbol.address;
  };
  const init = required(MM_NAMES.init);
  const { result } = file.debugInfo.functionAt(init) ?? {};
  const isBool = result?.kind === 'integer' && result.style === 'bool';
  const config = codeBeside(file.path, 'config.h');
  const ownAlignment = alignmentIn(codeBeside(file.path));
  const limit = /#\s*define\s+MAX_(?:DENSE_)?HEAP\s*\(\s*(\d+)\s*\*\s*\(\s*1\w*\s*<<\s*20\s*\)\s*\)/.exec(config)?.[1];
  return Object.freeze({
    init,
    malloc: required(MM_NAMES.malloc),
    free: required(MM_NAMES.free),
    realloc: file.symbol(MM_NAMES.realloc)?.address,
    initResult: isBool ? 'bool' : result?.kind === 'void' ? 'void' : 'int',
    // The years whose mm_init returns a bool ask for 16.
    alignment: alignmentIn(config) ?? ownAlignment ?? (isBool ? 16 : 8),
    heapLimit: Math.min(LARGEST_HEAP, Number(limit ?? Infinity) * MiB),
  });
}

/** The code of the file at `path`, or of the one called `name` in its folder. Empty if it cannot be read. */
export function codeBeside(path: string, name?: string): string {
  return codeOnly(textIfAny(name === undefined ? path : join(dirname(path), name)));
}

export function textIfAny(path: string): string {
  try {
    return existsSync(path) ? readSource(path) : '';
  } catch (error) {
    if (error instanceof InputError) return '';
    throw error;
  }
}

function alignmentIn(code: string): number | undefined {
  const values = [...code.matchAll(/#\s*define\s+ALIGNMENT\s+\(?(8|16)\b/g)].map(([, value]) => Number(value));
  return values.length > 0 ? Math.min(...values) : undefined;
}
