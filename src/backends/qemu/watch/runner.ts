import type { Address } from '../../../machine/memory';
import type { Sentry, Steerable } from '../../../student-code/position';
import type { KernelFile } from '../kernel-file';
import type { Stub } from '../gdb/stub';
import { KernelPosition } from './position';

/** Runs a kernel from breakpoint to breakpoint until a sentry has a hit. */
export class Runner implements Steerable<KernelPosition> {
  readonly abilities = { goesBack: false, watchesWrites: false, takesEdits: false };
  private armed = new Set<Address>();
  private isOutdated = false;
  private isPausing = false;

  private constructor(
    private readonly stub: Stub,
    private readonly kernel: KernelFile,
    public position: KernelPosition,
  ) {}

  static async over(stub: Stub, kernel: KernelFile): Promise<Runner> {
    return new Runner(stub, kernel, new KernelPosition(stub, kernel, await stub.registers()));
  }

  async runUntil<Hit>(sentries: readonly Sentry<Hit, KernelPosition>[]): Promise<Hit | 'pause' | 'shutdown'> {
    const { stub } = this;
    for (;;) {
      do await this.arm(sentries.flatMap(({ addresses }) => addresses));
      while (this.isOutdated);
      if (this.isPausing) return 'pause';

      const before = this.position.registers;
      const go = () => (this.armed.has(before.eip) ? stub.resumeFromBreakpoint() : stub.resume());
      const { reason } = await (sentries.some(({ singleSteps }) => singleSteps) ? stub.step() : go());
      const now = await stub.registers();
      this.position = new KernelPosition(stub, this.kernel, now);
      if (reason === 'shutdown') return 'shutdown';
      // It was interrupted before it could leave a breakpoint, which must not count twice.
      if (reason === 'interrupt' && this.armed.has(now.eip) && now.eip === before.eip && now.esp === before.esp)
        continue;

      let first: Hit | undefined;
      for (const sentry of sentries) {
        const hit = await sentry.see(this.position);
        first ??= hit;
      }
      if (first) return first;
    }
  }

  /** Stops a running kernel for a moment: the sentries see it, and are asked for their addresses again. */
  glance(): void {
    this.isOutdated = true;
    this.stub.interrupt();
  }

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
