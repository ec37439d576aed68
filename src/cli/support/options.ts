import type { Command } from 'commander';
import { flagOf } from '../../base/flags';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { POLICY_NAMES } from '../../base/policies';
import type { InputKind } from '../../runtime/scripts/input';
import type { Settings } from '../../runtime/scripts/options';

/** What `addInputOptions` gives an action, as typed. `openInput` checks them. */
export type InputFlags = { readonly [Name in keyof Settings]?: string | boolean } & { readonly timeout?: string };

const DEFAULT_TIMEOUT = 60;

const COREMAP_OPTIONS = [
  'size',
  'base',
  'fit',
  'rover',
  'split',
  'merge',
  'order',
  'align',
  'minBlock',
  'partitions',
] as const;
const PAGE_OPTIONS = ['frames', 'policy', 'useOnLoad', 'columns', 'radix', 'tlb', 'tlbPolicy'] as const;

const OPTIONS_OF: Readonly<Record<InputKind, readonly (keyof Settings)[]>> = {
  lab: ['fit', 'frames', 'policy'],
  commands: [...COREMAP_OPTIONS, 'overlap'],
  requests: COREMAP_OPTIONS,
  'malloc-trace': ['size', 'fit'],
  'reference-string': PAGE_OPTIONS,
  'address-trace': [...PAGE_OPTIONS, 'pageSize'],
};

/** The options of every command that runs an input. */
export function addInputOptions(command: Command): Command {
  addPartitionOptions(addFitOption(command))
    .option('--frames <count>', t('the number of frames for a page trace (default: 3)'))
    .option('--policy <name>', `${POLICY_NAMES.join(', ')} (lru)`);
  addPageOptions(command)
    .option('--tlb <entries>', t('give a page trace a TLB, and count its hits'))
    .option('--tlb-policy <name>', t('which entry a full TLB replaces (default: lru)'));
  return addTimeoutOption(command);
}

export function addPageOptions(command: Command): Command {
  return command
    .option(
      '--page-size <bytes>',
      t('the page size; if it is given, plain numbers are read as addresses (default: 4096)'),
    )
    .option('--columns <names>', t('what the columns of a page trace mean, such as process,address,access'))
    .option('--radix <base>', t('2, 8, 10 or 16: the base of the numbers in a page trace'))
    .option('--no-use-on-load', t('loading a page leaves its use bit clear'));
}

export function addFitOption(command: Command): Command {
  return command.option(
    '--fit <name>',
    t('first, next, best or worst (default: next for m/f commands, otherwise first)'),
  );
}

export function addPartitionOptions(command: Command): Command {
  return command
    .option('--size <bytes>', t('the size of the memory (default: 128M for a malloc trace, otherwise 1000)'))
    .option('--base <address>', t('the first address for m/f commands and requests (default: 0)'))
    .option('--rover <rule>', t('stay or freed: where the rover is after a free (default: stay)'))
    .option('--overlap <rule>', t('error or merge: what happens when free space is freed again (default: error)'))
    .option('--partitions <sizes>', t('the sizes of the holes at the start, in address order, such as 100,500,200'))
    .option('--no-split', t('fixed partitions: a request takes a whole hole'))
    .option('--no-merge', t('a freed range does not join the holes that it touches'))
    .option(
      '--order <rule>',
      t('address, front, back, size-up or size-down: the order of the free list (default: address)'),
    )
    .option('--align <bytes>', t('round each request up to a multiple of this (default: 1)'))
    .option('--min-block <bytes>', t('the smallest size that a request takes (default: 1)'));
}

export function addTimeoutOption(command: Command): Command {
  return command.option('--timeout <seconds>', t('stop the run after this many seconds; 0 for no limit (default: 60)'));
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
  // A `--no-` option that was not given is true.
  const given = [...new Set(Object.values(OPTIONS_OF).flat())].filter((name) => (flags[name] ?? true) !== true);
  const warnings = given
    .filter((name) => !OPTIONS_OF[kind].includes(name))
    .map((name) => t('{0} has no effect on this kind of input ({1})', flagOf(name, flags[name]), kind));
  const lacksTlb = flags.tlbPolicy !== undefined && flags.tlb === undefined && OPTIONS_OF[kind].includes('tlb');
  return lacksTlb ? [...warnings, t('--tlb-policy has no effect without --tlb')] : warnings;
}
