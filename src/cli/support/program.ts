import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json';
import { t } from '../../base/messages';
import { giveUp } from './errors';
import { applyLanguage, chosenLanguage } from './language';
import { flush } from './output';
import { configureUsage, usageError } from './usage';

type Register = (program: Command) => void;

const args = process.argv.slice(2);
const options = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;

async function parse(subcommands: readonly Register[]): Promise<void> {
  applyLanguage(chosenLanguage(options));
  const program = configureUsage(new Command('memory-lab'))
    .description(t("Runs labs and traces on an emulated operating system's memory manager."))
    .version(version, '-V, --version', t('show the version'))
    .option('--lang <language>', t("en or zh-cn (default: the system's language)"));
  for (const register of subcommands) register(program);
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

/** Runs the process's command line. Whatever goes wrong ends in one line and an exit code. */
export function runProgram(subcommands: readonly Register[]): void {
  process.on('uncaughtException', (error: NodeJS.ErrnoException) =>
    error.code === 'EPIPE' ? process.exit() : fail(error),
  );
  process.on('exit', flush);
  parse(subcommands).catch(fail);
}
