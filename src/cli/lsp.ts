import { Option, type Command } from 'commander';
import { t } from '../base/messages';
import { applyLanguage } from './support/language';

export function registerLsp(program: Command): void {
  program
    .command('lsp')
    .description(t('start the language server on standard input and output'))
    // Editors always pass these.
    .addOption(new Option('--stdio').hideHelp())
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(async (_options: unknown, command: Command) => {
      const { lang } = command.optsWithGlobals<{ lang?: string }>();
      const { serve } = await import('../language-server/server');
      serve((locale) => applyLanguage(lang ?? locale));
    });
}
