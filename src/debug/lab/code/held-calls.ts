/** Stops in C under a lab, on a machine that is steered by addresses and cannot replay a call. */
import { t } from '../../../base/messages';
import type { History } from '../../../history/history';
import type { Lookout } from '../../../history/moment';
import { listing } from '../../../kernel/core/decision';
import { describeSite } from '../../../student-code/code-file';
import type { CodeStep } from '../../../student-code/code-step';
import { memoryFunctions } from '../../../student-code/functions';
import type { CodeFrame, ResumablePosition, Sentry, SteerableCalls } from '../../../student-code/position';
import { BreakpointSentry } from '../../c/breakpoint-sentry';
import type { CStop } from '../../c/c-stop';
import { StepSentry } from '../../c/step-sentry';
import type { LabRun } from '../lab-run';
import type { StepKind } from '../steps';
import { STEP, type Stop } from '../stop';
import { labAccess } from './code-handlers';

const NO_LISTING = listing('', []);

export class HeldCalls {
  readonly breakpoints: BreakpointSentry;
  private readonly history: History;
  /** Those of the move that is under way. */
  private sentries: readonly Sentry<CStop>[] = [];
  private held: { readonly stop: CStop; readonly frame: CodeFrame | undefined } | undefined;

  constructor(
    run: LabRun,
    readonly calls: SteerableCalls,
  ) {
    const { history, execution, console } = run;
    this.history = history;
    this.breakpoints = new BreakpointSentry({
      file: calls.file,
      lab: () => labAccess(run),
      radix: () => run.radix(),
      say: (line) => {
        console.write('console', `${line}\n`, execution.site);
        console.flush();
      },
    });
    // A call that has reached a breakpoint has no time limit, so Pause must be able to end the wait.
    const pause: Sentry<CStop> = {
      addresses: [],
      see: () => Promise.resolve(history.interrupted ? { reason: 'pause' } : undefined),
    };
    calls.guide(
      () => (execution.unseen || this.sentries.length === 0 ? [] : [...this.sentries, pause]),
      (stop, position) => this.hold(stop, position),
    );
  }

  /** `History.forward`, which also stops where a sentry has a hit. */
  async forward(lookout: Lookout<Stop>, sentries: readonly Sentry<CStop>[]): Promise<CStop | undefined> {
    const { history, calls } = this;
    const atPoint = (): Stop | undefined => {
      if (history.execution.kind === 'call') calls.arm();
      return lookout.atPoint();
    };
    this.sentries = sentries;
    calls.arm();
    try {
      const stop = await history.forward({ ...lookout, atPoint });
      return history.decision ? this.held?.stop : stop;
    } finally {
      this.sentries = [];
    }
  }

  /** From a line of C, a step goes through the C. From the lab, Step Into stops in the first function that is called. */
  stepping(kind: StepKind): Sentry<CStop>[] {
    const { file } = this.calls;
    const frame = this.history.decision && this.held?.frame;
    if (frame) return [new StepSentry(file, frame, kind)];
    return kind === 'in' ? [this.entering(STEP)] : [];
  }

  /** Has a hit on the first line of any function that a lab can call. */
  entering(stop: Stop): Sentry<CStop> {
    const { file } = this.calls;
    const symbols = [...memoryFunctions(file).map(({ symbol }) => symbol), ...[file.symbol('pagingInit') ?? []].flat()];
    const addresses = symbols.map((symbol) => file.firstStatementOf(symbol)).filter((each) => file.siteOf(each).found);
    return { addresses, see: ({ address }) => Promise.resolve(addresses.includes(address) ? stop : undefined) };
  }

  private async hold(stop: CStop, position: ResumablePosition): Promise<void> {
    const frames = await position.frames();
    this.held = { stop, frame: frames[0] };
    const activations = frames.map((_, depth) => frames.length - depth);
    const step: CodeStep = {
      kind: 'line',
      listing: NO_LISTING,
      variables: {},
      say: () => t('{0} runs next', describeSite(this.calls.file.siteOf(position.address))),
      position,
      address: position.address,
      activation: frames.length,
      lines: 0,
      bug: undefined,
      activations: () => activations,
      ownerOf: () => undefined,
    };
    await this.history.hold(step);
  }
}
