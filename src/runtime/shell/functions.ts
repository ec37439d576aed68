import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { checkedLab } from '../../language/analyse';
import { Op, type Program } from '../compiler/code';
import { compileLab } from '../compiler/compile';
import { findVariable } from '../values/variables';
import { shellCommandsSource } from './commands';
import { Closure, Scope } from '../values/value';

let compiled: { readonly text: string; readonly program: Program; readonly scope: Scope } | undefined;

/** The built-in shell commands are lab functions. Most runs use none, so they are compiled on first use. */
export function shellCommands(): NonNullable<typeof compiled> {
  if (compiled) return compiled;
  const text = shellCommandsSource();
  const program = compileLab(checkedLab(text).lab, 'shell');
  const scope = Scope.empty(program.main.layout, undefined);
  for (const { op, data } of program.main.instructions) {
    if (op === Op.MakeClosure) scope.values[scope.names.indexOf(data.name)] = new Closure(data, scope);
  }
  return (compiled = { text, program, scope });
}

export function shellFunction(name: string): Closure {
  const value = findVariable(shellCommands().scope, name)?.value;
  if (value instanceof Closure) return value;
  throw new InputError(t('{0} is not known here', name));
}
