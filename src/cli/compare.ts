import { Option, type Command } from 'commander';
import { t } from '../base/messages';
import type { CompareFlags } from './comparing/compare-input';
import { addSourceOption } from './running/on-source';
import { addPageOptions, addPartitionOptions, addTimeoutOption } from './support/options';

/** `--fit first --fit best` means `--fit first,best`. */
const gather = (item: string, items?: string): string => (items === undefined ? item : `${items},${item}`);

export function registerCompare(program: Command): void {
  const command = program
    .command('compare')
    .description(t('run one workload under every fit, or every policy'))
    .argument('<file>', t('the input; - is standard input'))
    .option('--fit <names>', t('the fits to compare, such as first,best (default: all)'), gather)
    .option('--policy <names>', t('the policies to compare, such as fifo,lru,opt (default: all)'), gather)
    .option(
      '--frames <counts>',
      t('numbers of frames, such as 3, 1-8 or 16,64 (default: 1-8; for an address trace, 4 to 256)'),
      gather,
    )
    .option('--json', t('give the result as one JSON object'))
    .addOption(new Option('--csv', t('give the table as CSV')).conflicts('json'));
  addTimeoutOption(addPageOptions(addPartitionOptions(addSourceOption(command)))).action(
    async (file: string, flags: CompareFlags) => {
      const { compareInput } = await import('./comparing/compare-input');
      await compareInput(file, flags);
    },
  );
}
