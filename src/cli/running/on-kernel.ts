/** `--kernel`: labs on a student's own kernel, for `run` and `test`. */
import type { Command } from 'commander';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Target } from '../../runtime/targets/target';
import { addSourceOption } from './on-source';

export interface KernelFlags {
  readonly kernel?: string;
  readonly againstEmulator?: true;
  readonly image?: string;
  readonly entry?: string;
  readonly qemu?: string;
}

const NEED_A_KERNEL = { againstEmulator: '--against-emulator', image: '--image', entry: '--entry', qemu: '--qemu' };

export function addKernelOptions(command: Command): Command {
  return addSourceOption(command)
    .option('--kernel <file.elf>', t("send the lab's calls to this kernel's own functions, in QEMU"))
    .option(
      '--against-emulator',
      t('with --source or --kernel: stop at the first call whose result differs on the emulator'),
    )
    .option('--image <file>', t('with --kernel: boot this disk image, and take only the symbols from the ELF'))
    .option('--entry <function>', t('boot until this function is reached, instead of using osStart and pMemInit'))
    .option('--qemu <path>', t('where qemu-system-i386 is, if not on PATH'));
}

/** The kernel that the flags name, booted; undefined if they name none. The caller closes it. */
export async function openKernel(
  flags: KernelFlags,
  inputKind = 'lab',
  hasSource = false,
): Promise<Target | undefined> {
  const { kernel } = flags;
  if (kernel === undefined) {
    const isIdle = (name: string) => flags[name as keyof KernelFlags] && !(hasSource && name === 'againstEmulator');
    const [, idle] = Object.entries(NEED_A_KERNEL).find(([name]) => isIdle(name)) ?? [];
    if (idle === NEED_A_KERNEL.againstEmulator)
      throw new InputError(t('--against-emulator needs --kernel or --source'));
    if (idle) throw new InputError(t('{0} needs --kernel, the ELF file of your kernel', idle));
    return undefined;
  }
  const { openTarget } = await import('../../backends/qemu/lab/open-target');
  return openTarget({ ...flags, kernel }, inputKind === 'lab');
}
