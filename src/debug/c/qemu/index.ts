import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { openKernel } from '../../../backends/qemu/lab/open-target';
import { SteeredCalls } from '../../../backends/qemu/watch/steered-calls';
import { LabPlan } from '../../../runtime/interpreter/plan';
import type { Target } from '../../../runtime/targets/target';
import type { SteerableCalls } from '../../../student-code/position';
import type { Debuggee, Session } from '../../protocol/debuggee';
import type { Program } from '../../lab/program';
import type { LaunchOptions } from '../../protocol/requests';
import { KernelDebuggee } from './kernel-debuggee';
import { WatchedKernel } from './watched-kernel';

/** A kernel that runs by itself: `kernel`, `image` or `stub` without a program. */
export async function watchKernel(options: LaunchOptions, session: Session, cancel: AbortSignal): Promise<Debuggee> {
  if (options.againstEmulator) throw new InputError(t('"againstEmulator" needs "program": the lab to run on both'));
  return new KernelDebuggee(await WatchedKernel.open(options, session, cancel));
}

/** The target for a lab that runs on `options.kernel`. */
export async function kernelTarget(
  options: LaunchOptions,
  program: Program,
  cancel: AbortSignal,
): Promise<{ target: Target; calls: SteerableCalls }> {
  const kernel = options.symbols ?? options.kernel;
  if (options.stub !== undefined)
    throw new InputError(t('a lab cannot run in an attach session; use a launch configuration with "kernel"'));
  if (kernel === undefined)
    throw new InputError(t('"symbols" is missing: give the ELF file that has the symbols of this kernel'));
  // Once it has booted, the session closes it, after reading its last state for the views.
  const booting = new AbortController();
  const giveUp = () => booting.abort(cancel.reason);
  cancel.addEventListener('abort', giveUp);
  try {
    const { target, guest } = await openKernel({ ...options, kernel }, program.plan instanceof LabPlan, booting.signal);
    return { target, calls: new SteeredCalls(guest) };
  } finally {
    cancel.removeEventListener('abort', giveUp);
  }
}
