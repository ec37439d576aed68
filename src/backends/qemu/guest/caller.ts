import { hex } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { KernelFile } from '../kernel-file';
import { type Registers, words } from '../gdb/registers';
import type { Stop, Stub } from '../gdb/stub';
import type { Ending, Failure, Outcome } from '../../../student-code/outcome';
import type { CallOptions } from '../../../student-code/machine';
import * as area from './service-area';
import { backtrace, endlessLoop, isHalted, stopWithin } from './whereabouts';

const PATIENCE_MS = 30_000;
/** The time limit is split into this many waits, so that one long pause of the host uses up only one of them. */
const TURNS = 4;
const STACK_FILL = 1536;
const INTERRUPTS_OFF = 0x2;
/** A failure inside one of these is blamed on its caller. */
const LIBRARY = /print[fk]|mem(set|cpy|move)|bzero|strn?cpy/i;
const WITH_ERROR_CODE = new Set([8, 10, 11, 12, 13, 14, 17, 21]);

export const isPaging = ({ cr0 = 0 }: Pick<Registers, 'cr0'>) => cr0 >>> 31 === 1;

const hasEnded = ({ eip }: Registers) => eip === area.RETURNED || eip === area.FAULTED;

/** Calls the functions of a stopped kernel, on a stack of our own and with interrupts masked. */
export class Caller {
  /** After a halt or a triple fault, the machine cannot be used again. */
  isWedged = false;
  /** Called at any other breakpoint that a call reaches. It may step the CPU. The call continues afterwards. */
  onBreak: ((registers: Registers) => Promise<void>) | undefined;
  private table: Buffer = Buffer.alloc(0);
  private needsRepair = false;

  private constructor(
    private readonly stub: Stub,
    private readonly kernel: KernelFile,
    private readonly base: Registers,
  ) {}

  static async install(stub: Stub, kernel: KernelFile): Promise<Caller> {
    const { start, size } = area.SERVICE_AREA;
    const isTaken = kernel.segments.some(
      (segment) => segment.address < start + size && start < segment.address + segment.size,
    );
    if (isTaken || (await stub.readAvailable(area.RETURNED, 1)).length === 0) throw noRoom(kernel);

    const caller = new Caller(stub, kernel, await stub.registers());
    for (const [address, code] of area.serviceCode()) await stub.write(address, code);
    await stub.setBreakpoint(area.RETURNED);
    await stub.setBreakpoint(area.FAULTED);
    await caller.serve(area.ROUTINES.silence);
    const pointer = await stub.read(area.IDT_POINTER, 6);
    const [base, length] = [pointer.readUInt32LE(2), Math.min(pointer.readUInt16LE(0) + 1, area.IDT_SIZE)];
    // A base of 0 is the BIOS's table, which means that the kernel has no IDT yet.
    const kernels = await stub.readAvailable(base, base === 0 ? 0 : length);
    caller.table = area.interruptTable(kernels, caller.base.cs, isPaging(caller.base));
    await caller.repair();
    return caller;
  }

  /** Calls a cdecl function. */
  async call(address: Address, args: readonly number[], options: CallOptions = {}): Promise<Outcome> {
    if (this.isWedged) throw new InputError(t('the kernel has halted or crashed, and cannot be called again'));
    if (this.needsRepair) await this.repair();
    const { stub } = this;
    // The ABI wants the arguments on a 16-byte boundary.
    const esp = ((area.STACK_TOP - 4 * args.length) & ~15) - 4;
    const fill = Buffer.alloc(STACK_FILL, options.stackByte ?? 0xcd);
    await stub.write(esp - STACK_FILL, Buffer.concat([fill, words([area.RETURNED, ...args])]));
    await stub.setRegisters({ ...this.base, eip: address, esp, ebp: 0, eflags: INTERRUPTS_OFF });

    const { stop, registers } = await this.run(options.patienceMs ?? PATIENCE_MS);
    if (registers.eip === area.RETURNED) return { kind: 'returned', value: registers.eax };
    const failure = await this.diagnose(address, stop, registers, options);
    this.isWedged = failure.kind === 'halt' || failure.kind === 'triple-fault';
    this.needsRepair = true;
    return failure;
  }

  /** Calls one of our routines. */
  async serve(routine: Address, ...args: number[]): Promise<number> {
    const outcome = await this.call(routine, args, { patienceMs: 4000, roughly: true });
    if (outcome.kind !== 'returned') throw noRoom(this.kernel);
    return outcome.value;
  }

  private async run(patienceMs: number): Promise<{ stop: Stop; registers: Registers }> {
    const { stub } = this;
    let running = stub.resume();
    for (let turn = 0; ; running = stub.resumeFromBreakpoint()) {
      const stop = await stopWithin(stub, running, patienceMs / TURNS);
      let registers = await stub.registers();
      const isHeard = stop.reason === 'trap' && this.onBreak !== undefined && !hasEnded(registers);
      if (isHeard) {
        await this.onBreak?.(registers);
        registers = await stub.registers();
      }
      const goesOn = isHeard || (stop.reason === 'interrupt' && ++turn < TURNS);
      if (hasEnded(registers) || !goesOn) return { stop, registers };
    }
  }

  /** A faulty call may have overwritten what we installed. */
  private async repair(): Promise<void> {
    this.needsRepair = false;
    for (const [address, code] of area.serviceCode()) await this.stub.write(address, code);
    const pointer = words([(area.IDT_SIZE - 1) << 16, area.IDT]).subarray(2);
    await this.stub.write(area.IDT, Buffer.concat([this.table, pointer]));
    await this.serve(area.ROUTINES.loadIdt);
  }

  private async diagnose(called: Address, stop: Stop, registers: Registers, options: CallOptions): Promise<Failure> {
    const { stub, kernel } = this;
    const failure = async (ending: Ending, eip: Address, others = registers): Promise<Failure> => {
      const stack = await backtrace(stub, kernel, { ...others, eip });
      const own = stack.slice(stack.findLastIndex((frame) => LIBRARY.test(frame.function ?? '')) + 1);
      return { ...ending, stack, site: own.find((frame) => frame.function !== undefined) ?? kernel.siteOf(called) };
    };
    const { eip, esp } = registers;
    if (stop.reason === 'shutdown') return failure({ kind: 'triple-fault' }, eip);
    if (stop.watched === area.STACK_GUARD.start) return failure({ kind: 'stack-overflow' }, eip);
    if (stop.watched !== undefined) return failure({ kind: 'watch', watched: stop.watched }, eip - 1);
    if (eip === area.FAULTED) {
      const pushed = Buffer.concat([await stub.readAvailable(esp, 12)], 12);
      const vector = pushed.readUInt32LE(0);
      const eipAt = WITH_ERROR_CODE.has(vector) ? 8 : 4;
      // Above the saved eip lie cs and eflags, and then the stack of the function that faulted.
      const faulted = { ...registers, esp: esp + eipAt + 12 };
      return failure(
        { kind: 'fault', vector, address: vector === 14 ? registers.cr2 : undefined },
        pushed.readUInt32LE(eipAt),
        faulted,
      );
    }
    if (await isHalted(stub, registers)) return failure({ kind: 'halt' }, eip - 1);
    const head = options.roughly ? registers : await endlessLoop(stub, kernel);
    return failure({ kind: 'hang' }, head.eip, head);
  }
}

function noRoom({ path }: KernelFile): InputError {
  const { start, size } = area.SERVICE_AREA;
  return new InputError(
    t(
      '{0} cannot be called: the memory from {1} to {2} must be unused, and mapped to the same physical addresses',
      path,
      hex(start),
      hex(start + size),
    ),
  );
}
