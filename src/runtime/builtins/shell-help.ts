/** What the shell's `cmd` and `help` print. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { CommandState } from '../../model/snapshot';
import { BUILTINS, SECTIONS } from '../../language/catalogue';
import { isRequired, type Builtin, type Parameter } from '../../language/catalogue/declaration';
import { nearest } from '../../language/suggest';

export function commandList(commands: readonly CommandState[]): string[] {
  return columns(commands.map(({ name, description }) => [name, description]));
}

export function help(commands: readonly CommandState[], topic: string | undefined): string[] {
  if (topic === undefined) return [...commandList(commands), ...(commands.length > 0 ? [''] : []), ...generalHelp()];
  const command = commands.find(({ name }) => name === topic);
  if (command) return commandList([command]);
  const builtin = BUILTINS.get(topic);
  if (builtin) return builtinHelp(builtin);
  const known = [...commands.map(({ name }) => name), ...BUILTINS.keys()];
  throw unknown(t('there is no command or built-in {0}', topic), topic, known);
}

export function unknown(message: string, name: string, known: readonly string[]): InputError {
  const near = nearest(name, known);
  return new InputError(near === undefined ? message : t('{0} (did you mean {1}?)', message, near));
}

function generalHelp(): string[] {
  return [
    t('Any statement of a lab can be typed here too. help NAME explains a command or one of these built-ins:'),
    ...SECTIONS.map(({ title, builtins }) => `  ${title()}: ${Object.keys(builtins).join(', ')}`),
  ];
}

function builtinHelp(builtin: Builtin): string[] {
  const { name, parameters, fields, example } = builtin;
  return [
    `${name}(${parameters.map(parameterInCall).join(', ')})`,
    builtin.help(),
    ...columns(parameters.map((parameter) => [`  ${parameter.name}`, parameterHelp(parameter)])),
    ...(fields ? [t('Fields of the result: {0}', fields.join(', '))] : []),
    t('Example: {0}', example),
  ];
}

function parameterInCall(parameter: Parameter): string {
  if (parameter.rest) return `${parameter.name}...`;
  if (isRequired(parameter)) return parameter.name;
  return `${parameter.name}:${parameter.default === undefined ? '' : ` ${JSON.stringify(parameter.default)}`}`;
}

function parameterHelp({ help, choices }: Parameter): string {
  return choices ? `${help()} (${choices.map((choice) => JSON.stringify(choice)).join(', ')})` : help();
}

function columns(rows: readonly (readonly [string, string])[]): string[] {
  const width = rows.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return rows.map(([name, text]) => `${name.padEnd(width)}  ${text}`.trimEnd());
}
