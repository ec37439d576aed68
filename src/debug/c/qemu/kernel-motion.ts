import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { KernelPosition } from '../../../backends/qemu/watch/position';
import type { Sentry } from '../../../student-code/position';
import type { StepKind } from '../../lab/steps';
import { BreakpointSentry } from '../breakpoint-sentry';
import { CInspection } from '../inspection/c-inspection';
import { StepSentry } from '../step-sentry';
import type { WatchedKernel } from './watched-kernel';
import type { CStop } from '../c-stop';
import { BootSentry, faultSentry, GLANCE_MS, tripleFault } from './mishaps';

/** A request that comes while the kernel runs waits this long for it to stop. */
const PATIENCE_MS = 250;
/** How long the end of a session waits for a last look at the kernel. */
const LAST_LOOK_MS = 3000;

/** Runs the kernel, and tells the client where it stopped or that it ended. */
export class KernelMotion {
  readonly breakpoints: BreakpointSentry;
  /** Set while it is stopped. */
  inspection: CInspection | undefined;
  /** The last one. */
  stop: CStop | undefined;
  private readonly boot: BootSentry;
  private moving: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  constructor(private readonly run: WatchedKernel) {
    this.breakpoints = new BreakpointSentry(run.host);
    this.boot = new BootSentry(run);
  }

  start(): void {
    const { options, machine } = this.run;
    if (!machine.qemu && options.stopOnEntry && !options.noDebug) this.move(() => Promise.resolve({ reason: 'entry' }));
    else this.go();
  }

  /** Throws unless the kernel is at a stop. */
  async stopped(): Promise<CInspection> {
    if (this.moving) await Promise.race([this.moving, sleep(PATIENCE_MS)]);
    if (this.closing) throw new InputError(t('the run has ended'));
    if (!this.inspection) throw new InputError(t('the kernel is running; pause it first'));
    return this.inspection;
  }

  /** Continues, or takes a step. */
  go(step?: StepKind): void {
    const { run } = this;
    const from = this.stop;
    this.move(async () => {
      if (from?.exception?.kind === 'triple-fault') return undefined;
      // After a fault the CPU is in the handler, where there is nothing to step through.
      const [frame] = step && !from?.position ? await run.runner.position.frames() : [];
      return this.travel(step && frame ? [new StepSentry(run.kernel, frame, step)] : []);
    });
  }

  close(): Promise<void> {
    return (this.closing ??= this.takeLeave(this.moving));
  }

  private async travel(steps: readonly Sentry<CStop, KernelPosition>[]): Promise<CStop> {
    const { run, boot } = this;
    const { runner, follower, options } = run;
    const debugging = options.noDebug ? [] : [follower, this.breakpoints, ...steps];
    const timer = setInterval(() => boot.glance(), GLANCE_MS);
    const stop = await runner
      .runUntil<CStop>([faultSentry(run), boot, ...debugging])
      .finally(() => clearInterval(timer));
    if (stop === 'pause') return { reason: 'pause' };
    if (stop !== 'shutdown') return stop;
    boot.requireLoaded(runner.position);
    return tripleFault(runner.position);
  }

  /** Starts a move after the present request has been answered. `travel` gives no stop if the machine is dead. */
  private move(travel: () => Promise<CStop | undefined>): void {
    const { run } = this;
    this.inspection = undefined;
    run.leave();
    run.follower.renew();
    run.runner.pause(false);
    this.moving = setImmediate()
      .then(travel)
      .then((stop) => this.arrive(stop))
      .catch((error: unknown) => this.crash(error))
      .finally(() => (this.moving = undefined));
  }

  private async arrive(stop: CStop | undefined): Promise<void> {
    const { run } = this;
    if (this.closing) return;
    if (!stop) return this.end(1);
    const { reason, exception, hitBreakpointIds } = stop;
    await this.boot.showScreen();
    run.console.rest();
    const isFault = exception?.kind.endsWith('-fault');
    if (exception && isFault) run.console.complain(exception.message);
    if (isFault && run.options.noDebug) return this.end(1);
    await run.publish({ moved: true });
    this.stop = stop;
    this.inspection = new CInspection(run.host, stop.position ?? run.runner.position, stop);
    const result = await this.inspection.describeResult();
    run.client.stopped({ reason, description: stop.description ?? result, text: exception?.message, hitBreakpointIds });
    run.windows.refresh();
  }

  private async crash(error: unknown): Promise<void> {
    if (this.closing) return;
    const message = error instanceof Error ? error.message : String(error);
    this.run.console.complain(error instanceof InputError ? message : t('internal error: {0}', message));
    await this.end(2);
  }

  private async end(exitCode: number): Promise<void> {
    await (this.closing ??= this.takeLeave(undefined));
    this.run.client.terminate(exitCode);
  }

  private async takeLeave(moving: Promise<void> | undefined): Promise<void> {
    const { run } = this;
    const lookOnceMore = async () => {
      run.runner.pause();
      await moving;
      await run.runner.arm([]);
      await run.publish({ moved: !this.inspection, lastCalls: run.calls() });
    };
    // A kernel whose stub has gone has no last state; the views keep the one before.
    await Promise.race([lookOnceMore().catch(() => undefined), sleep(LAST_LOOK_MS, undefined, { ref: false })]);
    await run.machine.leave();
    run.console.rest();
  }
}
