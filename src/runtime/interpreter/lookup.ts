/** Variables found by name, for code that was typed at the console or in a watch. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { BUILTINS } from '../../language/catalogue';
import { nearest } from '../../language/suggest';
import { findVariable, visibleVariables, type Variable } from '../values/variables';
import type { Scope, Value } from '../values/value';

export class UnknownName extends InputError {
  constructor(
    readonly unknown: string,
    near: string | undefined,
  ) {
    super(near ? t('{0} is not known here; did you mean {1}?', unknown, near) : t('{0} is not known here', unknown));
  }
}

export function variableByName(name: string, scope: Scope, consoleScope: Scope): Variable {
  const variable = findVariable(scope, name) ?? findVariable(consoleScope, name);
  if (variable) return variable;
  throw new UnknownName(name, nearest(name, [...visibleNames(scope, consoleScope), ...BUILTINS.keys()]));
}

/** A `let` at the console sets the lab's variable of that name if there is one, so a name never means two things. */
export function declareByName(name: string, value: Value, scope: Scope, consoleScope: Scope): void {
  const variable = findVariable(scope, name) ?? findVariable(consoleScope, name);
  if (variable) variable.scope.values[variable.slot] = value;
  else consoleScope.add(name, value);
}

export function visibleNames(scope: Scope | undefined, consoleScope: Scope): string[] {
  return [...visibleVariables(scope), ...visibleVariables(consoleScope)].map(({ name }) => name);
}
