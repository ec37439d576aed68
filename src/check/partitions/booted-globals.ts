import type { CodeMachine } from '../../student-code/machine';
import { isTraceable } from '../../student-code/tracing';

const MiB = 1024 * 1024;
/** The globals of USTC's template that the memory probe sets, on a PC with 128 MiB. */
const AFTER_BOOT = { pMemStart: MiB, pMemSize: 127 * MiB };

/** A C file is not booted, yet its allocator may compare a request with the size of the RAM. */
export async function setBootedGlobals(machine: CodeMachine): Promise<void> {
  if (!isTraceable(machine)) return;
  for (const [name, value] of Object.entries(AFTER_BOOT)) {
    const symbol = machine.file.symbols.find((each) => each.name === name && !each.isCode);
    if (!symbol) continue;
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32LE(value);
    await machine.write(symbol.address, bytes);
  }
}
