/** Lets a lab call any function of the source by its name. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { CType } from '../../../debug-info/c-type';
import type { CFunction } from '../../../debug-info/debug-info';
import { BUILTINS } from '../../../language/catalogue';
import type { Builtin } from '../../../language/catalogue/declaration';
import { generalBuiltins } from '../../../language/catalogue/general';
import type { Arguments } from '../../../runtime/targets/target';
import { describeValue } from '../../../runtime/values/format-value';
import type { Value } from '../../../runtime/values/value';
import type { SourceFile } from '../source-file';
import type { SourceCaller } from './source-caller';

export interface OwnFunction extends Builtin {
  readonly code: () => CFunction;
}

/** The lab language's own functions, and those in `taken`, keep their meaning. */
export function ownFunctions(file: SourceFile, taken: (name: string) => boolean): Map<string, OwnFunction> {
  const isKept = (name: string): boolean => {
    const builtin = BUILTINS.get(name);
    return (
      builtin !== undefined &&
      (name in generalBuiltins || builtin.access === true || taken(name) || !file.isNamed(name))
    );
  };
  const own = file.debugInfo.functions.filter(({ name, start }) => file.isOwn(start) && !isKept(name));
  // Of two static functions with one name, that of the named file wins; it comes first.
  return new Map(own.toReversed().map((code) => [code.name, declare(code)]));
}

function declare(code: CFunction): OwnFunction {
  const parameters = code.parameters.map(({ name, type }, index) => {
    return {
      name: name || `argument${index + 1}`,
      type: type.kind === 'pointer' ? 'any' : 'integer',
      help: () => type.name,
    } as const;
  });
  const help = () => t('A function of your source.');
  return Object.freeze({ name: code.name, parameters, help, example: '', effect: 'kernel', code: () => code });
}

/** A string is passed as a copy that C's malloc holds. */
export function callOwn(caller: SourceCaller, { name, code }: OwnFunction, values: Arguments): Value {
  const { start, parameters, result } = code();
  const odd = [result, ...parameters.map(({ type }) => type)].find(({ kind }) => kind === 'record');
  if (odd ?? result.kind === 'float') {
    throw new InputError(t('a lab cannot call {0}, which takes or returns the type {1}', name, (odd ?? result).name));
  }
  const { process } = caller.machine;
  const args = values.map((value = 0) => {
    if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
    if (typeof value !== 'string') throw new InputError(t('{0} needs an integer, not {1}', name, describeValue(value)));
    const bytes = Buffer.from(`${value}\0`);
    const copy = process.heap.allocate(bytes.length, caller.context.site);
    process.ram.write(copy, bytes);
    return copy;
  });
  return asLabValue(caller.call({ name, address: start, args }), result);
}

function asLabValue(value: number, type: CType): number {
  if (!Number.isSafeInteger(value))
    throw new InputError(t('the result is too large: integers are exact only below 2^53'));
  return type.kind === 'integer' && type.isSigned && type.size <= 4 ? value | 0 : value;
}
