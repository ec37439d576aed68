import type { Command } from 'commander';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { InputKind } from '../../runtime/scripts/input';
import type { Settings } from '../../runtime/scripts/options';

/** What `addInputOptions` gives an action, as typed. `openInput` checks them. */
export type InputFlags = { readonly [Name in keyof Settings | 'timeout']?: string };

const DEFAULT_TIMEOUT = 60;

const OPTIONS_OF: Readonly<Record<InputKind, readonly (keyof Settings)[]>> = {
  lab: ['fit', 'frames', 'policy'],
  commands: ['size', 'base', 'fit', 'rover', 'overlap'],
  'malloc-trace': ['size', 'fit'],
  'reference-string': ['frames', 'policy'],
  'address-trace': ['frames', 'policy', 'pageSize'],
};

/** The options of every command that runs an input. */
export function addInputOptions(command: Command): Command {
  addPartitionOptions(addFitOption(command))
    .option('--frames <count>', t('page frames for a page trace (3)'))
    .option('--policy <name>', t('fifo, lru, mru, random, opt, clock, enhanced-clock, aging or lfu (lru)'))
    .option('--page-size <bytes>', t('the page size for an address trace (4096)'));
  return addTimeoutOption(command);
}

export function addFitOption(command: Command): Command {
  return command.option(
    '--fit <name>',
    t('first, next, best or worst (next for m/f commands, first for a malloc trace)'),
  );
}

export function addPartitionOptions(command: Command): Command {
  return command
    .option('--size <bytes>', t('the size of the partition (1000 for m/f commands, 128M for a malloc trace)'))
    .option('--base <address>', t('the first address for m/f commands (0)'))
    .option('--rover <rule>', t('stay or freed: where a free leaves the rover (stay)'))
    .option('--overlap <rule>', t('error or merge: what freeing free space does (error)'));
}

export function addTimeoutOption(command: Command): Command {
  return command.option('--timeout <seconds>', t('end a run that takes longer; 0 for no limit (60)'));
}

/** The seconds that `--timeout` allows; 0 for no limit. */
export function timeoutSeconds({ timeout }: { readonly timeout?: string }): number {
  if (timeout === undefined) return DEFAULT_TIMEOUT;
  const text = timeout.normalize('NFKC').trim();
  if (/^(\d+\.?\d*|\.\d+)s?$/.test(text)) return parseFloat(text);
  throw new InputError(t('--timeout needs a number of seconds, or 0 for no limit, not "{0}"', timeout));
}

/** A warning for each option that was given but means nothing to this kind of input. */
export function idleOptions(flags: InputFlags, kind: InputKind): string[] {
  return [...new Set(Object.values(OPTIONS_OF).flat())]
    .filter((name) => flags[name] !== undefined && !OPTIONS_OF[kind].includes(name))
    .map((name) =>
      t('{0} has no effect on this kind of input ({1})', `--${name.replace('pageSize', 'page-size')}`, kind),
    );
}
