import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { t } from '../base/messages';
import { registerCheck } from './check';
import { registerCompare } from './compare';
import { registerDap } from './dap';
import { registerLsp } from './lsp';
import { registerReport } from './report';
import { registerRun } from './run';
import { registerShell } from './shell';
import { giveUp } from './support/errors';
import { applyLanguage, chosenLanguage } from './support/language';
import { flush } from './support/output';
import { configureUsage, usageError } from './support/usage';
import { registerTest } from './test';

const SUBCOMMANDS = [
  registerRun,
  registerTest,
  registerShell,
  registerCompare,
  registerReport,
  registerCheck,
  registerDap,
  registerLsp,
];

const args = process.argv.slice(2);
const options = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;

async function main(): Promise<void> {
  applyLanguage(chosenLanguage(options));
  const program = configureUsage(new Command('memory-lab'))
    .description(t("Runs labs and traces on an emulated operating system's memory manager."))
    .version(version, '-V, --version', t('show the version'))
    .option('--lang <language>', t('en or zh-cn (by default, the locale)'));
  for (const register of SUBCOMMANDS) register(program);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    // Commander ends --help and --version by throwing too.
    if (error.exitCode !== 0) throw usageError(error);
  }
  flush();
}

function fail(error: unknown): void {
  try {
    giveUp(error, options.includes('--json'));
    flush();
  } finally {
    process.exit();
  }
}

process.on('uncaughtException', (error: NodeJS.ErrnoException) =>
  error.code === 'EPIPE' ? process.exit() : fail(error),
);
process.on('exit', flush);
main().catch(fail);
