/** Whether the code in a machine's memory is that of the ELF file. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import { plainName } from '../../../debug-info/plain-name';
import type { Stub } from '../gdb/stub';
import { Fetched } from '../fetched';
import type { KernelFile } from '../kernel-file';

/** NASM gives a label the size of one item of the data that follows it. */
const LARGEST_DATA_LABEL = 8;

/** The first byte of a compiled function that differs. Assembly code may keep variables, and is left out. */
export function firstChangedCode(stub: Stub, kernel: KernelFile): Promise<Address | undefined> {
  const functions = kernel.symbols.filter(({ isCode, size }) => isCode && size > LARGEST_DATA_LABEL);
  return new Fetched(stub).decode((memory) => {
    const changes = functions.flatMap(({ address, size }) => {
      if (!memory.covers(address, size)) return [];
      const offset = kernel.bytesAt(address, size).findIndex((byte, at) => byte !== memory.read8(address + at));
      return offset < 0 ? [] : [address + offset];
    });
    return changes.length > 0 ? changes.reduce((a, b) => Math.min(a, b)) : undefined;
  });
}

/** With another build's symbols we would call into the middle of functions, and blame the kernel for what follows. */
export async function requireSameCode(stub: Stub, kernel: KernelFile, image: string): Promise<void> {
  const address = await firstChangedCode(stub, kernel);
  if (address === undefined) return;
  throw new InputError(
    t(
      '{0} does not match the disk image {1}: the image loads different code, first in {2}. Build both again, and check that the whole kernel is written to the image and loaded. If this is the wrong image, name the right one with --image.',
      kernel.path,
      image,
      plainName(kernel.functionAt(address)?.name ?? ''),
    ),
  );
}
