/** What the debug information says about an SJTU coremap: its functions, and what each of their parameters is for. */
import { t } from '../../base/messages';
import type { CType } from '../../debug-info/c-type';
import type { CFunction, CVariable } from '../../debug-info/debug-info';
import { isSourceFile } from '../../model/source-files';
import type { CodeFile } from '../code-file';
import { ADAPTER_NAMES, Unclear } from './adapter';

export type CoremapRole = 'init' | 'allocate' | 'free';

/** `state` is a pointer to the allocator's own records. An `option`, such as whether to print, is given 0. */
export type Use = 'size' | 'address' | 'state' | 'option';

export interface Signature {
  readonly function: CFunction;
  readonly uses: readonly Use[];
}

export interface Signatures extends Record<CoremapRole, Signature> {
  /** What `init` is. A `main` is run until it reads its input. */
  readonly setUp: 'adapter' | 'constructor' | 'main' | 'function';
}

const ADDRESS_NAME = /addr|start|begin|base|pos|loc|off|^a+$/i;
const SIZE_NAME = /size|len|^sz$|^n$|count|bytes/i;

export function isCoremapLab(file: CodeFile): boolean {
  if (!isSourceFile(file.path)) return false;
  return (
    file.symbol(ADAPTER_NAMES.allocate) !== undefined ||
    ['lmalloc', 'lfree'].every((name) => file.symbols.some((each) => each.isCode && isNamed(each.name, name)))
  );
}

function isNamed(symbol: string, name: string): boolean {
  return symbol.toLowerCase() === name || symbol.toLowerCase().includes(`${name.length}${name}`);
}

/** One for each way in which it may be set up, the likeliest first. Throws `Unclear`. */
export function readSignatures(file: CodeFile): Signatures[] {
  const { functions } = file.debugInfo;
  const only = (name: string): CFunction => {
    const [found, another] = functions.filter((each) => each.name.toLowerCase() === name);
    if (!found) throw new Unclear(t('there is no function {0}', name));
    if (another) throw new Unclear(t('there are several functions called {0}', name));
    return found;
  };
  if (file.symbol(ADAPTER_NAMES.allocate)) {
    return [
      {
        setUp: 'adapter',
        init: { function: only(ADAPTER_NAMES.init), uses: ['address', 'size'] },
        allocate: { function: only(ADAPTER_NAMES.allocate), uses: ['size'] },
        free: { function: only(ADAPTER_NAMES.free), uses: ['size', 'address'] },
      },
    ];
  }
  const [allocate, free] = [signatureOf(only('lmalloc'), false), signatureOf(only('lfree'), true)];
  return setUpsOf(functions, allocate.function).map((setUp) => ({ ...setUp, allocate, free }));
}

function setUpsOf(functions: readonly CFunction[], allocate: CFunction): Pick<Signatures, 'setUp' | 'init'>[] {
  const owner = classOf(allocate);
  const constructor = functions.find(
    (each) => owner && classOf(each)?.name === owner.name && each.parameters.length === 1 && isConstructor(each, owner),
  );
  const main = functions.find(({ name }) => name === 'main');
  const inits = functions.filter(({ name, parameters }) => /init/i.test(name) && parameters.length === 0);
  const ways = [
    ['constructor', constructor],
    ['main', main],
    ['function', inits.length === 1 ? inits[0] : undefined],
    ['function', main],
  ] as const;
  return ways.flatMap(([setUp, found]) => (found ? [{ setUp, init: { function: found, uses: [] } }] : []));
}

/** The class that a function of C++ is a method of. */
export function classOf({ parameters: [first] }: CFunction): CType | undefined {
  return first?.name === 'this' && first.type.kind === 'pointer' ? first.type.target : undefined;
}

function isConstructor({ name }: CFunction, owner: CType): boolean {
  return name === owner.name.replace(/^.*[ :]/, '');
}

function signatureOf(subject: CFunction, takesAddress: boolean): Signature {
  const known = subject.parameters.map((parameter) => useOf(parameter, takesAddress));
  const wanted: Use[] = takesAddress ? ['size', 'address'] : ['size'];
  const missing = wanted.filter((use) => !known.includes(use));
  const unknown = known.filter((use) => use === undefined).length;
  const uses = known.map((use) => use ?? missing[0] ?? 'option');
  if (unknown > 1 || unknown !== missing.length || wanted.some((use) => uses.indexOf(use) !== uses.lastIndexOf(use)))
    throw new Unclear(t('it is not clear what each parameter of {0} is for', subject.name));
  if (isState(subject.result))
    throw new Unclear(
      t('{0} returns a pointer to a struct, and it is not clear what that pointer is for', subject.name),
    );
  return { function: subject, uses };
}

function useOf({ name, type }: CVariable, takesAddress: boolean): Use | undefined {
  if (isState(type)) return 'state';
  if (type.kind === 'pointer') return takesAddress && type.target.size <= 1 ? 'address' : 'state';
  if (type.kind !== 'integer') return 'state';
  if (type.style === 'bool') return 'option';
  if (SIZE_NAME.test(name)) return 'size';
  return takesAddress && ADDRESS_NAME.test(name) ? 'address' : undefined;
}

function isState(type: CType): boolean {
  return type.kind === 'pointer' && (type.target.kind === 'record' || isState(type.target));
}
