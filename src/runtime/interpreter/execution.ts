import { now } from '../../base/clock';
import { InputError } from '../../base/input-error';
import { Random } from '../../base/random';
import type { Site } from '../../model/allocator-state';
import type { CallContext } from '../../kernel/core/context';
import type { Observer } from '../../kernel/core/decision';
import { BuiltinCalls, isPromise } from './builtin-calls';
import type { LabState } from '../builtins/general';
import type { Failure, FinishedCall, PendingCall } from './call';
import type { Expectation, FunctionCode } from '../compiler/code';
import { SMALLEST_ADDRESS } from '../values/format-value';
import { Frame } from './frame';
import { LabMemory } from '../values/lab-memory';
import type { Listener } from './listener';
import { shellFunction } from '../shell/functions';
import { Callback, KernelBug, type Answer, type Target } from '../targets/target';
import { Thread, type Host } from './thread';
import { Scope, type Value } from '../values/value';
import { Verdicts, type Incident } from './verdicts';

/**
 * A run goes from point to point, and can stop at each: before a `statement`; as a function is entered and just after
 * it is left; before a built-in's `call` and on its `return`; after an `unmet` expectation or a kernel's bug; at the
 * `end`; or at a `mistake` in the lab.
 */
export type PointKind = 'start' | 'statement' | 'enter' | 'leave' | 'call' | 'return' | 'unmet' | 'end' | 'mistake';

/** `paused`: the monitor asked for it. `slice`: the deadline passed. */
export type Outcome = 'paused' | 'slice' | 'ended';

/** The result of a console entry. */
export interface EntryResult {
  readonly value?: Value;
  readonly mistake?: InputError;
}

/** What an execution runs through: a lab with its tests, or a script. */
export interface Plan {
  /** Runs on until the execution has an outcome, or to a moment at which it should look again. */
  advance(execution: Execution): void;
  /** The lab's bottom frame has reached its end. */
  frameEnded?(execution: Execution, site: Site): void;
  /** Ends the present test and goes on to the next, or ends the run. */
  finish(execution: Execution, site: Site): void;
}

/** The point that a console entry interrupted, to come back to. */
interface Interruption {
  readonly point: Pick<Execution, 'origin' | 'kind' | 'site' | 'pending' | 'finished' | 'incidents'>;
  /** Nothing stops inside it. */
  readonly quiet: boolean;
  readonly frames: number;
  readonly stack: number;
  readonly awaited: Verdicts['awaited'];
  readonly printed: number;
}

/** Reading the clock costs more than a point does. It decides only when to yield, never what happens. */
const POINTS_BETWEEN_CLOCKS = 32;

/** One run of a lab or a script on a target. Everything that it reaches is checkpointed. */
export class Execution implements Host, LabState {
  /** How many points have been reached: the run's clock. */
  tick = 0;
  /** The tick at which this point was reached. It is behind `tick` after an edit made here. */
  origin = 0;
  kind: PointKind = 'start';
  site: Site;
  /** The built-in of a `call` or `return` point. */
  pending: PendingCall | undefined = undefined;
  /** The last kernel call that finished. */
  finished: FinishedCall | undefined = undefined;
  calls = 0;
  /** What happened just before a `return` or `unmet` point. */
  incidents: readonly Incident[] = [];
  mistake: InputError | undefined = undefined;
  entryResult: EntryResult = {};

  /** Asked at each point whether to pause. */
  monitor: (() => boolean) | undefined = undefined;
  /** Hears the decisions of kernel calls. */
  observer: Observer | undefined = undefined;

  readonly thread = new Thread();
  readonly consoleScope = Scope.of({});
  readonly memory = new LabMemory(() => [
    this.consoleScope,
    this.thread.stack,
    ...this.thread.frames.map(({ scope }) => scope),
  ]);
  readonly verdicts: Verdicts;
  readonly context: CallContext;
  random = new Random();

  private readonly builtins: BuiltinCalls;
  private readonly interruptions: Interruption[] = [];
  /** A kernel bug has ended this test, or the run. Its frames stay for one more point, to be looked at. */
  private cutShort = false;
  private deadline = Infinity;
  private outcome: Outcome | Promise<Outcome> | undefined = undefined;

  constructor(
    readonly plan: Plan,
    readonly target: Target,
    readonly listener: Listener,
  ) {
    this.context = target.context;
    this.builtins = new BuiltinCalls(target, this);
    this.site = Object.freeze({ line: 1, column: 1 });
    this.verdicts = new Verdicts(listener, (site) => this.blame(site));
    if (listener.decision) this.observer = (made) => this.pending && listener.decision?.(made, this.pending);
  }

  /** No expectation has failed and no memory error has happened. */
  get ok(): boolean {
    return this.verdicts.errors === 0;
  }

  /** How many console entries are running. */
  get entries(): number {
    return this.interruptions.length;
  }

  /** How deep the lab's own calls are. A function that a built-in has called counts once it has begun. */
  get depth(): number {
    const { frames } = this.thread;
    return frames.length - this.entries - (frames[frames.length - 1]?.pc === 0 ? 1 : 0);
  }

  /** Steps and breakpoints skip this point, because it belongs to an edit. */
  get unseen(): boolean {
    return this.origin !== this.tick || (this.entries > 0 && this.interruptions.some(({ quiet }) => quiet));
  }

  get ended(): boolean {
    return this.kind === 'end' || this.kind === 'mistake';
  }

  /** Runs on to a point. It uses no `await`, and returns a promise only when the target did. */
  run(deadline: number): Outcome | Promise<Outcome> {
    this.deadline = deadline;
    try {
      while (!this.outcome) {
        if (this.entries > 0) this.thread.run(this);
        else if (this.ended) return 'ended';
        else if (this.cutShort) this.giveUp();
        else this.plan.advance(this);
      }
    } catch (error) {
      this.stumble(error);
    }
    return this.takeOutcome();
  }

  /** Makes compiled console input the next thing to run. Afterwards the run is back at the present point. */
  beginEntry(code: FunctionCode, scope = this.thread.frames.at(-1)?.scope, quiet = false): void {
    const { origin, kind, site, pending, finished, incidents, thread, verdicts } = this;
    this.interruptions.push({
      point: { origin, kind, site, pending, finished, incidents },
      quiet,
      frames: thread.frames.length,
      stack: thread.stack.length,
      awaited: verdicts.awaited,
      printed: verdicts.printed,
    });
    verdicts.awaited = [];
    thread.frames.push(new Frame(code, thread.newScope(code.layout, scope)));
    this.kind = 'start';
    this.edited();
  }

  /** Counts a change made from outside as a tick of its own, so that before and after can both be travelled to. */
  edited(): void {
    this.tick++;
    this.monitor?.();
  }

  /** Ends the run, or the console entry that is running, with a mistake at the present instruction. */
  abandon(error: InputError): void {
    const frame = this.thread.frames.at(-1);
    const place = error.place ?? this.blame(frame && frame.pc > 0 ? frame.site : this.site);
    const mistake = new InputError(error.message, place);
    this.context.notices = [];
    if (this.entries > 0) return this.endEntry({ mistake });
    this.mistake = mistake;
    this.reach('mistake', place);
  }

  /** Goes on with `next` once the target has answered. */
  await<T>(answer: Promise<T>, next: (value: T) => unknown): true {
    this.outcome = answer
      .then(next)
      .catch((error: unknown) => this.stumble(error))
      .then(() => this.takeOutcome());
    return true;
  }

  reach(kind: PointKind, site: Site): boolean {
    this.kind = kind;
    this.site = site;
    this.origin = ++this.tick;
    if (this.monitor?.()) this.outcome = 'paused';
    else if (this.tick % POINTS_BETWEEN_CLOCKS === 0 && now() > this.deadline) this.outcome = 'slice';
    else return false;
    return true;
  }

  prepare(call: PendingCall): boolean {
    this.pending = call;
    return this.reach('call', call.site);
  }

  perform(action?: () => Answer): boolean {
    const { pending: call } = this;
    if (call === undefined) return false;
    const answer = this.builtins.run(call, this.calls + 1, this.observer, action);
    return isPromise(answer) ? this.await(answer, (value) => this.complete(call, value)) : this.complete(call, answer);
  }

  /** Passes on what the target has to tell. */
  deliverNotices(site: Site): Failure | undefined {
    const { notices } = this.context;
    if (notices.length === 0) return undefined;
    this.context.notices = [];
    return this.verdicts.deliver(notices, site);
  }

  expect(expectation: Expectation, sides: readonly Value[], site: Site): boolean {
    return !this.verdicts.expect(expectation, sides, site) && this.reachAfter('unmet', site);
  }

  beginExpectError(kind: string): void {
    this.verdicts.awaited.push({ kind, met: false });
  }

  endExpectError(site: Site): boolean {
    return !this.verdicts.closeAwaited(site) && this.reachAfter('unmet', site);
  }

  end(value: Value | undefined, site: Site): boolean {
    if (this.entries === 0) {
      this.plan.frameEnded?.(this, site);
    } else {
      // `print(...)` and the Walk functions have already printed their output, so their result of 0 or 1 is not shown.
      const spoke = this.verdicts.printed > (this.interruptions.at(-1)?.printed ?? 0);
      this.endEntry({ value: spoke && typeof value === 'number' && value < SMALLEST_ADDRESS ? undefined : value });
      this.outcome = 'paused';
    }
    return true;
  }

  private complete({ builtin, args, site, handleName }: PendingCall, answer: Answer): boolean {
    const failure = this.deliverNotices(site);
    let result: Value | undefined;
    if (answer instanceof Callback) {
      const { callee, resume } = answer;
      const closure = typeof callee === 'string' ? shellFunction(callee) : callee;
      this.thread.call(closure, answer.args, undefined, resume && { builtin, args, site, handleName, resume });
    } else {
      result = answer;
      this.thread.stack.push(answer);
      if (typeof answer !== 'number' && builtin.effect !== 'lab') this.memory.chargeValue(answer);
    }
    if (builtin.effect === 'kernel') {
      this.finished = { number: ++this.calls, builtin, args, site, handleName, result, failure };
      this.listener.called?.(this.finished);
    }
    return this.reachAfter('return', site);
  }

  private reachAfter(kind: 'return' | 'unmet', site: Site): boolean {
    this.incidents = this.verdicts.takeIncidents();
    return this.reach(kind, site);
  }

  private stumble(error: unknown): void {
    if (!(error instanceof InputError)) throw error;
    if (this.entries > 0) this.outcome = 'paused';
    if (this.entries > 0 || !(error instanceof KernelBug)) return this.abandon(error);
    this.deliverNotices(this.site);
    this.verdicts.reportBug(error, this.site);
    this.cutShort = true;
    this.reachAfter('unmet', this.site);
  }

  private giveUp(): void {
    this.cutShort = false;
    this.thread.stack.length = 0;
    this.plan.finish(this, this.site);
  }

  private takeOutcome(): Outcome | Promise<Outcome> {
    const { outcome } = this;
    this.outcome = undefined;
    return outcome ?? 'slice';
  }

  private endEntry(result: EntryResult): void {
    const interruption = this.interruptions.pop();
    if (!interruption) return;
    this.thread.frames.length = interruption.frames;
    this.thread.stack.length = interruption.stack;
    this.verdicts.awaited = interruption.awaited;
    this.entryResult = result;
    Object.assign(this, interruption.point);
    if (!interruption.quiet) this.origin = this.tick + 1;
    this.edited();
  }

  /** What happens inside a built-in shell command is blamed on the line that ran the command. */
  private blame(site: Site): Site {
    if (site.source !== 'shell') return site;
    return this.thread.frames.findLast((frame) => frame.code.site.source !== 'shell')?.site ?? site;
  }
}
