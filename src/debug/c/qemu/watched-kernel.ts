import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Snapshot } from '../../../model/snapshot';
import type { KernelFile } from '../../../backends/qemu/kernel-file';
import { peeker } from '../../../backends/qemu/kernel-lookups';
import { Follower, MOST_FOLLOWED, takesFrames } from '../../../backends/qemu/watch/follower';
import { Runner } from '../../../backends/qemu/watch/runner';
import { type WatchedMachine, watchMachine } from '../../../backends/qemu/watch/watched-machine';
import { promptExecution } from '../../../runtime/interpreter/run';
import type { Radix } from '../../../runtime/values/format-value';
import type { Target } from '../../../runtime/targets/target';
import type { Client } from '../../protocol/client';
import type { Session } from '../../protocol/debuggee';
import { MemoryWindows } from '../../rows/memory';
import type { SessionState } from '../../../model/session-state';
import type { CallEntry, LaunchOptions, StateEventBody } from '../../protocol/requests';
import { VariableTree } from '../../rows/variable-tree';
import type { BreakpointHost } from '../breakpoint-sentry';
import type { InspectionHost } from '../inspection/c-inspection';
import { KernelConsole } from './kernel-console';

const SILENT = { output: () => undefined, problem: () => undefined };

/** One launch of, or attachment to, a kernel that runs by itself: what its request handlers share. */
export class WatchedKernel {
  readonly client: Client;
  readonly kernel: KernelFile;
  readonly follower: Follower;
  readonly tree: VariableTree;
  readonly windows: MemoryWindows;
  /** It can be looked at, with one snapshot for each stop, but not called. */
  readonly target: Target;
  private taken: Promise<Snapshot> | undefined;

  private constructor(
    readonly session: Session,
    readonly options: LaunchOptions,
    readonly machine: WatchedMachine,
    readonly runner: Runner,
    readonly console: KernelConsole,
  ) {
    const { ledger } = machine;
    this.client = session.client;
    this.kernel = ledger.kernel;
    this.follower = new Follower(ledger);
    this.tree = new VariableTree(this.client);
    this.target = {
      context: ledger.context,
      performer: (builtin) => peeker(ledger, builtin),
      peeker: (builtin) => peeker(ledger, builtin),
      reset: () => undefined,
      snapshot: () => this.snapshot(),
      readBytes: (...range) => ledger.stub.readAvailable(...range),
    };
    this.windows = new MemoryWindows(this.client, this.target);
  }

  static async open(options: LaunchOptions, session: Session, cancel: AbortSignal): Promise<WatchedKernel> {
    const console = new KernelConsole(session.client);
    const machine = await watchMachine(options, console.hear, cancel);
    try {
      return new WatchedKernel(
        session,
        options,
        machine,
        await Runner.over(machine.ledger.stub, machine.ledger.kernel),
        console,
      );
    } catch (error) {
      await machine.leave();
      throw error;
    }
  }

  /** What the code that is shared with other machines needs. */
  get host(): InspectionHost & BreakpointHost {
    const { kernel: file, client, tree, target, console, follower } = this;
    return {
      file,
      client,
      tree,
      machine: target,
      lab: () => ({ execution: promptExecution(target, SILENT) }),
      radix: (format) => this.radix(format),
      say: (line) => console.say(line),
      isBeneathNotice: (called) => follower.isMappingPages && takesFrames(called),
    };
  }

  radix(format?: { hex?: boolean }): Radix {
    const inHex = format?.hex ?? this.session.hex;
    return inHex === undefined ? 'auto' : inHex ? 'hex' : 'decimal';
  }

  snapshot(): Promise<Snapshot> {
    return (this.taken ??= this.takeSnapshot());
  }

  async state(): Promise<SessionState> {
    const calls = this.follower.finished.at(-1)?.number ?? 0;
    const snapshot = await this.snapshot();
    return { snapshot, call: calls, calls, era: 0, hex: this.session.hex ?? true, canTravel: false };
  }

  async publish(body: Omit<StateEventBody, 'patch'>): Promise<void> {
    if (this.session.feed.wanted) this.session.feed.publish(await this.state(), body);
  }

  /** The last calls that were followed, for the History view. */
  calls(): CallEntry[] {
    return this.follower.finished.map(({ number, called: { name, builtin }, args, result, site }) => {
      const group = builtin.groups?.[0];
      return {
        call: number,
        text: `${name}(${args.map((value, at) => (builtin.parameters[at]?.count ? value : hex(value))).join(', ')})`,
        result: group === 'free' ? '–' : hex(result),
        failure: group === 'alloc' && result === 0 ? 'out-of-memory' : undefined,
        group,
        site,
      };
    });
  }

  /** The kernel is about to run. */
  leave(): void {
    this.taken = undefined;
    this.tree.expire();
  }

  private async takeSnapshot(): Promise<Snapshot> {
    const { ledger } = this.machine;
    const { follower, runner } = this;
    if (!follower.isMidCall(runner.position)) await ledger.catchUp(runner.position.memory);
    const snapshot = await ledger.snapshot(runner.position.memory);
    const notes = [...(snapshot.notes ?? [])];
    const hasUnseen = snapshot.allocators.some(({ blocks }) => blocks.some(({ site }) => site.source === 'boot'));
    if (hasUnseen && follower.hasMissed) {
      notes.push(
        t(
          'The kernel made more than {0} {0|call|calls} without a stop. Blocks that were allocated before or during those calls are marked "boot".',
          MOST_FOLLOWED,
        ),
      );
    } else if (hasUnseen && !this.machine.qemu) {
      notes.push(t('The blocks that were allocated before attaching are marked "boot".'));
    }
    return { ...snapshot, notes };
  }
}
