/** Follows a kernel while it makes its heaps. */
import type { Address } from '../../../machine/memory';
import type { CodeSymbol } from '../../../student-code/code-file';
import { mayHoldHandle } from '../../../student-code/functions';
import type { BootHeap } from '../../../student-code/whole-machine';
import { type Registers, words } from '../gdb/registers';
import type { Stub } from '../gdb/stub';
import type { KernelFile } from '../kernel-file';
import type { Qemu } from '../process/qemu';
import { pressingKeys } from './boot';
import { stopWithin } from './whereabouts';

const LATE_MS = 3000;
const MOST_EVENTS = 200;

/** The heap that the kernel is about to make, when it is stopped at the start of dPartitionInit. */
export async function heapAtInit(stub: Stub, kernel: KernelFile, { esp }: Registers): Promise<BootHeap> {
  const stack = Buffer.concat([await stub.readAvailable(esp, 12)], 12);
  return { start: stack.readUInt32LE(4), size: stack.readUInt32LE(8), site: kernel.siteOf(stack.readUInt32LE(0) - 1) };
}

/** The handle variables whose addresses are in a function's code. */
export function handlesReadBy(kernel: KernelFile, functionName: string): CodeSymbol[] {
  const { address = 0, size = 0 } = kernel.symbol(functionName) ?? {};
  const code = kernel.bytesAt(address, size);
  return kernel.symbols.filter((symbol) => mayHoldHandle(symbol) && code.includes(words([symbol.address])));
}

/** The handle variables of malloc and kmalloc that still hold 0. */
export async function unsetHandles(stub: Stub, kernel: KernelFile): Promise<CodeSymbol[]> {
  const unset: CodeSymbol[] = [];
  for (const symbol of new Set([...handlesReadBy(kernel, 'malloc'), ...handlesReadBy(kernel, 'kmalloc')])) {
    if ((await wordOf(stub, symbol.address)) === 0) unset.push(symbol);
  }
  return unset;
}

/** Lets the kernel run until it has set `handles`, and made their heaps. Undefined if it does not do so soon. */
export async function runUntilHeapsAreMade(
  qemu: Qemu,
  kernel: KernelFile,
  handles: readonly CodeSymbol[],
): Promise<BootHeap[] | undefined> {
  const { stub } = qemu;
  const init = kernel.require('dPartitionInit').address;
  const heaps: BootHeap[] = [];
  const written = new Set<Address>();
  const made = new Set<Address>();
  const isMade = async ({ address }: CodeSymbol) => written.has(address) && made.has(await wordOf(stub, address));
  const setTraps = async (on: boolean) => {
    await stub.setBreakpoint(init, on);
    for (const { address } of handles) await stub.setWatchpoint(address, 4, on);
  };

  await setTraps(true);
  let returnAddress: Address | undefined;
  for (let events = 0; events < MOST_EVENTS; events++) {
    const stop = await pressingKeys(qemu, stopWithin(stub, stub.resumeFromBreakpoint(), LATE_MS));
    if (stop.reason === 'interrupt' || stop.reason === 'shutdown') break;
    const registers = await stub.registers();
    if (stop.watched !== undefined) {
      written.add(stop.watched);
    } else if (registers.eip === init) {
      heaps.push(await heapAtInit(stub, kernel, registers));
      returnAddress = await wordOf(stub, registers.esp);
      await stub.setBreakpoint(returnAddress);
    } else {
      await stub.setBreakpoint(registers.eip, false);
      returnAddress = undefined;
      // Some kernels keep what Init returns, and others keep the start address that they passed to it.
      made.add(registers.eax).add(heaps.at(-1)?.start ?? 0);
    }
    if (returnAddress !== undefined || (await Promise.all(handles.map(isMade))).includes(false)) continue;
    await setTraps(false);
    return heaps;
  }
  return undefined;
}

async function wordOf(stub: Stub, address: Address): Promise<number> {
  return Buffer.concat([await stub.readAvailable(address, 4)], 4).readUInt32LE(0);
}
