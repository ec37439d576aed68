import { InputError } from '../../base/input-error';
import type { Site } from '../../model/allocator-state';
import type { FailureKind } from '../../kernel/core/context';
import { argumentProblem } from '../../language/bind-arguments';
import { isRequired, type Builtin, type Parameter } from '../../language/catalogue/declaration';
import type { BuiltinCall } from '../compiler/code';
import { formatValue, type Radix } from '../values/format-value';
import type { Answer, Arguments } from '../targets/target';
import { typeOf, type Value } from '../values/value';

/** A built-in that is about to run. */
export interface PendingCall {
  readonly builtin: Builtin;
  readonly args: Arguments;
  readonly site: Site;
  readonly handleName: BuiltinCall['handleName'];
  /** Set when it goes on after calling a lab's function. */
  readonly resume: (() => Answer) | undefined;
}

export interface Failure {
  readonly kind: FailureKind;
  readonly message: string;
}

export interface FinishedCall {
  /** Kernel calls are counted from 1. */
  readonly number: number;
  readonly builtin: Builtin;
  readonly args: Arguments;
  readonly site: Site;
  readonly handleName: BuiltinCall['handleName'];
  /** Undefined while the built-in waits for a lab's function that it called. */
  readonly result: Value | undefined;
  /** Also one that `expect error` consumed. */
  readonly failure: Failure | undefined;
}

/** A call's arguments in the order of its parameters, from the values at `base` and above. */
export function checkedArguments({ builtin, binding }: BuiltinCall, stack: readonly Value[], base: number): Arguments {
  const args: (Value | undefined)[] = new Array<undefined>(binding.length);
  let position = 0;
  for (const { parameter, index, takesAnyInteger } of binding) {
    if (typeof index === 'number') {
      const value = stack[base + index] ?? 0;
      args[position++] = takesAnyInteger && typeof value === 'number' ? value : checked(builtin, parameter, value);
    } else {
      args[position++] = index ? checkedRest(builtin, parameter, stack, base, index) : parameter.default;
    }
  }
  return args;
}

function checkedRest(
  builtin: Builtin,
  parameter: Parameter,
  stack: readonly Value[],
  base: number,
  indexes: readonly number[],
): Value[] {
  return indexes.map((index) => checked(builtin, parameter, stack[base + index] ?? 0));
}

function checked(builtin: Builtin, parameter: Parameter, value: Value): Value {
  const { type } = parameter;
  const problem = argumentProblem(
    builtin.name,
    parameter,
    typeOf(value),
    typeof value === 'object' ? undefined : value,
  );
  if (problem) throw new InputError(problem);
  if (type === 'integer') return Number(value);
  return type === 'boolean' ? Boolean(value) : value;
}

export function argumentsByName({
  builtin,
  args,
}: Pick<PendingCall, 'builtin' | 'args'>): Record<string, Value | undefined> {
  return Object.fromEntries(builtin.parameters.map(({ name }, position) => [name, args[position]]));
}

/**
 * `dPartitionInit(0x105af0, 0x100, fit: "best")`: what was left at its default is left out.
 * A handle may be shown by its name.
 */
export function formatCall(
  {
    builtin,
    args,
    handleName: ownName,
  }: Pick<PendingCall, 'builtin' | 'args'> & Partial<Pick<PendingCall, 'handleName'>>,
  radix: Radix = 'hex',
  handleName?: string,
): string {
  const shown = builtin.parameters.flatMap((parameter, position) => {
    const value = args[position];
    if (value === undefined || value === parameter.default) return [];
    const constant = typeof value === 'number' ? parameter.constants?.[value] : undefined;
    // An address says which partition is meant, but a record's fields would only fill the line.
    const name =
      parameter.type === 'handle' ? (handleName ?? (typeof value === 'object' ? ownName : undefined)) : undefined;
    const text = name ?? constant ?? formatValue(value, parameter.count ? 'decimal' : radix, 60);
    if (parameter.rest) return [text.slice(1, -1)];
    return [isRequired(parameter) ? text : `${parameter.name}: ${text}`];
  });
  return `${builtin.name}(${shown.join(', ')})`;
}

/** 0 and 1, which say that a call failed or worked, stay as they are. */
export function formatResult({ result }: FinishedCall, radix: Radix = 'hex'): string {
  if (result === undefined) return '…';
  return formatValue(result, result === 0 || result === 1 ? 'decimal' : radix, 60);
}
