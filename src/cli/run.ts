import type { Command } from 'commander';
import { t } from '../base/messages';
import { addKernelOptions } from './running/on-kernel';
import type { runInput } from './running/run-input';
import { addInputOptions } from './support/options';

/** The caller loads `run`. The bundle that has only `run` loads it at once, and the full bundle loads it on use. */
export function registerRun(program: Command, run: typeof runInput): void {
  const command = program
    .command('run')
    .description(t('run a lab, a trace or a file of m/f commands'))
    .argument('<file>', t('the input; - is standard input'))
    .option('--explain', t('explain each decision that the allocators make'))
    .option('--preview', t('show how the file would be read, and other likely ways to read it; do not run it'))
    .option('--json', t('give the result as one JSON object'));
  addKernelOptions(addInputOptions(command)).action(run);
}
