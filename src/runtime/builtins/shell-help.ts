/** What the shell's `cmd` and `help` print. */
import { t } from '../../base/messages';
import type { CommandState } from '../../inspect/snapshot';
import { SECTIONS } from '../../language/catalogue';
import { isRequired, type Builtin, type Parameter } from '../../language/catalogue/declaration';

export function commandList(commands: readonly CommandState[]): string[] {
  return columns(commands.map(({ name, description }) => [name, description]));
}

export function generalHelp(): string[] {
  return [
    t('Any statement of a lab can be typed here too. help NAME explains a command or one of these built-ins:'),
    ...SECTIONS.map(({ title, builtins }) => `  ${title()}: ${Object.keys(builtins).join(', ')}`),
  ];
}

export function builtinHelp(builtin: Builtin): string[] {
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
