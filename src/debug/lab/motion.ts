import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { formatValue } from '../../runtime/values/format-value';
import { passing, type Lookout, type Moment } from '../../history/moment';
import { timeoutError } from '../../runtime/interpreter/run';
import { declaredText } from '../../runtime/shell/declared';
import { isCodeStep } from '../../student-code/code-step';
import type { Sentry, SteerableCalls } from '../../student-code/position';
import type { Breakpoint } from '../breakpoints/breakpoints';
import type { CStop } from '../c/c-stop';
import { BreakpointLookout } from './breakpoint-lookout';
import { earlierLineLookout } from './code/code-steps';
import { HeldCalls } from './code/held-calls';
import { stopAtLookout, stopAtSentry } from './code/stop-at';
import type { LabRun } from './lab-run';
import { lastCalls } from './past';
import { either, lastCallLookout, stepLookout, type StepKind } from './steps';
import { STEP, type Stop } from './stop';
import { verdict } from './whereabouts';

/** A request that comes while the run moves waits this long for it to stop. */
const PATIENCE_MS = 250;
const TIMEOUT_WITHOUT_DEBUGGING = 60;

/** Moves the run, and tells the client where it stopped or that it ended. */
export class Motion {
  readonly breakpoints: BreakpointLookout;
  /** Set where the student's code is steered by addresses. */
  readonly held: HeldCalls | undefined;
  /** The present stop. */
  stop: Stop | undefined;
  /** The line typed at the prompt that a breakpoint has stopped. */
  promptLine = '';
  private moving: Promise<void> | undefined;
  private over = false;
  /** The last move came out of a kernel call, so a step back goes into it. */
  private leftCall = false;
  /** Where the last steps in C began. Step Back undoes them one by one, whether they went into a function or over it. */
  private trail: readonly Moment[] = [];
  /** The last tick whose mistake or console result has been printed. */
  private told = 0;
  /** The era of the history whose verdict has been printed. */
  private judgedEra = -1;

  /** The last forward run reached none of these breakpoints between these ticks. */
  private clear: { readonly from: number; readonly to: number; readonly era: number } | undefined;

  constructor(
    private readonly run: LabRun,
    calls?: SteerableCalls,
  ) {
    this.held = calls && new HeldCalls(run, calls);
    this.breakpoints = new BreakpointLookout(run.history, run.code);
  }

  use(breakpoints: readonly Breakpoint[]): void {
    this.breakpoints.use(breakpoints);
    this.held?.breakpoints.use(breakpoints.filter((each) => this.breakpoints.inCode?.owns(each)));
    this.clear = undefined;
  }

  start(): void {
    const { options, atPrompt, history, code } = this.run;
    if (options.noDebug && !atPrompt) return this.move(() => this.forward({ atPoint: () => undefined }));
    const { stopAt } = options;
    if (stopAt && code) {
      const sentries = this.held && [stopAtSentry(history, this.held, stopAt)];
      return this.move(() => this.forward(stopAtLookout(history, code, stopAt), sentries));
    }
    if (!options.stopOnEntry) return this.move(() => this.forward(this.breakpoints));
    this.move(async () => {
      const stop = await this.forward(either(this.breakpoints, stepLookout(history, 'in')));
      return stop && !stop.exception ? { ...stop, reason: 'entry' } : stop;
    });
  }

  /** Throws unless the run is at a stop. */
  async stopped(): Promise<void> {
    if (this.moving) await Promise.race([this.moving, sleep(PATIENCE_MS)]);
    if (this.over) throw new InputError(t('the run has ended'));
    if (this.moving || !this.stop) throw new InputError(t('the run is not stopped'));
  }

  continue(): void {
    const { execution, atPrompt } = this.run;
    // The end is a stop too if it comes straight after this one, so that the last statement's effect can be seen.
    let justStopped = !atPrompt;
    const atPoint = (): Stop | undefined => {
      if (execution.kind === 'statement' && !execution.unseen) justStopped = false;
      return justStopped && execution.kind === 'end' && !execution.unseen ? STEP : undefined;
    };
    this.move(() => this.forward(either(this.breakpoints, { atPoint })));
  }

  step(kind: StepKind): void {
    const { history } = this.run;
    const trail = isCodeStep(history.decision) ? [...this.trail, history.moment] : [];
    this.move(() =>
      this.forward(
        either(this.breakpoints, stepLookout(history, kind)),
        this.withBreakpoints(this.held?.stepping(kind)),
      ),
    );
    this.trail = trail;
  }

  stepBack(): void {
    const { history, execution } = this.run;
    const { tick, decision } = history.moment;
    const { kind, calls, site, depth } = execution;
    const intoCall = this.leftCall;
    if (this.stepBackInCode()) return;
    this.move(async () => {
      if (decision > 0) return history.goTo({ tick, decision: decision - 1 }).then(() => STEP);
      if (intoCall) return this.backward(lastCallLookout(history));
      const stop = await this.backOneStatement();
      // From just before a call, going to the start of the same statement would look as if nothing had happened.
      const looksSame =
        kind === 'call' && execution.calls === calls && execution.site.line === site.line && execution.depth === depth;
      return looksSame && !history.interrupted ? this.backOneStatement() : stop;
    });
  }

  reverseContinue(): void {
    this.move(async () => {
      await this.countHitsFromStart();
      return this.run.history.interrupted ? { reason: 'pause' } : this.backward(this.breakpoints);
    });
  }

  pause(): void {
    this.run.history.interrupted = true;
  }

  /** Starts a move after the present request has been answered. `travel` gives no stop if the run ended. */
  move(travel: () => Promise<Stop | undefined>): void {
    const { history, execution } = this.run;
    const from = history.moment;
    this.stop = undefined;
    this.trail = [];
    history.interrupted = false;
    this.run.leave();
    this.moving = setImmediate()
      .then(travel)
      .then((stop) => {
        this.leftCall = from.decision > 0 && execution.tick === from.tick + 1 && !history.decision;
        return this.arrive(stop);
      })
      .catch((error: unknown) => this.crash(error))
      .finally(() => (this.moving = undefined));
  }

  /** A move that a view asked for. The client must be told, or it keeps showing the error of the old stop. */
  jump(travel: () => Promise<Stop>): void {
    const wasError = this.stop?.reason === 'exception';
    this.move(() => {
      if (wasError) this.run.client.continued();
      return travel();
    });
  }

  /** Runs to a stop, or gives undefined at the end. A mistake in the lab is a stop the first time. */
  async forward(lookout: Lookout<Stop>, sentries = this.withBreakpoints()): Promise<CStop | undefined> {
    const { history, execution, options, console, atPrompt } = this.run;
    const { tick } = execution;
    const seconds = options.timeout ?? (options.noDebug ? TIMEOUT_WITHOUT_DEBUGGING : 0);
    const late = new AbortController();
    late.signal.onabort = () => this.pause();
    const timer = seconds > 0 ? setTimeout(() => late.abort(), Math.min(seconds * 1000, 2 ** 31 - 1)) : undefined;
    this.breakpoints.log = (line) => console.write('console', `${line}\n`, execution.site);
    const stop = await (this.held?.forward(lookout, sentries) ?? history.forward(lookout)).finally(() =>
      clearTimeout(timer),
    );
    this.clear = { from: tick, to: execution.tick, era: history.era };
    if (stop) return stop;
    if (late.signal.aborted && !execution.ended) throw new InputError(timeoutError(seconds).message, execution.site);
    if (!execution.ended) return { reason: 'pause' };
    if (atPrompt) return { reason: 'entry', description: t('at the prompt') };
    const { mistake } = execution;
    if (execution.tick === tick) return undefined;
    if (!mistake) return options.stopAtEnd && !options.noDebug ? STEP : undefined;
    if (this.isNews()) console.complain('error', mistake.message, mistake.place);
    if (options.noDebug) return undefined;
    return {
      reason: 'exception',
      description: t('mistake in the lab'),
      exception: { kind: 'mistake', message: mistake.message },
    };
  }

  /** Whether the present tick is reached for the first time since this was last true. */
  isNews(): boolean {
    const { tick } = this.run.execution;
    const news = tick !== this.told;
    this.told = tick;
    return news;
  }

  async close(): Promise<void> {
    const wasOver = this.over;
    this.over = true;
    this.pause();
    // A real kernel may be in a call that never returns; closing it ends that.
    await Promise.race([
      this.moving,
      sleep(this.run.history.replayable ? 60_000 : PATIENCE_MS, undefined, { ref: false }),
    ]);
    if (!wasOver && !this.moving) await this.lastWords();
  }

  private withBreakpoints(others: readonly Sentry<CStop>[] = []): Sentry<CStop>[] {
    return this.held ? [this.held.breakpoints, ...others] : [];
  }

  private stepBackInCode(): boolean {
    const { history } = this.run;
    const { trail } = this;
    const [step, last] = [history.decision, trail.at(-1)];
    if (last && (isCodeStep(step) || this.leftCall)) {
      this.move(() => history.goTo(last).then(() => STEP));
      this.trail = trail.slice(0, -1);
    } else if (isCodeStep(step)) {
      this.move(() => this.backward(either(this.breakpoints, earlierLineLookout(history, step))));
    } else return false;
    return true;
  }

  /** A search takes as long as the statement took to run. So if no breakpoint can be hit, this goes straight there. */
  private async backOneStatement(): Promise<Stop> {
    const { history, execution } = this.run;
    const { thread, kind, origin, entries } = execution;
    const frame = thread.frames.at(-1);
    const tick = (kind === 'statement' ? frame?.earlierTick : frame?.statementTick) ?? 0;
    const isClear =
      this.clear?.era === history.era &&
      tick >= Math.max(1, this.clear.from) &&
      origin <= this.clear.to &&
      entries === 0 &&
      !this.run.atPrompt;
    if (!isClear) return this.backward(either(this.breakpoints, stepLookout(history, 'over')));
    await history.goTo({ tick, decision: 0 });
    return STEP;
  }

  private async backward(lookout: Lookout<Stop>): Promise<Stop> {
    const { history, execution } = this.run;
    this.breakpoints.log = undefined;
    const stop = await history.backward(
      lookout,
      history.decision ? history.moment : { tick: execution.origin, decision: 0 },
    );
    return stop ?? (history.interrupted ? { reason: 'pause' } : { reason: 'entry', description: t('at the start') });
  }

  /** Going backwards meets the last hit first, so its number has to be known beforehand. */
  private async countHitsFromStart(): Promise<void> {
    const { history, session } = this.run;
    const counts = session.breakpoints.verified.flatMap(({ trigger }) =>
      trigger?.hits?.complete === false ? [trigger.hits] : [],
    );
    if (counts.length === 0) return;
    const here = history.moment;
    const { breakpoints } = this;
    breakpoints.log = undefined;
    await history.goTo({ tick: 0, decision: 0 });
    await history.forward(passing(breakpoints), here);
    for (const hits of counts) hits.complete = !history.interrupted;
    if (history.interrupted) await history.goTo(here);
  }

  private async arrive(stop: CStop | undefined): Promise<void> {
    const { history, execution, client, console, windows, atPrompt } = this.run;
    if (this.over) return;
    if (execution.kind === 'end' && !atPrompt) this.printVerdict();
    if (!stop) return this.end(execution.mistake ? 2 : Number(!execution.ok));
    if (stop.reason !== 'goto') await history.settle();
    if (atPrompt && execution.ended && !history.inPast && this.isNews()) this.printEntryResult();
    console.rest();
    this.run.cause = stop.cause;
    this.run.news = { returned: stop.returned, isAtCall: stop.isAtCall ?? stop.reason === 'function breakpoint' };
    await this.run.publish({ moved: true });
    this.stop = stop;
    const { reason, hitBreakpointIds, exception } = stop;
    const isEnd = execution.kind === 'end' && !atPrompt;
    const description = stop.description ?? (isEnd ? t('at the end: {0}', verdict(execution)) : undefined);
    client.stopped({ reason, description, text: exception?.message, hitBreakpointIds });
    windows.refresh();
  }

  private printEntryResult(): void {
    const { execution, console } = this.run;
    const { value, mistake } = execution.entryResult;
    if (mistake) return console.write('stderr', `${mistake.message}\n`);
    const radix = this.run.radix();
    const text =
      value === undefined ? declaredText(this.promptLine, [execution.consoleScope], radix) : formatValue(value, radix);
    if (text) console.write('stdout', `${text}\n`);
  }

  /** Not printed for a test, which has its own verdict, or for a client that did not ask and uses the exit code. */
  private printVerdict(): void {
    const { options, execution, history, console } = this.run;
    const isWanted = options.noDebug ? options.views : options.stopAtEnd;
    if (!isWanted || options.test !== undefined || this.judgedEra === history.era) return;
    this.judgedEra = history.era;
    console.conclude(t('Finished: {0}.', verdict(execution)), !options.noDebug && execution.ok);
  }

  private async crash(error: unknown): Promise<void> {
    if (this.over) return;
    const message = error instanceof Error ? error.message : String(error);
    if (error instanceof InputError) this.run.console.complain('error', message, error.place);
    else this.run.console.complain('error', t('internal error: {0}', message), this.run.execution.site);
    await this.end(2);
  }

  private async end(exitCode: number): Promise<void> {
    this.over = true;
    await this.lastWords();
    await this.run.target.close?.();
    this.run.client.terminate(exitCode);
  }

  private async lastWords(): Promise<void> {
    this.run.console.rest();
    // A kernel that has died has no last state; the views keep the one before.
    await this.run.publish({ moved: !this.stop, lastCalls: lastCalls(this.run) }).catch(() => undefined);
  }
}
