/** Where a stopped kernel is. */
import { Fetched } from '../fetched';
import type { KernelFile } from '../kernel-file';
import type { CodeSite } from '../../../student-code/code-file';
import type { Registers } from '../gdb/registers';
import type { Stop, Stub } from '../gdb/stub';
import { unwind } from '../watch/unwind';

const MOST_FRAMES = 16;
const LOOP_STEPS = 200;
const STEP_MS = 1000;
const RETURN_MS = 300;
const HLT = 0xf4;

/** Waits for a pending `resume` or `step`, and interrupts it after `ms` by the stub's clock. */
export async function stopWithin(stub: Stub, running: Promise<Stop>, ms: number): Promise<Stop> {
  // Most waits end long before the first check, so the clock is not read until then.
  const firstLook = ms / 4;
  let end: number | undefined;
  const look = () => {
    const time = stub.clock();
    end ??= time + ms - firstLook;
    if (time >= end) stub.interrupt();
    else timer = setTimeout(look, end - time);
  };
  let timer = setTimeout(look, firstLook);
  try {
    return await running;
  } finally {
    clearTimeout(timer);
  }
}

/** The site of `eip`, then of each call that led there. */
export async function backtrace(stub: Stub, kernel: KernelFile, registers: Registers): Promise<CodeSite[]> {
  const frames = await new Fetched(stub).decode((memory) => unwind(kernel, registers, memory));
  return frames.slice(0, MOST_FRAMES).map(({ site }) => site);
}

/** Whether an interrupted CPU sleeps after a `hlt`. With interrupts masked, nothing will wake it. */
export async function isHalted(stub: Stub, { eip }: Registers): Promise<boolean> {
  if ((await stub.readAvailable(eip - 1, 1))[0] !== HLT) return false;
  // That byte may also be the end of another instruction, such as an access to [ebp - 12].
  return (await stopWithin(stub, stub.step(), STEP_MS / 4)).reason === 'interrupt';
}

/** Finds the endless loop. It is in the innermost function that does not return, even if that function calls others. */
export async function endlessLoop(stub: Stub, kernel: KernelFile): Promise<Registers> {
  let head = await loopHead(stub, kernel);
  for (let frames = 0; frames < MOST_FRAMES; frames++) {
    const saved = await stub.readAvailable(head.ebp + 4, 4);
    const returnAddress = saved.length === 4 ? saved.readUInt32LE(0) : 0;
    if (!kernel.functionAt(returnAddress - 1) || stub.hasBreakpoint(returnAddress)) break;
    await stub.setBreakpoint(returnAddress);
    await stopWithin(stub, stub.resume(), RETURN_MS);
    await stub.setBreakpoint(returnAddress, false);
    const { eip, ebp } = await stub.registers();
    if (eip !== returnAddress || ebp <= head.ebp) break;
    head = await loopHead(stub, kernel);
  }
  return head;
}

/** Steps round a loop to find its first line, so that the answer does not depend on where the CPU was interrupted. */
async function loopHead(stub: Stub, kernel: KernelFile): Promise<Registers> {
  const lineOf = ({ eip }: Registers) => kernel.lines.at(eip)?.line ?? eip;
  // At a callee's first and last instructions, ebp is still the caller's.
  const isInFrame = ({ eip }: Registers) => {
    const symbol = kernel.functionAt(eip);
    return !symbol?.size || (eip >= kernel.lines.afterPrologue(symbol) && eip < symbol.address + symbol.size - 1);
  };
  const seen = [await stub.registers()];
  while (seen.length < LOOP_STEPS && (await stopWithin(stub, stub.step(), STEP_MS)).reason === 'trap') {
    seen.push(await stub.registers());
  }
  return seen.reduce((best, other) => {
    const order = Number(isInFrame(other)) - Number(isInFrame(best)) || other.ebp - best.ebp;
    return (order || lineOf(best) - lineOf(other) || best.eip - other.eip) > 0 ? other : best;
  });
}
