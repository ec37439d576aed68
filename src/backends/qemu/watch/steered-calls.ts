import { firstHit, type ResumablePosition, type Sentry, type SteerableCalls } from '../../../student-code/position';
import type { Registers } from '../gdb/registers';
import type { Guest } from '../guest/guest';
import { FAULTED, RETURNED } from '../guest/service-area';
import { stopWithin } from '../guest/whereabouts';
import type { KernelFile } from '../kernel-file';
import { Armed } from './armed';
import { KernelPosition } from './position';

/** A halted CPU never finishes a step. */
const STEP_MS = 2000;

/** Shows sentries the calls that a lab makes on a kernel. */
export class SteeredCalls implements SteerableCalls {
  readonly file: KernelFile;
  private armed: Armed;
  private sentries: () => readonly Sentry<unknown>[] = () => [];

  constructor(private readonly guest: Guest) {
    this.file = guest.file;
    this.armed = new Armed(guest.stub);
  }

  guide<Hit>(sentries: () => readonly Sentry<Hit>[], hold: (hit: Hit, at: ResumablePosition) => Promise<void>): void {
    const { guest } = this;
    this.sentries = sentries;
    guest.onBreak = async (first) => {
      for (let registers: Registers | undefined = first; registers; registers = await this.stepIfWanted()) {
        const position = new KernelPosition(guest.stub, this.file, registers);
        const hit = await firstHit(sentries(), position);
        if (hit !== undefined) await hold(hit, position);
      }
      this.arm();
    };
  }

  arm(): void {
    const { stub } = this.guest;
    if (stub !== this.armed.stub) this.armed = new Armed(stub);
    // If the stub fails here, the call fails too, and reports the reason.
    this.armed.only(this.sentries().flatMap(({ addresses }) => addresses)).catch(() => undefined);
  }

  type(text: string): void {
    this.guest.type(text);
  }

  /** Undefined when the call should continue without single steps. */
  private async stepIfWanted(): Promise<Registers | undefined> {
    const { stub } = this.guest;
    if (!this.sentries().some(({ singleSteps }) => singleSteps)) return undefined;
    if ((await stopWithin(stub, stub.step(), STEP_MS)).reason !== 'trap') return undefined;
    const registers = await stub.registers();
    return registers.eip === RETURNED || registers.eip === FAULTED ? undefined : registers;
  }
}
