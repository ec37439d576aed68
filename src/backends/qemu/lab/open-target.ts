import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Target } from '../../../runtime/targets/target';
import type { Guest } from '../guest/guest';
import { KernelFile } from '../kernel-file';
import { usualEntry } from '../../../student-code/functions';
import { ComparedTarget } from './compared-target';
import { KernelTarget } from './kernel-target';
import { LabMachine } from './lab-machine';

interface TargetOptions {
  /** The ELF. With `image`, it only supplies the symbols. */
  readonly kernel: string;
  readonly image?: string;
  readonly entry?: string;
  readonly qemu?: string;
  readonly againstEmulator?: boolean;
}

const EMULATOR_OPTIONS = ['fit', 'frames', 'policy', 'explain'];

/** Boots a kernel for labs to run on. `close` ends QEMU, and so does `signal`. */
export async function openTarget(options: TargetOptions, isLab: boolean, signal?: AbortSignal): Promise<Target> {
  return (await openKernel(options, isLab, signal)).target;
}

/** `openTarget`, with the machine under the target. */
export async function openKernel(
  options: TargetOptions,
  isLab: boolean,
  signal?: AbortSignal,
): Promise<{ target: Target; guest: Guest }> {
  if (!isLab)
    throw new InputError(t('only a lab can run on a real kernel; traces and m/f commands run on the emulator'));
  const [idle] = Object.entries(options).find(([name, value]) => EMULATOR_OPTIONS.includes(name) && value) ?? [];
  if (idle)
    throw new InputError(
      t("the option {0} works only on the emulator; on a real kernel, the kernel's code decides this", idle),
    );
  const { image, qemu } = options;
  const kernel = KernelFile.open(options.kernel);
  const entry = options.entry ?? usualEntry(kernel);
  const machine = await LabMachine.boot({ kernel, image, qemu, entry, signal });
  return {
    target: options.againstEmulator ? new ComparedTarget(machine) : new KernelTarget(machine),
    guest: machine.guest,
  };
}
