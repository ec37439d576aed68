import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Snapshot } from '../../model/snapshot';
import type { Emulator } from '../../runtime/targets/emulator';
import type { Execution } from '../../runtime/interpreter/execution';
import type { Radix } from '../../runtime/values/format-value';
import { History } from '../../history/history';
import { timeOf } from '../../history/moment';
import type { Target } from '../../runtime/targets/target';
import type { Client } from '../protocol/client';
import type { Session } from '../protocol/debuggee';
import { bounded } from '../protocol/bounded';
import type { Machine } from '../rows/machine-rows';
import { MemoryWindows } from '../rows/memory';
import type { SessionState } from '../../model/session-state';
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
  /** Why it stopped here, where its place does not tell. */
  cause: string | undefined;
  private taken: Snapshot | undefined;

  constructor(
    readonly session: Session,
    readonly options: LaunchOptions,
    readonly program: Program,
    readonly target: Target,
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

  /** The emulator, for what only it can do. */
  emulator(): Emulator {
    if (this.history.emulator) return this.history.emulator;
    throw new InputError(t('this works only when debugging on the emulator'));
  }

  async snapshot(): Promise<Snapshot> {
    return (this.taken ??= { ...(await this.target.snapshot()), focus: this.history.decision?.focus });
  }

  async state(): Promise<SessionState> {
    const { calls, era, decision, emulator } = this.history;
    return {
      snapshot: bounded(await this.snapshot()),
      call: this.execution.calls,
      calls,
      era,
      decision: decision?.say(),
      where: this.atPrompt && this.execution.ended ? undefined : whereabouts(this.execution, !!decision, this.radix()),
      cause: this.cause,
      hex: this.session.hex ?? this.program.hex,
      canTravel: emulator !== undefined,
    };
  }

  async publish(body: Omit<StateEventBody, 'patch'>): Promise<void> {
    if (this.session.feed.wanted) this.session.feed.publish(await this.state(), body);
  }

  /** The run is about to leave this moment. */
  leave(): void {
    this.taken = this.cause = undefined;
    this.tree.expire();
  }

  /** Begins a change from outside, which drops the old future. */
  edit(apply: () => void, quiet = true): void {
    if (this.history.decision)
      throw new InputError(t('nothing can be changed in the middle of a kernel call; Step Out first'));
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
