/** Splits an i386 stack into frames. It uses the compiler's call frame information, or else the chain of saved ebp. */
import { CallFrames, type Unwound } from '../../../debug-info/call-frames';
import type { Address, ReadonlyMemory } from '../../../machine/memory';
import type { CodeFile } from '../../../student-code/code-file';
import type { CodeFrame } from '../../../student-code/position';
import type { Registers } from '../gdb/registers';

/** In the order of DWARF's numbers. */
const NUMBERED = ['eax', 'ecx', 'edx', 'ebx', 'esp', 'ebp', 'esi', 'edi'] as const;
const [EBX, ESP, EBP, ESI, EDI] = [3, 4, 5, 6, 7];
/** A function gives these back to its caller unchanged. */
const PRESERVED = [EBX, EBP, ESI, EDI];
const MOST_FRAMES = 100;
const PUSH_EBP = 0x55;
const RET = 0xc3;
const ENDBR32 = 0xfb1e0ff3;

type Known = ReadonlyMap<number, number>;

const tables = new WeakMap<CodeFile, CallFrames>();

/**
 * Innermost first. There is at least one.
 *
 *   | locals | saved ebp | return address | first argument | second ...
 *            ebp                          base
 */
export function unwind(kernel: CodeFile, cpu: Registers, memory: ReadonlyMemory): CodeFrame[] {
  const table = tables.get(kernel) ?? new CallFrames(kernel.container);
  tables.set(kernel, table);
  const frames: CodeFrame[] = [];
  let registers: Known = new Map(NUMBERED.map((name, number) => [number, cpu[name]]));
  for (let at: Address | undefined = cpu.eip; at !== undefined && frames.length < MOST_FRAMES;) {
    const isInnermost = frames.length === 0;
    const unwound: Unwound | undefined = table.covers(at)
      ? table.unwind(at, registers, memory)
      : byFramePointer(registers, memory, isInnermost ? pushedWithoutFrame(kernel, cpu, memory) : undefined);
    const base = unwound?.base ?? 0;
    const saved: Address = base > (frames.at(-1)?.base ?? 8) ? (unwound?.returnAddress ?? 0) : 0;
    const returnAddress: Address | undefined = kernel.functionAt(saved - 1) && saved;
    // At `ret`, ebp is the caller's again, and would show the caller's memory as this function's variables.
    const usable = isInnermost && memory.read8(at) === RET ? without(registers, EBP) : registers;
    const place = { site: kernel.siteOf(at), symbol: kernel.functionAt(at) };
    frames.push({ ...place, base, returnAddress, registers: usable, argumentsAt: unwound?.base });
    if (unwound) registers = callersRegisters(registers, unwound);
    at = returnAddress && returnAddress - 1;
  }
  return frames;
}

function callersRegisters(own: Known, { base, saved }: Unwound): Known {
  const registers = new Map([[ESP, base]]);
  for (const number of PRESERVED) {
    const value = saved.has(number) ? saved.get(number) : own.get(number);
    if (value !== undefined) registers.set(number, value);
  }
  return registers;
}

function without(registers: Known, lost: number): Known {
  return new Map([...registers].filter(([number]) => number !== lost));
}

/** Where the other registers were saved is not known, so the callers lose them. */
function byFramePointer(registers: Known, memory: ReadonlyMemory, pushed: number | undefined): Unwound | undefined {
  const from = registers.get(pushed === undefined ? EBP : ESP);
  if (from === undefined) return undefined;
  const base = from + (pushed ?? 4) + 4;
  const saved = new Map<number, number | undefined>([EBX, ESI, EDI].map((number) => [number, undefined]));
  if (pushed === undefined) saved.set(EBP, memory.read32(from));
  return { base, returnAddress: memory.read32(base - 4), saved };
}

/** How many bytes were pushed after the return address, at a place where ebp holds the caller's value. */
function pushedWithoutFrame(kernel: CodeFile, { eip, esp }: Registers, memory: ReadonlyMemory): number | undefined {
  const symbol = kernel.functionAt(eip);
  // Assembly code has no frame, and a call to an invalid address has not made one.
  if (!symbol?.size) return kernel.functionAt(memory.read32(esp) - 1) && 0;
  const push = symbol.address + (memory.read32(symbol.address) === ENDBR32 ? 4 : 0);
  if (eip === symbol.address || eip === push || memory.read8(eip) === RET) return 0;
  return eip === push + 1 && memory.read8(push) === PUSH_EBP ? 4 : undefined;
}
