import { Emulator } from '../runtime/emulator';
import { checkedSettings } from '../runtime/scripts/options';
import type { Debuggee, Session } from './debuggee';
import { LabDebuggee } from './lab/lab-debuggee';
import { openProgram } from './lab/program';
import type { LaunchOptions } from './requests';

/** Starts what the options ask for. `cancel` fires when the session ends meanwhile. */
export async function launch(options: LaunchOptions, session: Session, cancel: AbortSignal): Promise<Debuggee> {
  const isReal = (options.kernel ?? options.image ?? options.stub) !== undefined;
  if (isReal && options.program === undefined) return (await import('./live')).watchKernel(options, session, cancel);
  const emulator = new Emulator(checkedSettings(options));
  const program = openProgram(options, emulator);
  const target = isReal ? await (await import('./live')).kernelTarget(options, program, session, cancel) : emulator;
  return new LabDebuggee(session, options, program, target);
}
