/** `--source`: labs and traces on a student's own C, for `run`, `test`, `compare` and `report`. */
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { isSourceFile, workloadPath } from '../../model/source-files';
import type { InputSource } from '../../runtime/scripts/input';
import { sourcesFor } from '../../runtime/scripts/sources';
import type { Emulator } from '../../runtime/targets/emulator';
import { shownPath } from '../support/paths';
import { printWarning } from '../support/remarks';

export interface SourceFlags {
  readonly source?: readonly string[];
  readonly againstEmulator?: true;
  readonly kernel?: string;
  readonly fit?: unknown;
}

export interface OnSource {
  readonly target: Emulator;
  /** For a C file, this is its workload. */
  readonly input: InputSource;
}

export function addSourceOption(command: Command): Command {
  const help = t('send the calls to the functions of this C file; no compiler is needed; may be repeated');
  return command.option('--source <file.c>', help, (path, paths?: string[]) => [...(paths ?? []), path]);
}

/** Compiles the C that `input` is to run on, and prints the compiler's warnings. Undefined if there is none. */
export async function openOnSource(input: InputSource, flags: SourceFlags): Promise<OnSource | undefined> {
  const path = 'path' in input ? input.path : undefined;
  if (flags.kernel !== undefined) {
    if (flags.source) throw new InputError(t('give --source or --kernel, not both'));
    return undefined;
  }
  const sources = sourcesFor(path, flags.source);
  if (sources.length === 0) return undefined;
  const { openSource, workloadOf } = await import('../../backends/wasm/lab/open-source');
  const target = await openSource(sources, { againstEmulator: flags.againstEmulator, fit: flags.fit });
  for (const problem of target.machine.file.problems) printWarning(shownPath(problem.file), problem.message, problem);
  if (path === undefined || !isSourceFile(path)) return { target, input };
  const name = workloadPath(path);
  return {
    target,
    input: existsSync(name) ? { path: name } : { name, bytes: Buffer.from(workloadOf(target, basename(path))) },
  };
}
