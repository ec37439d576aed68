import { InputError } from '../../base/input-error';
import type { Target } from '../../runtime/target';
import type { Debuggee, Session } from '../debuggee';
import type { Program } from '../lab/program';
import type { LaunchOptions } from '../requests';

/** A kernel that runs by itself: `kernel`, `image` or `stub` without a program. */
export const watchKernel: (options: LaunchOptions, session: Session, cancel: AbortSignal) => Promise<Debuggee> = () =>
  Promise.reject(new InputError('not built yet'));

/** The target for a lab that runs on `options.kernel`. */
export const kernelTarget: (
  options: LaunchOptions,
  program: Program,
  session: Session,
  cancel: AbortSignal,
) => Promise<Target> = () => Promise.reject(new InputError('not built yet'));
