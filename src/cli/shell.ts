import type { Command } from 'commander';
import { t } from '../base/messages';
import { addFitOption, addPartitionOptions, addTimeoutOption, type InputFlags } from './support/options';

export function registerShell(program: Command): void {
  const command = program
    .command('shell')
    .description(t("type at the emulated OS's prompt"))
    .option('--coremap', t('read m and f commands instead of statements'))
    .option('--explain', t('explain each decision that the allocators make'));
  addTimeoutOption(addPartitionOptions(addFitOption(command))).action(
    async (flags: InputFlags & { coremap?: true; explain?: true }) => {
      if (flags.coremap) await (await import('./prompt/coremap-shell')).coremapShell(flags);
      else await (await import('./prompt/lab-shell')).labShell(flags);
    },
  );
}
