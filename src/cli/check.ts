import { type Command, Option } from 'commander';
import { t } from '../base/messages';
import type { CheckFlags } from './kernel-check/check-all';

export function registerCheck(program: Command): void {
  program
    .command('check')
    .description(t('look for bugs in your own allocator: a C file, or a kernel in QEMU'))
    .argument('[file...]', t('C files, kernels, or folders to search for .elf files'))
    .option('--source [folder...]', t('search folders for C files that define an allocator'))
    .option('-o, --output <folder>', t('save a lab that reproduces each bug'))
    .option('--json', t('print the results as one JSON object'))
    .option('--junit <file>', t('write the results as JUnit XML'))
    .option('--only <labs>', t('check only these labs, such as partitions'))
    .option('--seed <number>', t('choose other random sequences of calls (default: 1)'))
    .option('--timeout <seconds>', t('the time limit for each kernel; 0 for no limit (default: 25)'))
    .option('--entry <function>', t('boot until this function is reached, instead of using osStart and pMemInit'))
    .option('--image <file>', t('boot from this disk image, such as hd.img'))
    .option('--qemu <path>', t('where qemu-system-i386 is, if not on PATH'))
    .addOption(new Option('--progress').hideHelp())
    .addOption(new Option('--serve').hideHelp())
    .action(async (paths: string[], flags: CheckFlags) => {
      const { checkAll } = await import('./kernel-check/check-all');
      await checkAll(paths, flags);
    });
}
