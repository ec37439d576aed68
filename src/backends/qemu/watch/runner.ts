import type { Address } from '../../../machine/memory';
import { firstHit, type Sentry, type Steerable } from '../../../student-code/position';
import type { KernelFile } from '../kernel-file';
import type { Stub } from '../gdb/stub';
import { Armed } from './armed';
import { KernelPosition } from './position';

/** Runs a kernel from breakpoint to breakpoint until a sentry has a hit. */
export class Runner implements Steerable<KernelPosition> {
  readonly abilities = { goesBack: false, watchesWrites: false, takesEdits: false };
  private readonly armed: Armed;
  private isOutdated = false;
  private isPausing = false;

  private constructor(
    private readonly stub: Stub,
    private readonly kernel: KernelFile,
    public position: KernelPosition,
  ) {
    this.armed = new Armed(stub);
  }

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

      const hit = await firstHit(sentries, this.position);
      if (hit) return hit;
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

  /** Sets breakpoints at these addresses, and removes the runner's others. */
  async arm(addresses: readonly Address[]): Promise<void> {
    this.isOutdated = false;
    await this.armed.only(addresses);
  }
}
