import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { type Address, PAGE_SIZE } from '../../../machine/memory';
import type { ElfSymbol } from '../../../debug-info/elf';
import type { KernelFile } from '../kernel-file';
import type { Stub } from '../gdb/stub';
import { Qemu, type QemuOptions } from '../process/qemu';
import type { AddressSpace } from '../../../model/snapshot';
import type { CallOptions, CodeMachine, Range } from '../../../student-code/machine';
import { Fetched } from '../fetched';
import { bootTo, pressingKeys, runTo } from './boot';
import { Caller, isPaging } from './caller';
import type { Failure, Outcome } from '../../../student-code/outcome';
import { LOW_ROOM, ROUTINES, STACK_GUARD } from './service-area';

export interface GuestOptions extends QemuOptions {
  /** The function to stop at, such as `first_thread`. Without it, the kernel runs through osStart and pMemInit. */
  readonly entry?: string;
}

const MiB = 1024 * 1024;
/** Far inside a course kernel's heap, and so unused. */
const HIGH_ROOM: Range = { start: 96 * MiB, size: 8 * MiB };
const BACKUP: Range = { start: 104 * MiB, size: 16 * MiB };
const HEAP_HEAD = 64 * 1024;
const REACH_INIT_MS = 3000;
const INIT_MS = 8000;

/** What a boot has learnt, so that the next one need not wait for it again. */
interface Lessons {
  /** osStart did not get as far as pMemInit, so we call that from osStart's entry. */
  initIsUnreached?: boolean;
  /** pMemInit did not return. The kernel can be called all the same. */
  initFailure?: Failure;
}

interface Machine {
  readonly qemu: Qemu;
  readonly caller: Caller;
  readonly cr0: number;
}

/** A kernel in QEMU, booted to a safe point, whose functions can be called. */
export class Guest implements CodeMachine {
  private constructor(
    private readonly options: GuestOptions,
    readonly lessons: Lessons,
    private machine: Machine,
  ) {}

  static async boot(options: GuestOptions): Promise<Guest> {
    const lessons = {};
    return new Guest(options, lessons, await start(options, lessons));
  }

  get file(): KernelFile {
    return this.options.kernel;
  }

  /** Another one after each reboot. */
  get stub(): Stub {
    return this.machine.qemu.stub;
  }

  /** Memory for arenas that owes nothing to the kernel's own allocator. It is page-aligned, and is not restored. */
  get room(): Range {
    return this.isPaging ? LOW_ROOM : HIGH_ROOM;
  }

  /** Whether paging was on at the end of the boot. */
  get isPaging(): boolean {
    return isPaging(this.machine);
  }

  /** Calls a cdecl function. After a `halt` or a `triple-fault`, restore or reboot before the next call. */
  async call(address: Address, args: readonly number[], options: CallOptions = {}): Promise<Outcome> {
    const { watch } = options;
    if (watch) await this.stub.setWatchpoint(watch.start, watch.size);
    const outcome = await this.machine.caller.call(address, args, options);
    if (watch) await this.stub.setWatchpoint(watch.start, watch.size, false);
    return outcome;
  }

  read(address: Address, length: number, space?: AddressSpace): Promise<Buffer> {
    return this.stub.readAvailable(address, length, space);
  }

  write(address: Address, bytes: Uint8Array, space?: AddressSpace): Promise<void> {
    return this.stub.write(address, bytes, space);
  }

  view(space?: AddressSpace): Fetched {
    return new Fetched(this.stub, space);
  }

  /** Quickly puts the kernel's code and variables, page 0 and the start of its heap back as they were after boot. */
  async restore(): Promise<void> {
    const { caller, cr0 } = this.machine;
    if (caller.isWedged) return this.reboot();
    for (const { start, size, backup } of savedRanges(this.file)) {
      const outcome = await caller.call(ROUTINES.copy, [start, backup, size / 4, cr0], { patienceMs: 2000 });
      if (outcome.kind !== 'returned') return this.reboot();
    }
  }

  /** A new machine, in every byte. */
  async reboot(): Promise<void> {
    await this.stop();
    this.machine = await start(this.options, this.lessons);
  }

  stop(): Promise<void> {
    return this.machine.qemu.stop();
  }
}

async function start(options: GuestOptions, lessons: Lessons): Promise<Machine> {
  const { kernel } = options;
  const init = options.entry ? undefined : kernel.symbol('pMemInit');
  const entry = options.entry ? kernel.require(options.entry) : (kernel.symbol('osStart') ?? init);
  if (!entry) {
    throw new InputError(
      t('{0} has no symbol named osStart or pMemInit; name the function to stop at with --entry', kernel.path),
    );
  }
  const qemu = await Qemu.start(options);
  try {
    await bootTo(qemu, kernel, entry);
    const caller = init ? await initialise(qemu, kernel, init, lessons) : await Caller.install(qemu.stub, kernel);
    if (caller) return await save(qemu, kernel, caller);
  } catch (error) {
    await qemu.stop();
    throw error;
  }
  await qemu.stop();
  return start(options, lessons);
}

/** Has pMemInit run. Gives up the machine, with a lesson for the next, when it went astray. */
async function initialise(
  qemu: Qemu,
  kernel: KernelFile,
  init: ElfSymbol,
  lessons: Lessons,
): Promise<Caller | undefined> {
  const { stub } = qemu;
  if (!lessons.initIsUnreached && (await runTo(qemu, init, REACH_INIT_MS)).reason !== 'trap') {
    lessons.initIsUnreached = true;
    return undefined;
  }
  const passed = await stub.read((await stub.registers()).esp + 4, 8);
  const caller = await Caller.install(stub, kernel);
  const { initFailure } = lessons;
  if (initFailure?.kind === 'halt' || initFailure?.kind === 'triple-fault') return caller;

  // A zeroed stack, as at a real boot: a bug that needs more is for a later call to show.
  const options = { patienceMs: initFailure ? INIT_MS / 8 : INIT_MS, stackByte: 0 };
  const args = [passed.readUInt32LE(0), passed.readUInt32LE(4)];
  const outcome = await pressingKeys(qemu, caller.call(init.address, args, options));
  if (outcome.kind !== 'returned') lessons.initFailure = outcome;
  return caller.isWedged ? undefined : caller;
}

async function save(qemu: Qemu, kernel: KernelFile, caller: Caller): Promise<Machine> {
  const { stub } = qemu;
  const { cr0 = 0x11 } = await stub.registers();
  for (const { start, size, backup } of savedRanges(kernel))
    await caller.serve(ROUTINES.copy, backup, start, size / 4, cr0);
  await stub.setWatchpoint(STACK_GUARD.start, STACK_GUARD.size);
  return { qemu, caller, cr0 };
}

/** Physical ranges, each with the place of its copy. */
function savedRanges({ segments }: KernelFile): (Range & { backup: Address })[] {
  // The linker may put notes far outside RAM.
  const loaded = segments.filter(({ physicalAddress }) => physicalAddress < HIGH_ROOM.start);
  const start = loaded.reduce((lowest, { physicalAddress }) => Math.min(lowest, physicalAddress), MiB) & ~3;
  const last = loaded.reduce((highest, { physicalAddress, size }) => Math.max(highest, physicalAddress + size), start);
  const end = Math.min(last + HEAP_HEAD, last <= LOW_ROOM.start ? LOW_ROOM.start : start + BACKUP.size - PAGE_SIZE);
  return [
    { start: 0, size: PAGE_SIZE, backup: BACKUP.start },
    { start, size: (end - start) & ~3, backup: BACKUP.start + PAGE_SIZE },
  ];
}
