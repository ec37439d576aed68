/** Commander's help and error messages, in the user's language. */
import type { Command, CommanderError } from 'commander';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { stderr, stdout } from './output';

/** Call it before adding subcommands, which inherit all this. */
export function configureUsage(program: Command): Command {
  const titles: Readonly<Record<string, string>> = {
    'Usage:': t('Usage:'),
    'Arguments:': t('Arguments:'),
    'Options:': t('Options:'),
    'Global Options:': t('Global Options:'),
    'Commands:': t('Commands:'),
  };
  return program
    .exitOverride()
    .helpOption('-h, --help', t('show this help'))
    .helpCommand('help [command]', t('show the help of a command'))
    .configureHelp({ showGlobalOptions: true, styleTitle: (title) => titles[title] ?? title })
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: () => undefined,
    });
}

export function usageError({ code, message }: CommanderError): InputError {
  const [first = '', second = ''] = [...message.matchAll(/'([^']*)'/g)].map((match) => match[1]);
  const near = /\(Did you mean (?:one of )?(.*)\?\)/.exec(message)?.[1];
  const complaints: Readonly<Record<string, string>> = {
    'commander.help': t('a command is needed'),
    'commander.unknownCommand': t('there is no command "{0}"', first),
    'commander.unknownOption': t('there is no option "{0}"', first),
    'commander.missingArgument': t('the argument <{0}> is missing', first),
    'commander.optionMissingArgument': t('the option {0} needs a value', first),
    'commander.missingMandatoryOptionValue': t('the option {0} is needed', first),
    'commander.conflictingOption': t('{0} and {1} cannot be used together', first, second),
    'commander.excessArguments': t('too many arguments (put a path with spaces in quotes)'),
  };
  const complaint = complaints[code] ?? message.replace(/^error: /, '');
  return new InputError(
    near ? t('{0}; did you mean {1}?', complaint, near) : t('{0}; see memory-lab --help', complaint),
  );
}
