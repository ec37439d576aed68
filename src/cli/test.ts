import type { Command } from 'commander';
import { t } from '../base/messages';
import { addKernelOptions } from './running/on-kernel';
import { addTimeoutOption } from './support/options';
import type { TestFlags } from './testing/test-labs';

export function registerTest(program: Command): void {
  const command = program
    .command('test')
    .description(t('run the tests of labs'))
    .argument('[path...]', t('labs, or folders to search for labs (default: the current folder); - is standard input'))
    .option('--name <name>', t('run only the test with this name; may be repeated'), (name, names?: string[]) => [
      ...(names ?? []),
      name,
    ])
    .option('--stdin-name <name>', t('the name to show for a lab that is read from standard input'))
    .option('--junit <file>', t('also write the results as JUnit XML'))
    .option('--json', t('give the result as one JSON object'));
  addKernelOptions(addTimeoutOption(command)).action(async (paths: string[], flags: TestFlags) => {
    const { testLabs } = await import('./testing/test-labs');
    await testLabs(paths, flags);
  });
}
