import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { CallContext } from '../../../kernel/core/context';
import type { Address } from '../../../machine/memory';
import type { KernelFile } from '../kernel-file';
import { Guest, type GuestOptions } from '../guest/guest';
import { handlesReadBy } from '../guest/heaps';
import { requireOwnMemory } from '../guest/service-area';
import type { Site } from '../../../model/allocator-state';
import { KernelBug } from '../../../runtime/targets/target';
import { describeSite } from '../../../student-code/code-file';
import { NULL_BYTES } from '../../../student-code/whole-machine';
import { signatureTrouble } from '../../../student-code/signature';
import type { Outcome } from '../../../student-code/outcome';
import { functionFor, type MemoryFunction, memoryFunctions } from '../../../student-code/functions';
import { bugOf, callText } from '../../../student-code/lab/bugs';
import type { PartitionHost } from '../../../student-code/lab/partition-calls';
import type { Layouts } from '../../../student-code/records/layouts';
import { RAM } from '../../../student-code/records/ledger';
import type { RealPartition } from '../../../student-code/records/partition';
import { kernelLayouts } from '../kernel-layouts';
import { KernelLedger } from '../kernel-ledger';
import { clearScreen, readScreen } from '../screen';
import { SerialText } from '../serial-text';

/** How long a call may take before it counts as a hang. A long walk, or failing to allocate a whole pool, takes seconds. */
const PATIENCE_MS = { heap: 4000, walk: 15_000, pages: 40_000, eachPage: 2000 };
const MOST_SERIAL = 4 * 1024 * 1024;

/** The real machine under a lab: it calls the kernel's functions, and passes on what they print. */
export class LabMachine implements PartitionHost {
  readonly kernel: KernelFile;
  readonly context = new CallContext();
  ledger: KernelLedger;
  /** Whether anything has been run on it since it booted. */
  isUsed = false;
  isPaging: boolean;
  /** The frames that the lab has taken directly, with the line that took each. */
  readonly frames = new Map<Address, Site>();
  private readonly functions: readonly MemoryFunction[];
  private readonly callable: readonly MemoryFunction[];

  private constructor(
    readonly guest: Guest,
    readonly layouts: Layouts,
    private readonly serial: SerialText,
    private readonly ending: AbortController,
  ) {
    this.kernel = guest.file;
    this.functions = memoryFunctions(guest.file);
    this.callable = this.functions.filter((each) => !signatureTrouble(guest.file, each));
    this.isPaging = guest.isPaging;
    this.ledger = this.newLedger();
  }

  static async boot(options: GuestOptions): Promise<LabMachine> {
    const layouts = await kernelLayouts(options);
    const serial = new SerialText(MOST_SERIAL);
    const ending = new AbortController();
    const signal = AbortSignal.any([ending.signal, ...(options.signal ? [options.signal] : [])]);
    const machine = new LabMachine(
      await Guest.boot({ ...options, signal, onSerial: serial.add }),
      layouts,
      serial,
      ending,
    );
    try {
      await machine.settle();
    } catch (error) {
      await machine.stop();
      throw error;
    }
    return machine;
  }

  async reboot(ram = RAM): Promise<void> {
    this.context.lastError = '';
    if (!this.isUsed && ram === this.guest.ram) return;
    await this.guest.reboot(ram);
    this.frames.clear();
    this.isUsed = false;
    this.isPaging = this.guest.isPaging;
    this.ledger = this.newLedger();
    await this.settle();
  }

  /** The signal also ends a reboot that is under way. */
  stop(): Promise<void> {
    this.ending.abort(new InputError(t('the session has ended')));
    return this.guest.stop();
  }

  has(name: string): boolean {
    return functionFor(this.functions, name) !== undefined;
  }

  /** The function of the kernel that the built-in `name` goes to. */
  require(name: string): MemoryFunction {
    const found = functionFor(this.callable, name);
    if (found) return found;
    const unusual = functionFor(this.functions, name);
    if (unusual) throw new InputError(signatureTrouble(this.kernel, unusual) ?? '');
    throw new InputError(t('{0} has no function named {1}, so a lab on it cannot call that', this.kernel.path, name));
  }

  call(name: string, args: readonly number[]): Promise<number> {
    return this.callFor(this.require(name).builtin.kernel === 'paged' ? Infinity : 0, name, args);
  }

  /** Calls with a time limit that is long enough to map or unmap this many pages. */
  callFor(pages: number, name: string, args: readonly number[]): Promise<number> {
    const { symbol, isMethod } = this.require(name);
    const self = isMethod ? [this.kernel.require('memoryManager').address] : [];
    const patienceMs = Math.min(PATIENCE_MS.pages, PATIENCE_MS.heap + pages * PATIENCE_MS.eachPage);
    return this.demand(callText(name, args), symbol.address, [...self, ...args], patienceMs);
  }

  /** Some kernels print only to the screen. */
  async walk(name: string, { shape }: RealPartition): Promise<void> {
    const { context, ledger } = this;
    await clearScreen(ledger.stub);
    const [args, text] = [[shape.handle], callText(name, [shape.handle])];
    this.isUsed = true;
    const { address } = this.require(name).symbol;
    const outcome = await this.guest.callWatchingReads(address, args, NULL_BYTES, { patienceMs: PATIENCE_MS.walk });
    if (outcome.kind === 'watch')
      throw new KernelBug(
        'bad-access',
        t('{0} reads through a NULL pointer at {1}.', text, describeSite(outcome.site)),
      );
    this.resultOf(text, outcome);
    if (context.notices.length === 0) for (const line of await readScreen(ledger.stub)) if (line) context.print(line);
  }

  heapOf(address?: Address): RealPartition {
    const { initFailure, unsetHandles } = this.guest.lessons;
    if (initFailure) throw bugOf('pMemInit()', initFailure);
    const unset = unsetHandles && handlesReadBy(this.kernel, 'malloc').find((each) => unsetHandles.includes(each));
    if (unset) {
      throw new InputError(
        t(
          '{0} is still 0 after booting, so malloc has no heap; if a later function makes the heap, use --entry to name a function that runs after it',
          unset.name,
        ),
      );
    }
    return this.ledger.heapOf(address, this.kernel.segments[0]?.address ?? 0);
  }

  async hasMemory(start: Address, end: Address): Promise<boolean> {
    const isMapped = async (address: Address) => (await this.guest.read(address, 1)).length > 0;
    const exists = this.isPaging ? (await isMapped(start)) && (await isMapped(end - 1)) : end <= this.guest.ram;
    if (exists) requireOwnMemory(start, end - start);
    return exists;
  }

  /** Calls any function, and ends the lab if it does not return. `text` is the call as the user knows it. */
  async demand(
    text: string,
    address: Address,
    args: readonly number[],
    patienceMs = PATIENCE_MS.pages,
  ): Promise<number> {
    return this.resultOf(text, await this.run(address, args, patienceMs));
  }

  private resultOf(text: string, outcome: Outcome): number {
    const printed = this.serial.take();
    if (outcome.kind !== 'returned') throw bugOf(text, outcome, printed);
    if (printed) this.context.notices.push({ type: 'output', text: printed });
    return outcome.value;
  }

  run(address: Address, args: readonly number[], patienceMs = PATIENCE_MS.pages): Promise<Outcome> {
    this.isUsed = true;
    return this.guest.call(address, args, { patienceMs });
  }

  private newLedger(): KernelLedger {
    return new KernelLedger(this.kernel, this.guest.stub, this.context, Promise.resolve(this.layouts), this.guest.ram);
  }

  private async settle(): Promise<void> {
    await this.ledger.catchUp();
    this.serial.take();
  }
}
