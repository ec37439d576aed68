/** A kernel's memory functions, known by their names. */
import { plainName, withoutClass } from '../debug-info/plain-name';
import { BUILTINS } from '../language/catalogue';
import { type Builtin, isRequired } from '../language/catalogue/declaration';
import type { CodeFile, CodeSymbol } from './code-file';

export interface MemoryFunction {
  readonly symbol: CodeSymbol;
  /** Without its class. */
  readonly name: string;
  /** The built-in that does the same job, and so names its parameters. */
  readonly builtin: Builtin;
  /** It takes `this` first. */
  readonly isMethod: boolean;
}

const OF_THE_HEAP = /^(?:k?(malloc|free|realloc)|((?:d|eF)Partition[A-Z]\w*?)(?:[A-Z][a-z]+Fit)?)$/;

export function memoryFunctions({ symbols }: CodeFile): MemoryFunction[] {
  return symbols.flatMap((symbol) => {
    const full = plainName(symbol.name);
    const name = withoutClass(full);
    const isMethod = name !== full;
    const [, heap, partition] = (isMethod ? undefined : OF_THE_HEAP.exec(name)) ?? [];
    const builtin = BUILTINS.get(heap ?? partition ?? name);
    const isKnown = symbol.isCode && builtin && (heap ?? partition ?? builtin.kernel === 'paged');
    return isKnown ? [{ symbol, name, builtin, isMethod }] : [];
  });
}

/** The function that a call of the built-in `name` goes to. Some kernels have only the FirstFit ones. */
export function functionFor(functions: readonly MemoryFunction[], name: string): MemoryFunction | undefined {
  return functions.find((each) => each.name === name) ?? functions.find((each) => each.name === `${name}FirstFit`);
}

export function parameterNames({ builtin }: MemoryFunction): string[] {
  return builtin.parameters.filter(isRequired).map(({ name }) => name);
}

/** Where a kernel is ready to be called. One with osStart or pMemInit needs no entry, and boots through those. */
export function usualEntry(kernel: CodeFile): string | undefined {
  return (kernel.symbol('osStart') ?? kernel.symbol('pMemInit')) ? undefined : kernel.symbol('first_thread')?.name;
}

/** Whether a variable may hold the handle of a heap, to judge by its size and name. */
export function mayHoldHandle({ isCode, size, name }: CodeSymbol): boolean {
  return !isCode && size === 4 && /handle/i.test(name);
}
