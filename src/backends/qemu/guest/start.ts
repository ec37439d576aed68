/** Brings a new machine to the point at which its kernel can be called. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { plainName } from '../../../debug-info/plain-name';
import type { CodeSymbol } from '../../../student-code/code-file';
import { usualEntry } from '../../../student-code/functions';
import { describeFailure } from '../../../student-code/outcome';
import type { BootHeap, BootLessons, BootRequest } from '../../../student-code/whole-machine';
import type { Stub } from '../gdb/stub';
import type { KernelFile } from '../kernel-file';
import { findImage } from '../process/find-image';
import { Qemu, type QemuOptions, USUAL_RAM } from '../process/qemu';
import { bootTo, pressingKeys, runTo } from './boot';
import { Caller, isPaging } from './caller';
import { heapAtInit, runUntilHeapsAreMade, unsetHandles } from './heaps';
import { kernelRanges, pagingRanges, SavedState } from './saved-state';
import { STACK_GUARD } from './service-area';

export interface GuestOptions extends QemuOptions, BootRequest {
  /** The function to stop at. Without it, the kernel runs through osStart and pMemInit, or to first_thread. */
  readonly entry?: string;
}

export interface Started {
  readonly qemu: Qemu;
  readonly caller: Caller;
  readonly saved: SavedState;
  readonly isPaging: boolean;
  readonly heaps: readonly BootHeap[];
}

interface Ready {
  readonly caller: Caller;
  readonly heaps: readonly BootHeap[];
}

const REACH_INIT_MS = 3000;
const INIT_MS = 8000;
const PRINTS = /^(my)?print[fk](_\w+)?$/i;
const RETURN_ZERO = Buffer.from([0x31, 0xc0, 0xc3]); // xor eax, eax; ret

/** What it learns goes into `lessons`, so that the next boot need not wait for it again. */
export async function start(options: GuestOptions, lessons: BootLessons): Promise<Started> {
  const { kernel } = options;
  const named = options.entry ?? usualEntry(kernel);
  const init = named ? undefined : kernel.symbol('pMemInit');
  const entry = named ? kernel.require(named) : (kernel.symbol('osStart') ?? init);
  if (!entry) {
    throw new InputError(
      t(
        '{0} has no symbol named osStart, pMemInit or first_thread; use --entry to name the function to stop at',
        kernel.path,
      ),
    );
  }
  const image = options.image ?? findImage(kernel);
  const qemu = await Qemu.start({ ...options, image });
  try {
    await bootTo(qemu, kernel, entry, image);
    const ready = init
      ? await makeHeaps(qemu, options, init, lessons)
      : { caller: await Caller.install(qemu.stub, kernel), heaps: [] };
    if (ready && !init) {
      lessons.isAtEntry = true;
      lessons.unsetHandles = await unsetHandles(qemu.stub, kernel);
    }
    if (ready) return await finish(qemu, options, ready);
  } catch (error) {
    await qemu.stop();
    throw error;
  }
  await qemu.stop();
  return start(options, lessons);
}

/** Runs pMemInit. If that goes wrong, it drops the machine and records what the next boot must do differently. */
async function makeHeaps(
  qemu: Qemu,
  options: GuestOptions,
  init: CodeSymbol,
  lessons: BootLessons,
): Promise<Ready | undefined> {
  const { stub } = qemu;
  const { kernel } = options;
  if (!lessons.initIsUnreached && (await runTo(qemu, init, REACH_INIT_MS)).reason !== 'trap') {
    lessons.initIsUnreached = true;
    return undefined;
  }
  lessons.stack = (await stub.registers()).esp;
  if (lessons.lateHandles) {
    const heaps = await runUntilHeapsAreMade(qemu, kernel, lessons.lateHandles);
    if (heaps) return { caller: await Caller.install(stub, kernel), heaps };
    lessons.unsetHandles = lessons.lateHandles;
    lessons.lateHandles = undefined;
    return undefined;
  }

  const ready = await callInit(qemu, options, init, lessons);
  const mayBeLate = !lessons.initFailure && !lessons.initIsUnreached && !lessons.unsetHandles;
  const unset = mayBeLate && kernel.symbol('dPartitionInit') ? await unsetHandles(stub, kernel) : [];
  if (unset.length === 0) return ready;
  lessons.lateHandles = unset;
  return undefined;
}

async function callInit(
  qemu: Qemu,
  { kernel, notesHeaps }: GuestOptions,
  init: CodeSymbol,
  lessons: BootLessons,
): Promise<Ready | undefined> {
  const { stub } = qemu;
  const passed = await stub.read((await stub.registers()).esp + 4, 8);
  const caller = await Caller.install(stub, kernel);
  const heaps: BootHeap[] = [];
  const { initFailure } = lessons;
  if (initFailure?.kind === 'halt' || initFailure?.kind === 'triple-fault') return { caller, heaps };

  const noted = notesHeaps ? kernel.symbol('dPartitionInit') : undefined;
  if (noted) await stub.setBreakpoint(noted.address);
  caller.onBreak = async (registers) => void heaps.push(await heapAtInit(stub, kernel, registers));
  // The stack is zeroed, as at a real boot. A bug that needs a dirty stack is found by a later call.
  const options = { patienceMs: initFailure ? INIT_MS / 8 : INIT_MS, stackByte: 0 };
  const args = [passed.readUInt32LE(0), passed.readUInt32LE(4)];
  const outcome = await pressingKeys(qemu, caller.call(init.address, args, options));
  caller.onBreak = undefined;
  if (noted) await stub.setBreakpoint(noted.address, false);
  if (outcome.kind !== 'returned') lessons.initFailure = outcome;
  return caller.isWedged ? undefined : { caller, heaps };
}

async function finish(qemu: Qemu, options: GuestOptions, { caller, heaps }: Ready): Promise<Started> {
  const { stub } = qemu;
  const { kernel, forPages, ram = USUAL_RAM } = options;
  if (forPages) await prepareForPages(stub, kernel, caller);
  const ranges = forPages ? await pagingRanges(stub, kernel, ram) : kernelRanges(kernel, ram);
  const saved = await SavedState.of(stub, caller, ranges);
  await stub.setWatchpoint(STACK_GUARD.start, STACK_GUARD.size);
  return { qemu, caller, saved, heaps, isPaging: isPaging(await stub.registers()) };
}

async function prepareForPages(stub: Stub, kernel: KernelFile, caller: Caller): Promise<void> {
  // Many kernels print a line for each page, and scrolling the screen takes a thousand times as long as the rest.
  for (const { name, address, size, isCode } of kernel.symbols) {
    if (isCode && size >= RETURN_ZERO.length && PRINTS.test(plainName(name))) await stub.write(address, RETURN_ZERO);
  }
  const init = kernel.symbol('pagingInit');
  if (!init || isPaging(await stub.registers())) return;
  const outcome = await caller.call(init.address, [], { patienceMs: INIT_MS, stackByte: 0 });
  if (outcome.kind === 'returned') return;
  throw new InputError(t('{0} does not boot: {1}', kernel.path, describeFailure('pagingInit()', outcome)));
}
