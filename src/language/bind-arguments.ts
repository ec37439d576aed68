/**
 * Matches a call's arguments to parameters, and describes what is wrong. The checker and the interpreter share this.
 */
import { hex } from '../base/format';
import { t } from '../base/messages';
import { isRequired, type Parameter, type ParameterType } from './catalogue/declaration';
import { policyNamed, suggestPolicy } from './policy-names';
import { nearest } from './suggest';

type Slot = Pick<Parameter, 'name' | 'default' | 'optional' | 'rest'>;

export type ValueType = 'integer' | 'string' | 'boolean' | 'list' | 'function' | 'record';

export interface BindingProblem {
  readonly message: string;
  /** The index of the argument at fault; undefined when one is missing. */
  readonly argument?: number;
  /** The parameter that a misspelt name probably means. */
  readonly suggestion?: string;
}

export type Binding =
  /** For each parameter: its argument's index, undefined if left out, or the indexes of a rest parameter's. */
  | { readonly indexes: readonly (number | readonly number[] | undefined)[]; readonly problem?: undefined }
  | { readonly problem: BindingProblem };

/** `argumentNames` has an entry for each argument: its name, or undefined for a positional one. */
export function bindArguments(
  calleeName: string,
  parameters: readonly Slot[],
  argumentNames: readonly (string | undefined)[],
): Binding {
  const rest: number[] = [];
  const indexes = parameters.map((parameter): number | number[] | undefined => (parameter.rest ? rest : undefined));
  const fixed = parameters.at(-1)?.rest ? parameters.length - 1 : parameters.length;
  let named = false;

  for (const [argument, name] of argumentNames.entries()) {
    const refuse = (message: string, suggestion?: string) => ({ problem: { message, argument, suggestion } });
    if (name === undefined) {
      if (named) return refuse(t('an argument without a name cannot follow a named one'));
      if (argument < fixed) indexes[argument] = argument;
      else if (fixed < parameters.length) rest.push(argument);
      else return refuse(t('there are too many arguments for {0}', signature(calleeName, parameters)));
      continue;
    }
    named = true;
    const position = parameters.findIndex((parameter) => parameter.name === name && !parameter.rest);
    if (position < 0) {
      const suggestion = nearest(
        name,
        parameters.slice(0, fixed).map((parameter) => parameter.name),
      );
      return suggestion
        ? refuse(t("{0} has no parameter '{1}'; did you mean '{2}'?", calleeName, name, suggestion), suggestion)
        : refuse(t("{0} has no parameter '{1}'", signature(calleeName, parameters), name));
    }
    if (indexes[position] !== undefined) return refuse(t("the argument '{0}' is given twice", name));
    indexes[position] = argument;
  }

  const missing = parameters.find((parameter, position) => indexes[position] === undefined && isRequired(parameter));
  if (!missing) return { indexes };
  return {
    problem: { message: t("the argument '{0}' of {1} is missing", missing.name, signature(calleeName, parameters)) },
  };
}

/** `size`, `fit: "first"`, `base?` or `...values`. */
export function parameterLabel(parameter: Slot): string {
  if (parameter.rest) return `...${parameter.name}`;
  if (parameter.default === undefined) return parameter.optional ? `${parameter.name}?` : parameter.name;
  const large = typeof parameter.default === 'number' && parameter.default >= 0x1000;
  return `${parameter.name}: ${large ? hex(parameter.default) : JSON.stringify(parameter.default)}`;
}

export function signature(calleeName: string, parameters: readonly Slot[]): string {
  return `${calleeName}(${parameters.map(parameterLabel).join(', ')})`;
}

const ACCEPTED: Readonly<Record<Exclude<ParameterType, 'any'>, readonly ValueType[]>> = {
  integer: ['integer', 'boolean'],
  string: ['string'],
  boolean: ['boolean', 'integer'],
  list: ['list'],
  function: ['function'],
  handle: ['integer', 'record'],
};

/** What is wrong with giving this to a built-in's parameter, if anything. Without `value` only the type is judged. */
export function argumentProblem(
  builtinName: string,
  parameter: Parameter,
  type: ValueType,
  value?: number | string | boolean,
): string | undefined {
  const { name, choices } = parameter;
  const fits = parameter.type === 'any' || ACCEPTED[parameter.type].includes(type);
  if (choices && value !== undefined) {
    if (fits && choices.includes(typeof value === 'boolean' ? Number(value) : value)) return undefined;
    if (parameter.namesPolicy && typeof value === 'string' && policyNamed(value, stringChoices(parameter)))
      return undefined;
    const allowed = choices.map((choice) => JSON.stringify(choice)).join(', ');
    const given = JSON.stringify(typeof value === 'string' ? value.slice(0, 60) : value);
    const meant = typeof value === 'string' ? nearestChoice(parameter, value) : undefined;
    return meant === undefined
      ? t("the argument '{0}' of {1} must be one of {2}, not {3}", name, builtinName, allowed, given)
      : t(
          "the argument '{0}' of {1} must be one of {2}, not {3}; did you mean {4}?",
          name,
          builtinName,
          allowed,
          given,
          meant,
        );
  }
  const neitherTruth = parameter.type === 'boolean' && typeof value === 'number' && value !== 0 && value !== 1;
  if (fits && !neitherTruth) return undefined;
  return t(
    "the argument '{0}' of {1} must be {2}, not {3}",
    name,
    builtinName,
    typeName(parameter.type),
    typeName(type),
  );
}

/** The allowed string that `text` probably means, in quotes. "best-fit" means "best". */
export function nearestChoice(parameter: Parameter, text: string): string | undefined {
  const choices = stringChoices(parameter);
  const meant = parameter.namesPolicy
    ? suggestPolicy(text, choices)
    : (nearest(text, choices) ?? choices.find((choice) => text.toLowerCase().startsWith(choice)));
  return meant === undefined ? undefined : JSON.stringify(meant);
}

function stringChoices({ choices = [] }: Parameter): string[] {
  return choices.filter((choice) => typeof choice === 'string');
}

/** "an integer", "a list": for use inside a message. */
export function typeName(type: ParameterType | ValueType): string {
  switch (type) {
    case 'integer':
      return t('an integer');
    case 'string':
      return t('a string');
    case 'boolean':
      return t('true or false');
    case 'list':
      return t('a list');
    case 'function':
      return t('a function');
    case 'record':
      return t('a record');
    case 'handle':
      return t("an allocator's handle");
    case 'any':
      return t('any value');
  }
}
