import type { Address } from '../../../machine/memory';
import type { AddressSpace } from '../../../model/snapshot';
import type { CallOptions, Range } from '../../../student-code/machine';
import type { Outcome } from '../../../student-code/outcome';
import type { BootHeap, BootLessons, WholeMachine } from '../../../student-code/whole-machine';
import { Fetched } from '../fetched';
import type { Registers } from '../gdb/registers';
import type { Stub } from '../gdb/stub';
import type { KernelFile } from '../kernel-file';
import { USUAL_RAM } from '../process/qemu';
import { isPaging } from './caller';
import { addressOf } from './cpu-routines';
import { firstChangedCode } from './same-code';
import { LOW_ROOM } from './service-area';
import { type GuestOptions, start, type Started } from './start';

export type { GuestOptions };

const MiB = 1024 * 1024;
/** This is far inside the heap of a student's kernel, so the kernel has not used it. */
const HIGH_ROOM: Range = { start: 96 * MiB, size: 8 * MiB };
const CR4_PAE = 0x20;

/** A kernel in QEMU, booted to a safe point, whose functions can be called. */
export class Guest implements WholeMachine {
  /** Called at each breakpoint that a call meets. The call then continues, and the wait does not count as its time. */
  onBreak: ((registers: Registers) => Promise<void>) | undefined;

  private constructor(
    private options: GuestOptions,
    readonly lessons: BootLessons,
    private machine: Started,
  ) {}

  static async boot(options: GuestOptions): Promise<Guest> {
    const lessons = {};
    return new Guest(options, lessons, await start(options, lessons));
  }

  get file(): KernelFile {
    return this.options.kernel;
  }

  /** Each reboot makes a new stub. */
  get stub(): Stub {
    return this.machine.qemu.stub;
  }

  get ram(): number {
    return this.options.ram ?? USUAL_RAM;
  }

  get room(): Range {
    return this.isPaging || this.ram < HIGH_ROOM.start + HIGH_ROOM.size ? LOW_ROOM : HIGH_ROOM;
  }

  /** Whether paging was on at the end of the boot. */
  get isPaging(): boolean {
    return this.machine.isPaging;
  }

  get heaps(): readonly BootHeap[] {
    return this.machine.heaps;
  }

  get loaded(): Range[] {
    return this.file.segments.map(({ physicalAddress, size }) => ({ start: physicalAddress, size }));
  }

  /** Calls a cdecl function. After a `halt` or a `triple-fault`, restore or reboot before the next call. */
  async call(address: Address, args: readonly number[], options: CallOptions = {}): Promise<Outcome> {
    const { caller } = this.machine;
    caller.onBreak = this.onBreak;
    return this.watching(options.watch, 'write', () => caller.call(address, args, options));
  }

  callWatchingReads(address: Address, args: readonly number[], range: Range, options?: CallOptions): Promise<Outcome> {
    return this.watching(range, 'read', () => this.call(address, args, options));
  }

  store(address: Address, value: number): Promise<Outcome> {
    return this.call(addressOf('write32'), [address, value]);
  }

  async flushTlb(): Promise<void> {
    await this.machine.caller.serve(addressOf('flushTlb'));
  }

  async pageDirectory(): Promise<Address | undefined> {
    const registers = await this.stub.registers();
    return isPaging(registers) && !((registers.cr4 ?? 0) & CR4_PAE) ? registers.cr3 : undefined;
  }

  cpuMs(): number {
    return this.machine.qemu.cpuMs();
  }

  firstChangedCode(): Promise<Address | undefined> {
    return firstChangedCode(this.stub, this.file);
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
    const { caller, saved } = this.machine;
    if (caller.isWedged || !(await saved.restore())) await this.reboot();
  }

  /** Starts a new machine, so that no byte of the old state remains. */
  async reboot(ram = this.ram): Promise<void> {
    await this.stop();
    this.options = { ...this.options, ram };
    this.machine = await start(this.options, this.lessons);
  }

  /** Sends text to the serial port. */
  type(text: string): void {
    this.machine.qemu.type(text);
  }

  stop(): Promise<void> {
    return this.machine.qemu.stop();
  }

  private async watching(range: Range | undefined, access: 'read' | 'write', call: () => Promise<Outcome>) {
    if (range) await this.stub.setWatchpoint(range.start, range.size, true, access);
    const outcome = await call();
    if (range) await this.stub.setWatchpoint(range.start, range.size, false, access);
    return outcome;
  }
}
