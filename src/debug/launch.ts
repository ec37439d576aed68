import { Emulator } from '../runtime/targets/emulator';
import { checkedSettings } from '../runtime/scripts/options';
import type { Debuggee, Session } from './protocol/debuggee';
import { LabDebuggee } from './lab/lab-debuggee';
import { openProgram } from './lab/program';
import type { LaunchOptions } from './protocol/requests';

/** Starts what the options ask for. `cancel` fires when the session ends meanwhile. */
export async function launch(options: LaunchOptions, session: Session, cancel: AbortSignal): Promise<Debuggee> {
  const isReal = (options.kernel ?? options.image ?? options.stub) !== undefined;
  if (isReal && options.program === undefined) return (await import('./c')).watchKernel(options, session, cancel);
  const emulator = new Emulator(checkedSettings(options));
  const program = openProgram(options, emulator);
  const target = isReal ? await (await import('./c')).kernelTarget(options, program, session, cancel) : emulator;
  return new LabDebuggee(session, options, program, target);
}
