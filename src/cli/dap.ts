import type { Command } from 'commander';
import { t } from '../base/messages';
import { applyLanguage } from './support/language';

export function registerDap(program: Command): void {
  program
    .command('dap')
    .description(t('start the debug adapter (DAP) on standard input and output'))
    .action(async () => {
      const { Adapter } = await import('../debug/protocol/adapter');
      const adapter = new Adapter(applyLanguage);
      for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => adapter.shutdown());
      process.stdin.on('end', () => adapter.shutdown());
      adapter.start(process.stdin, process.stdout);
    });
}
