import { InputError } from '../base/input-error';
import { t } from '../base/messages';
import { Emulator } from '../runtime/targets/emulator';
import { checkedSettings } from '../runtime/scripts/options';
import { sourcesFor } from '../runtime/scripts/sources';
import type { Debuggee, Session } from './protocol/debuggee';
import { LabDebuggee } from './lab/lab-debuggee';
import { openProgram } from './lab/program';
import { localPath } from './protocol/paths';
import type { LaunchOptions } from './protocol/requests';

/** Starts what the options ask for. `cancel` fires when the session ends meanwhile. */
export async function launch(options: LaunchOptions, session: Session, cancel: AbortSignal): Promise<Debuggee> {
  const isReal = (options.kernel ?? options.image ?? options.stub) !== undefined;
  if (isReal && options.program === undefined) return (await import('./c/qemu')).watchKernel(options, session, cancel);
  if (isReal && options.source !== undefined) throw new InputError(t('give "source" or "kernel", not both'));
  const sources = isReal
    ? []
    : sourcesFor(localPath(options.program ?? ''), checkedSources(options.source), options.text);
  if (sources.length > 0) return (await import('./launch-source')).launchSource(sources, options, session, cancel);
  const emulator = new Emulator(checkedSettings(options));
  const program = openProgram(options, emulator);
  if (!isReal) return new LabDebuggee(session, options, program, emulator);
  const { target, calls } = await (await import('./c/qemu')).kernelTarget(options, program, cancel);
  return new LabDebuggee(session, options, program, target, calls.file, calls);
}

function checkedSources(source: unknown): string[] {
  const listed: unknown[] = [source ?? []].flat();
  if (listed.every((each) => typeof each === 'string')) return listed.map((each) => localPath(each) ?? each);
  throw new InputError(t('"source" must be the path of a C file, or a list of such paths'));
}
