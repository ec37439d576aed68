import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Snapshot } from '../../model/snapshot';
import type { Replayable, Target } from '../../runtime/targets/target';
import type { Execution } from '../../runtime/interpreter/execution';
import type { Radix } from '../../runtime/values/format-value';
import { History } from '../../history/history';
import { timeOf } from '../../history/moment';
import type { InspectionOptions } from '../c/inspection/c-inspection';
import type { Client } from '../protocol/client';
import type { Session } from '../protocol/debuggee';
import { bounded } from '../protocol/bounded';
import type { Machine } from '../rows/machine-rows';
import { MemoryWindows } from '../rows/memory';
import type { SessionState } from '../../model/session-state';
import type { CodeFile } from '../../student-code/code-file';
import { isCodeStep } from '../../student-code/code-step';
import type { LaunchOptions, StateEventBody } from '../protocol/requests';
import { VariableTree } from '../rows/variable-tree';
import { DebugConsole } from './console';
import type { Program } from './program';
import { whereabouts } from './whereabouts';

/** One launch of a program: what its request handlers share. */
export class LabRun {
  readonly client: Client;
  readonly console: DebugConsole;
  readonly history: History;
  readonly execution: Execution;
  readonly windows: MemoryWindows;
  readonly tree: VariableTree;
  /** The target, with one snapshot for each stop. */
  readonly machine: Machine;
  /** Why it stopped here, if the place does not show that. */
  cause: string | undefined;
  /** What a stop in C adds to its variables. */
  news: InspectionOptions = {};
  private taken: Snapshot | undefined;

  constructor(
    readonly session: Session,
    readonly options: LaunchOptions,
    readonly program: Program,
    readonly target: Target,
    /** The student's code under the lab, if it can be stopped in. */
    readonly code?: CodeFile,
  ) {
    this.client = session.client;
    const isInBootCall = () => this.execution.pending?.builtin.name === 'boot';
    this.console = new DebugConsole(this.client, program, options, isInBootCall);
    this.history = new History(program.plan, target, this.console.listener, {
      record: !options.noDebug,
      between: () => this.console.flush(),
    });
    this.execution = this.history.execution;
    this.tree = new VariableTree(this.client);
    this.machine = { snapshot: () => this.snapshot(), readBytes: (...range) => target.readBytes(...range) };
    this.windows = new MemoryWindows(this.client, target);
  }

  /** A session without a file. */
  get atPrompt(): boolean {
    return this.program.file === undefined;
  }

  radix(format?: { hex?: boolean }): Radix {
    const hex = format?.hex ?? this.session.hex;
    if (hex === undefined) return this.program.hex ? 'auto' : 'decimal';
    return hex ? 'hex' : 'decimal';
  }

  /** For what needs a recorded run. */
  replayable(): Replayable {
    if (this.history.replayable) return this.history.replayable;
    throw new InputError(t('this works only when debugging on the emulator'));
  }

  async snapshot(): Promise<Snapshot> {
    if (this.taken) return this.taken;
    const { decision } = this.history;
    const snapshot = await this.target.snapshot();
    return (this.taken = isCodeStep(decision) ? halfDone(snapshot) : { ...snapshot, focus: decision?.focus });
  }

  /** Marks what holds `address` in the views, until the run moves. */
  async mark(address: number): Promise<boolean> {
    const snapshot = await this.snapshot();
    const holder = snapshot.allocators.findLast(({ start, size }) => address >= start && address < start + size);
    if (!holder) return false;
    this.taken = { ...snapshot, focus: { kind: 'node', allocator: holder.id, address } };
    await this.publish({ moved: false });
    return true;
  }

  async state(): Promise<SessionState> {
    const { calls, era, decision, replayable } = this.history;
    return {
      snapshot: bounded(await this.snapshot()),
      call: this.execution.calls,
      calls,
      era,
      decision: decision?.say(),
      where: this.atPrompt && this.execution.ended ? undefined : whereabouts(this.execution, !!decision, this.radix()),
      cause: this.cause,
      hex: this.session.hex ?? this.program.hex,
      canTravel: replayable !== undefined,
    };
  }

  async publish(body: Omit<StateEventBody, 'patch'>): Promise<void> {
    if (this.session.feed.wanted) this.session.feed.publish(await this.state(), body);
  }

  /** The run is about to leave this moment. */
  leave(): void {
    this.taken = this.cause = undefined;
    this.news = {};
    this.tree.expire();
  }

  requireBetweenCalls(): void {
    if (this.history.decision)
      throw new InputError(t('nothing can be changed in the middle of a kernel call; Step Out first'));
  }

  /** Begins a change from outside the run, which drops the history after this moment. */
  edit(apply: () => void, quiet = true): void {
    this.requireBetweenCalls();
    for (const { trigger } of this.session.breakpoints.verified) trigger?.forgetAfter(timeOf(this.history.moment));
    this.taken = undefined;
    this.history.edit(apply, quiet);
  }

  /** Tells the client and the views of an edit, once its request has been answered. */
  async edited(): Promise<void> {
    this.taken = undefined;
    this.console.rest();
    await this.publish({ moved: true });
    setImmediate(() => {
      this.windows.refresh();
      this.client.invalidate();
    });
  }
}

/** Between two lines of correct code, a chain may be invalid for a moment. */
function halfDone(snapshot: Snapshot): Snapshot {
  const allocators = snapshot.allocators.map(({ damage, ...allocator }) => ({
    ...allocator,
    damage: damage && {
      ...damage,
      message: t('{0} (the call is not finished, so it may still correct this)', damage.message),
    },
  }));
  return { ...snapshot, allocators };
}
