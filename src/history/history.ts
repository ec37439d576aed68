import { setImmediate } from 'node:timers/promises';
import { now } from '../base/clock';
import type { Decision } from '../kernel/core/decision';
import { Checkpoint } from '../machine/checkpoint';
import type { FinishedCall } from '../runtime/interpreter/call';
import { Execution, type Plan } from '../runtime/interpreter/execution';
import type { Listener } from '../runtime/interpreter/listener';
import { isReplayable, type Replayable, type Target } from '../runtime/targets/target';
import { Checkpoints, type Mark } from './checkpoints';
import { isBefore, passing, type Lookout, type Moment } from './moment';

/** A change from outside. It is made again on every replay, so it must look up its objects again each time. */
interface Edit {
  readonly tick: number;
  readonly quiet: boolean;
  readonly apply: () => void;
}

export interface HistoryOptions {
  /** Without it, or on a target that cannot be replayed, the run can only go forwards. */
  readonly record?: boolean;
  /** The least running time between checkpoints, which is what a step back has to replay. */
  readonly spacingMs?: number;
  readonly budgetBytes?: number;
  /** Called after each slice of running. */
  readonly between?: () => void;
}

/** Thrown through a kernel call to stop at one of its decisions. */
class Suspension extends Error {}

const NEVER: Moment = { tick: Infinity, decision: 0 };
const BLIND: Lookout<never> = { atPoint: () => undefined };
/** A run spends at most about one part in this many on checkpoints. */
const CHECKPOINT_SHARE = 3;
/** Short, because the replay after a restore runs on code that V8 has just deoptimised. */
const SLICE_MS = 4;
const RECENT_CALLS = 4096;

/**
 * A run that can go forwards and backwards. To go back, it restores a checkpoint and replays. To stop inside a kernel
 * call, it leaves the call half done. To continue from there, it replays the call from its start. A call that cannot be
 * replayed is paused with `hold` instead.
 */
export class History {
  readonly execution: Execution;
  /** Set when the run is recorded. */
  readonly replayable: Replayable | undefined;
  readonly checkpoints: Checkpoints;
  /** Set while stopped inside a kernel call. */
  decision: Decision | undefined;
  /** How many kernel calls the history holds. */
  calls = 0;
  /** How often the future has been dropped. */
  era = 0;
  /** Makes `forward` and `backward` stop at the end of the slice. */
  interrupted = false;

  private decisionCount = 0;
  /** The furthest tick reached. The listener already knows what happens before it. */
  private frontier = 0;
  /** The last decision that the listener heard. Stepping through a call replays its first ones. */
  private told: Moment = { tick: 0, decision: 0 };
  private edits: Edit[] = [];
  private readonly recent: FinishedCall[] = [];
  /** The part of the run that is waiting for its target, and how to stop waiting for it. */
  private waiting: { readonly outcome: Promise<unknown>; readonly leave: () => void } | undefined;
  private release: (() => void) | undefined;
  private unsavedMs = 0;
  private savingMs = 0;

  constructor(
    plan: Plan,
    target: Target,
    private readonly listener: Listener,
    private readonly options: HistoryOptions = {},
  ) {
    this.execution = new Execution(plan, target, this.onceOnly(listener));
    this.replayable = options.record !== false && isReplayable(target) ? target : undefined;
    this.checkpoints = new Checkpoints(options.budgetBytes);
    this.save();
  }

  get moment(): Moment {
    return { tick: this.execution.tick, decision: this.decisionCount };
  }

  get inPast(): boolean {
    return this.execution.tick < this.frontier;
  }

  /** A finished call, if it is among the few thousand that ran or were replayed last. */
  recentCall(number: number): FinishedCall | undefined {
    const call = this.recent[number % RECENT_CALLS];
    return call?.number === number ? call : undefined;
  }

  /** Runs to the next hit. Without one it has reached `until` or the end, or was interrupted. */
  async forward<Hit>(lookout: Lookout<Hit>, until = NEVER): Promise<Hit | undefined> {
    const from = this.moment;
    if (from.decision > 0 && !this.release) await this.goTo({ tick: from.tick, decision: 0 });
    return this.play(lookout, from, until, () => this.interrupted);
  }

  /** Called inside a call that is awaited, to end `forward` here. The next `forward` resolves the promise. */
  hold(decision: Decision): Promise<void> {
    this.decision = decision;
    this.decisionCount++;
    this.waiting?.leave();
    return new Promise((resolve) => (this.release = resolve));
  }

  /** Goes to the last hit before `before`. Without one it is at the first point, or was interrupted. */
  async backward<Hit>(lookout: Lookout<Hit>, before: Moment): Promise<Hit | undefined> {
    const last: { hit?: Hit; moment?: Moment } = {};
    const collector = passing(lookout, (hit) => {
      if (isBefore(this.moment, before)) Object.assign(last, { hit, moment: this.moment });
    });
    let until = isBefore(this.moment, before) ? this.moment : before;
    for (let mark; (mark = this.checkpoints.last(({ tick }) => isBefore({ tick, decision: 0 }, until)));) {
      this.restore(mark);
      await this.play(collector, this.moment, until, () => false);
      if (last.moment || this.interrupted) break;
      until = { tick: mark.tick, decision: 0 };
    }
    await this.goTo(last.moment ?? { tick: Math.max(1, until.tick), decision: 0 });
    return last.hit;
  }

  async goTo(moment: Moment): Promise<void> {
    this.approach(({ tick }) => tick <= moment.tick);
    await this.play(BLIND, this.moment, { tick: moment.tick, decision: 0 }, () => false);
    // Each step inside a call starts again from the call.
    if (moment.decision > 0) this.save();
    await this.play(BLIND, this.moment, moment, () => false);
  }

  /** Goes to just after a kernel call that the history holds. */
  async goToCall(number: number): Promise<void> {
    this.approach(({ calls }) => calls < number);
    const atPoint = (): true | undefined => this.execution.calls >= number || undefined;
    await this.play({ atPoint }, this.moment, NEVER, () => false);
  }

  /** Moves past the edits that were made at this point, because the user last saw this point with those edits. */
  async settle(): Promise<void> {
    while (!this.decision && this.edits.some(({ tick, quiet }) => quiet && tick === this.execution.tick)) {
      const { entries } = this.execution;
      await this.play(
        { atPoint: () => this.execution.entries === entries || undefined },
        this.moment,
        NEVER,
        () => false,
      );
    }
  }

  /** Looks at other moments, and comes back to exactly the same objects. */
  async excursion<T>(look: () => Promise<T>): Promise<T> {
    const { decision, decisionCount } = this;
    const here = this.release ? undefined : new Checkpoint(this.execution);
    try {
      return await look();
    } finally {
      here?.restore();
      Object.assign(this, { decision, decisionCount });
    }
  }

  /** Drops the future and makes `apply` part of the history. It must end in `beginEntry` or `edited`. */
  edit(apply: () => void, quiet = true): void {
    this.dropFuture();
    this.edits.push({ tick: this.execution.tick, quiet, apply });
    apply();
    this.frontier = this.execution.tick;
  }

  dropFuture(): void {
    const { tick, calls } = this.execution;
    if (this.inPast) this.era++;
    this.frontier = tick;
    this.told = this.moment;
    this.calls = calls;
    this.edits = this.edits.filter((edit) => edit.tick < tick);
    this.checkpoints.dropAfter(tick);
  }

  /** Runs to a hit after `from`, or to `until`, or the end. */
  private async play<Hit>(
    lookout: Lookout<Hit>,
    from: Moment,
    until: Moment,
    givesUp: () => boolean,
  ): Promise<Hit | undefined> {
    const { execution } = this;
    const found: { hit?: Hit } = {};
    lookout.begin?.();
    while (found.hit === undefined && isBefore(this.moment, until)) {
      const edit = this.edits.find(({ tick }) => tick >= execution.tick);
      if (execution.ended && edit?.tick !== execution.tick) break;
      const started = now();
      try {
        this.attach(lookout, from, until, Math.min(edit?.tick ?? Infinity, until.tick), found);
        if (edit?.tick === execution.tick) edit.apply();
        else await this.runOn(started + Math.min(SLICE_MS, this.options.spacingMs ?? SLICE_MS));
      } catch (error) {
        if (!(error instanceof Suspension)) throw error;
      } finally {
        this.detach();
      }
      this.frontier = Math.max(this.frontier, execution.tick);
      this.calls = Math.max(this.calls, execution.calls);
      const elapsed = now() - started;
      this.unsavedMs += elapsed;
      if (this.decision) break;
      if (this.unsavedMs >= (this.options.spacingMs ?? Math.max(SLICE_MS, this.savingMs * CHECKPOINT_SHARE)))
        this.save();
      this.options.between?.();
      if (elapsed >= SLICE_MS) await setImmediate();
      if (givesUp()) break;
    }
    return found.hit;
  }

  /** Runs, or lets a held call go on, until the execution has an outcome or a call is held. */
  private runOn(deadline: number): unknown {
    const { release } = this;
    const outcome = release ? this.waiting?.outcome : this.execution.run(deadline);
    if (!(outcome instanceof Promise)) return outcome;
    this.release = this.decision = undefined;
    release?.();
    return new Promise((resolve, reject) => {
      this.waiting = { outcome, leave: () => resolve(undefined) };
      outcome.then(resolve, reject);
    });
  }

  private attach<Hit>(
    lookout: Lookout<Hit>,
    from: Moment,
    until: Moment,
    lastTick: number,
    found: { hit?: Hit },
  ): void {
    const { execution, replayable, listener } = this;
    const isNew = (): boolean => execution.tick !== from.tick || this.decisionCount >= from.decision;
    const onWrite = (address: number, length: number): void => {
      if (isNew()) lookout.onWrite?.(address, length);
    };
    const observer = (decision: Decision): void => {
      const heard = isNew();
      this.decisionCount++;
      if (listener.decision && execution.pending && !this.inPast && isBefore(this.told, this.moment)) {
        this.told = this.moment;
        listener.decision(decision, execution.pending);
      }
      if (!replayable) return;
      if (heard) found.hit = lookout.atDecision?.(decision);
      if (found.hit === undefined && isBefore(this.moment, until)) return;
      this.decision = decision;
      throw new Suspension();
    };
    const listen = (): void => {
      const hears = lookout.hears?.() ?? false;
      const explains = 'decision' in listener && !this.inPast;
      execution.observer = hears || explains || execution.tick === until.tick ? observer : undefined;
      replayable?.watchWrites(hears && lookout.onWrite ? onWrite : undefined);
    };
    execution.monitor = () => {
      this.decisionCount = 0;
      found.hit = lookout.atPoint();
      if (execution.kind === 'call') listen();
      return found.hit !== undefined || execution.tick >= lastTick;
    };
    listen();
  }

  private detach(): void {
    this.execution.monitor = undefined;
    this.execution.observer = undefined;
    this.replayable?.watchWrites(undefined);
  }

  /** Restores the last checkpoint for which `isEarly` is true, unless the present is a nearer place to start from. */
  private approach(isEarly: (mark: Pick<Mark, 'tick' | 'calls'>) => boolean): void {
    const mark = this.checkpoints.last(isEarly);
    if (mark && (this.decision || !isEarly(this.execution) || mark.tick > this.execution.tick)) this.restore(mark);
  }

  private restore({ checkpoint }: Mark): void {
    checkpoint.restore();
    this.decision = undefined;
    this.decisionCount = 0;
    this.unsavedMs = 0;
  }

  private save(): void {
    const { tick, calls } = this.execution;
    this.unsavedMs = 0;
    if (!this.replayable || this.checkpoints.last((mark) => mark.tick <= tick)?.tick === tick) return;
    const started = now();
    this.checkpoints.add({ tick, calls, checkpoint: new Checkpoint(this.execution) });
    this.savingMs = now() - started;
  }

  /** A replay tells the listener nothing. */
  private onceOnly(listener: Listener): Listener {
    const present = (): Listener | undefined => (this.inPast ? undefined : listener);
    return Object.freeze<Listener>({
      output: (text, site) => present()?.output(text, site),
      problem: (problem) => present()?.problem(problem),
      testStarted: (test) => present()?.testStarted?.(test),
      testEnded: (test, ok) => present()?.testEnded?.(test, ok),
      called: (call) => {
        this.recent[call.number % RECENT_CALLS] = call;
        present()?.called?.(call);
      },
    });
  }
}
