import { InputError } from '../../../base/input-error';
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import { CallContext } from '../../../kernel/core/context';
import type { Address } from '../../../machine/memory';
import { KernelBug } from '../../../runtime/targets/target';
import type { KernelFile } from '../kernel-file';
import { Guest, type GuestOptions } from '../guest/guest';
import { describeFailure, type Failure, type Outcome } from '../../../student-code/outcome';
import { functionFor, type MemoryFunction, memoryFunctions, plainName } from '../../../student-code/functions';
import type { Layouts } from '../../../student-code/records/layouts';
import { learnLayouts } from '../../../student-code/records/learn-layouts';
import { Ledger } from '../../../student-code/records/ledger';
import { SerialText } from '../serial-text';
import { installRoutines } from './cpu-routines';

/** How long a call may take before it counts as a hang. A long walk, or failing to allocate a whole pool, takes seconds. */
const PATIENCE_MS = { heap: 4000, walk: 15_000, pages: 40_000 };
const MOST_SERIAL = 4 * 1024 * 1024;
/** Of a call that never returned. */
const MOST_LAST_WORDS = 2000;

/** The real machine under a lab: it calls the kernel's functions, and passes on what they print. */
export class LabMachine {
  readonly kernel: KernelFile;
  readonly context = new CallContext();
  ledger: Ledger;
  /** Whether anything has been run on it since it booted. */
  isUsed = false;
  isPaging: boolean;
  private readonly functions: readonly MemoryFunction[];

  private constructor(
    readonly guest: Guest,
    readonly layouts: Layouts,
    private readonly serial: SerialText,
    private readonly ending: AbortController,
  ) {
    this.kernel = guest.file;
    this.functions = memoryFunctions(guest.file);
    this.isPaging = guest.isPaging;
    this.ledger = this.newLedger();
  }

  static async boot(options: GuestOptions): Promise<LabMachine> {
    const layouts = await learnLayouts(options);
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

  async reboot(): Promise<void> {
    this.context.lastError = '';
    if (!this.isUsed) return;
    await this.guest.reboot();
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
    const found = functionFor(this.functions, name);
    if (found) return found;
    throw new InputError(t('{0} has no function named {1}, so a lab on it cannot call that', this.kernel.path, name));
  }

  call(name: string, ...args: number[]): Promise<number> {
    const { symbol, builtin, isMethod } = this.require(name);
    const self = isMethod ? [this.kernel.require('memoryManager').address] : [];
    const text = `${name}(${args.map((value) => (value < 10 ? value : hex(value))).join(', ')})`;
    const work = builtin.kernel === 'paged' ? 'pages' : name.includes('Walk') ? 'walk' : 'heap';
    return this.demand(text, symbol.address, [...self, ...args], PATIENCE_MS[work]);
  }

  /** Calls any function, and ends the lab if it does not return. `text` is the call as the user knows it. */
  async demand(
    text: string,
    address: Address,
    args: readonly number[],
    patienceMs = PATIENCE_MS.pages,
  ): Promise<number> {
    const outcome = await this.run(address, args, patienceMs);
    const printed = this.serial.take();
    if (outcome.kind !== 'returned') throw bugOf(text, outcome, printed);
    if (printed) this.context.notices.push({ type: 'output', text: printed });
    return outcome.value;
  }

  run(address: Address, args: readonly number[], patienceMs = PATIENCE_MS.pages): Promise<Outcome> {
    this.isUsed = true;
    return this.guest.call(address, args, { patienceMs });
  }

  private newLedger(): Ledger {
    return new Ledger(this.kernel, this.guest.stub, this.context, Promise.resolve(this.layouts));
  }

  private async settle(): Promise<void> {
    await installRoutines(this.guest.stub);
    await this.ledger.catchUp();
    this.serial.take();
  }
}

export function bugOf(call: string, failure: Failure, printed = ''): KernelBug {
  const { site, kind } = failure;
  const said = describeFailure(call, {
    ...failure,
    site: { ...site, function: site.function && plainName(site.function) },
  });
  const lastWords = printed.slice(0, MOST_LAST_WORDS).trimEnd();
  return new KernelBug(
    kind === 'hang' || kind === 'halt' ? 'hang' : 'cpu-fault',
    lastWords ? `${said}\n${t('It printed:')}\n${lastWords}` : said,
  );
}
