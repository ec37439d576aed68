import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { ElfSymbol } from '../../../debug-info/elf';
import type { KernelFile } from '../kernel-file';
import { describeSite } from '../../../student-code/code-file';
import { plainName } from '../../../debug-info/plain-name';
import type { Stop } from '../gdb/stub';
import type { Qemu } from '../process/qemu';
import { requireSameCode } from './same-code';
import { stopWithin } from './whereabouts';

const BOOT_MS = 10_000;
const USUAL_BOOT_MS = 2000;
const KEY_MS = 50;

/** Many kernels wait for a key on COM1 before they go on, so Enter is pressed until `work` is done. */
export async function pressingKeys<T>(qemu: Qemu, work: Promise<T>): Promise<T> {
  const timer = setInterval(() => qemu.type('\r'), KEY_MS);
  try {
    return await work;
  } finally {
    clearInterval(timer);
  }
}

/** Lets the kernel run. The stop's reason is `trap` if it came to `symbol` in time. */
export async function runTo(qemu: Qemu, symbol: ElfSymbol, ms: number): Promise<Stop> {
  const { stub } = qemu;
  await stub.setBreakpoint(symbol.address);
  const stop = await pressingKeys(qemu, stopWithin(stub, stub.resume(), ms));
  await stub.setBreakpoint(symbol.address, false);
  return stop;
}

/** Boots as far as `entry`, or says where the kernel got stuck. */
export async function bootTo(qemu: Qemu, kernel: KernelFile, entry: ElfSymbol, image?: string): Promise<void> {
  const { stub } = qemu;
  let { reason } = await runTo(qemu, entry, USUAL_BOOT_MS);
  // With the symbols of another build it would never reach `entry`, so check them before the long wait.
  if (image && kernel.functionAt((await stub.registers()).eip)) await requireSameCode(stub, kernel, image);
  if (reason === 'trap') return;
  if (reason === 'interrupt') ({ reason } = await runTo(qemu, entry, BOOT_MS - USUAL_BOOT_MS));
  if (image) await requireSameCode(stub, kernel, image);
  if (reason === 'trap') return;
  const [name, where] = [plainName(entry.name), describeSite(kernel.siteOf((await stub.registers()).eip))];
  throw new InputError(
    reason === 'shutdown'
      ? t('{0} does not boot: a triple fault at {1} resets the machine before it reaches {2}', kernel.path, where, name)
      : t(
          '{0} has not reached {1} after {2} s, and is at {3}; if it never calls that function, use --entry to name another one',
          kernel.path,
          name,
          BOOT_MS / 1000,
          where,
        ),
  );
}
