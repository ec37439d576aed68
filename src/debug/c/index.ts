import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { openTarget } from '../../backends/qemu/lab/open-target';
import { LabPlan } from '../../runtime/interpreter/plan';
import type { Target } from '../../runtime/targets/target';
import type { Debuggee, Session } from '../protocol/debuggee';
import type { Program } from '../lab/program';
import type { LaunchOptions } from '../protocol/requests';
import { KernelDebuggee } from './qemu/kernel-debuggee';
import { WatchedKernel } from './qemu/watched-kernel';

/** A kernel that runs by itself: `kernel`, `image` or `stub` without a program. */
export async function watchKernel(options: LaunchOptions, session: Session, cancel: AbortSignal): Promise<Debuggee> {
  if (options.againstEmulator) throw new InputError(t('"againstEmulator" needs "program": the lab to run on both'));
  return new KernelDebuggee(await WatchedKernel.open(options, session, cancel));
}

/** The target for a lab that runs on `options.kernel`. */
export async function kernelTarget(
  options: LaunchOptions,
  program: Program,
  _session: Session,
  cancel: AbortSignal,
): Promise<Target> {
  const kernel = options.symbols ?? options.kernel;
  if (options.stub !== undefined)
    throw new InputError(t('a lab cannot run on a kernel that is attached to; launch it with "kernel"'));
  if (kernel === undefined)
    throw new InputError(t('"symbols" is missing: give the ELF file that has the symbols of this kernel'));
  // Once it has booted, the session closes it, after a last look for the views.
  const booting = new AbortController();
  const giveUp = () => booting.abort(cancel.reason);
  cancel.addEventListener('abort', giveUp);
  try {
    return await openTarget({ ...options, kernel }, program.plan instanceof LabPlan, booting.signal);
  } finally {
    cancel.removeEventListener('abort', giveUp);
  }
}
