import type { Address } from '../../../machine/memory';
import type { KernelFile } from '../kernel-file';
import type { Stub } from '../gdb/stub';
import { Position } from './position';

/** Something that wants to see a running kernel at certain instructions. */
export interface Lookout<Hit> {
  readonly addresses: readonly Address[];
  /** It wants to see the very next instruction. */
  readonly singleSteps?: boolean;
  /** Called at every stop, whoever asked for it. */
  see(position: Position): Promise<Hit | undefined>;
}

/** Runs a kernel from breakpoint to breakpoint until a lookout has a hit. */
export class Runner {
  private armed = new Set<Address>();
  private isOutdated = false;
  private isPausing = false;

  private constructor(
    private readonly stub: Stub,
    private readonly kernel: KernelFile,
    public position: Position,
  ) {}

  static async over(stub: Stub, kernel: KernelFile): Promise<Runner> {
    return new Runner(stub, kernel, new Position(stub, kernel, await stub.registers()));
  }

  /** Every lookout sees each stop, and the first with a hit wins. After `shutdown` the machine cannot run again. */
  async run<Hit>(lookouts: readonly Lookout<Hit>[]): Promise<Hit | 'pause' | 'shutdown'> {
    const { stub } = this;
    for (;;) {
      do await this.arm(lookouts.flatMap(({ addresses }) => addresses));
      while (this.isOutdated);
      if (this.isPausing) return 'pause';

      const before = this.position.registers;
      const go = () => (this.armed.has(before.eip) ? stub.resumeFromBreakpoint() : stub.resume());
      const { reason } = await (lookouts.some(({ singleSteps }) => singleSteps) ? stub.step() : go());
      const now = await stub.registers();
      this.position = new Position(stub, this.kernel, now);
      if (reason === 'shutdown') return 'shutdown';
      // It was interrupted before it could leave a breakpoint, which must not count twice.
      if (reason === 'interrupt' && this.armed.has(now.eip) && now.eip === before.eip && now.esp === before.esp)
        continue;

      let first: Hit | undefined;
      for (const lookout of lookouts) {
        const hit = await lookout.see(this.position);
        first ??= hit;
      }
      if (first) return first;
    }
  }

  /** Stops a running kernel for a moment: the lookouts see it, and are asked for their addresses again. */
  glance(): void {
    this.isOutdated = true;
    this.stub.interrupt();
  }

  /** Holds until it is taken back with `false`. */
  pause(wanted = true): void {
    this.isPausing = wanted;
    if (wanted) this.stub.interrupt();
  }

  /** Leaves breakpoints at just these addresses. */
  async arm(addresses: readonly Address[]): Promise<void> {
    this.isOutdated = false;
    const [old, wanted] = [this.armed, new Set(addresses)];
    this.armed = wanted;
    for (const address of old) if (!wanted.has(address)) await this.stub.setBreakpoint(address, false);
    for (const address of wanted) await this.stub.setBreakpoint(address);
  }
}
