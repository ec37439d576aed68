/** Where a stopped kernel is. */
import type { Address } from '../../../machine/memory';
import type { KernelFile } from '../kernel-file';
import type { CodeSite } from '../../../student-code/code-file';
import type { Registers } from '../gdb/registers';
import type { Stop, Stub } from '../gdb/stub';

const MOST_FRAMES = 16;
const LOOP_STEPS = 200;
const STEP_MS = 1000;
const HLT = 0xf4;

/** Waits for a pending `resume` or `step`, and interrupts it after `ms`. */
export async function stopWithin(stub: Stub, running: Promise<Stop>, ms: number): Promise<Stop> {
  const timer = setTimeout(() => stub.interrupt(), ms);
  try {
    return await running;
  } finally {
    clearTimeout(timer);
  }
}

/** The site of `eip`, then of each call that led there, by the chain of saved frame pointers. */
export async function backtrace(stub: Stub, kernel: KernelFile, eip: Address, ebp: Address): Promise<CodeSite[]> {
  const stack = [kernel.siteOf(eip)];
  for (let frame = ebp; frame !== 0 && stack.length < MOST_FRAMES;) {
    const saved = await stub.readAvailable(frame, 8);
    if (saved.length < 8 || !kernel.functionAt(saved.readUInt32LE(4) - 1)) break;
    stack.push(kernel.siteOf(saved.readUInt32LE(4) - 1));
    frame = saved.readUInt32LE(0) > frame ? saved.readUInt32LE(0) : 0;
  }
  return stack;
}

/** Whether an interrupted CPU sleeps after a `hlt`. With interrupts masked, nothing will wake it. */
export async function isHalted(stub: Stub, { eip }: Registers): Promise<boolean> {
  if ((await stub.readAvailable(eip - 1, 1))[0] !== HLT) return false;
  // That byte may also be the end of another instruction, such as an access to [ebp - 12].
  return (await stopWithin(stub, stub.step(), STEP_MS / 4)).reason === 'interrupt';
}

/** Steps round an endless loop to find its first line, so that the answer does not depend on where it was caught. */
export async function loopHead(stub: Stub, kernel: KernelFile): Promise<Registers> {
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
