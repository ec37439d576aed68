/** Whether a student's function takes what the built-in of its name passes. */
import { t } from '../base/messages';
import type { CodeFile, CodeSymbol } from './code-file';
import { type MemoryFunction, parameterNames } from './functions';

/** `wide` is anything that is not passed as one word. */
type Parameter = 'word' | 'enum' | 'wide';

/** A sentence on why we cannot call it. Undefined if we can, or if nothing is known of its parameters. */
export function signatureTrouble(file: CodeFile, memoryFunction: MemoryFunction): string | undefined {
  const { symbol, name } = memoryFunction;
  const own = declaredParameters(file, symbol) ?? mangledParameters(symbol.name);
  const usual = parameterNames(memoryFunction);
  const isUsual = (parameter: Parameter, index: number) =>
    parameter === 'word' || (parameter === 'enum' && usual[index] === 'type');
  if (!own || (own.length === usual.length && own.every(isUsual))) return undefined;
  const call = `${name}(${usual.join(', ')})`;
  return own.length === usual.length
    ? t("Memory Lab cannot call this kernel's {0}: the types of its parameters differ from those of {1}.", name, call)
    : t(
        "Memory Lab cannot call this kernel's {0}: it takes {1} {1|parameter|parameters}, and Memory Lab knows only {2}.",
        name,
        own.length,
        call,
      );
}

function declaredParameters({ debugInfo }: CodeFile, { address }: CodeSymbol): Parameter[] | undefined {
  const declared = debugInfo.functionAt(address)?.parameters.filter(({ name }) => name !== 'this');
  return declared?.map(({ type }) => {
    if (type.kind === 'pointer') return type.isReference ? 'wide' : 'word';
    if (type.kind !== 'integer' || type.size > debugInfo.pointerSize) return 'wide';
    return type.enumerators ? 'enum' : 'word';
  });
}

/** From a C++ name, such as `_ZN13MemoryManager13allocatePagesE15AddressPoolTypei`. Undefined if it is too complex. */
function mangledParameters(mangled: string): Parameter[] | undefined {
  const [prefix, nested] = /^_ZL?(N[KV]*)?/.exec(mangled) ?? [];
  if (prefix === undefined) return undefined;
  let rest = mangled.slice(prefix.length);
  const takeName = () => {
    const [digits] = /^\d+/.exec(rest) ?? [];
    if (digits) rest = rest.slice(digits.length + Number(digits));
    return digits !== undefined;
  };
  while (takeName() && nested);
  if (nested) rest = rest.replace(/^E/, '');
  const parameters: Parameter[] = [];
  while (rest !== '' && rest !== 'v') {
    const [qualifiers = ''] = /^[PKVR]*/.exec(rest) ?? [];
    rest = rest.slice(qualifiers.length);
    const [letter] = /^[a-y]/.exec(rest) ?? [];
    if (letter) rest = rest.slice(1);
    else if (!takeName()) return undefined;
    if (qualifiers) parameters.push(qualifiers.startsWith('R') ? 'wide' : 'word');
    else parameters.push(letter ? (/[abchijlmst]/.test(letter) ? 'word' : 'wide') : 'enum');
  }
  return parameters;
}
