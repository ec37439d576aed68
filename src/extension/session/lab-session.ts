import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import {
  memoryReference,
  type CallEntry,
  type CustomRequests,
  type StateEventBody,
  type Watch,
} from '../../debug/protocol/requests';
import type { SessionState } from '../../model/session-state';
import { allocatorInUse } from '../../model/in-use';
import { applyPatch } from '../../model/patch';
import { EMPTY_SNAPSHOT, type ByteRange } from '../../model/snapshot';
import type { Followed } from '../host';
import { programUri } from './program';
import type { StopBoxes } from './stop-boxes';

const BEFORE_FIRST_STOP: SessionState = {
  snapshot: EMPTY_SNAPSHOT,
  call: 0,
  calls: 0,
  era: 0,
  hex: true,
  canTravel: false,
};

/** What the extension keeps of one debug session. It outlives the session, so that the views do too. */
export class LabSession implements Followed {
  state = BEFORE_FIRST_STOP;
  previous: SessionState | undefined;
  moves = 0;
  ended = false;
  watches: readonly Watch[] = [];
  /** What is left of the history once it has ended. */
  lastCalls: readonly CallEntry[] = [];
  /** Whether its file has been edited since the launch. */
  isOutdated = false;
  /** How often it has been restarted. */
  restarts = 0;
  /** The state as the adapter last sent it, which its next patch builds on. */
  private received: SessionState | undefined;
  private isFirstStop = true;
  /** VS Code never settles a request that is pending when the adapter ends. These functions settle them. */
  private readonly unanswered = new Set<() => void>();

  constructor(
    readonly debug: vscode.DebugSession,
    readonly boxes: StopBoxes,
  ) {}

  /** Whether the user is watching it: it is neither a test nor a run without debugging. */
  get isWatched(): boolean {
    const { noDebug, test } = this.debug.configuration;
    return !noDebug && test === undefined;
  }

  /** Whether it stands at the end of its run, where going on could only end it. */
  get isFinished(): boolean {
    return !this.ended && this.state.where?.kind === 'end';
  }

  get program(): vscode.Uri | undefined {
    return programUri(this.debug.configuration.program);
  }

  get hasState(): boolean {
    return this.received !== undefined;
  }

  accept({ patch, moved, lastCalls = [] }: StateEventBody): void {
    this.lastCalls = lastCalls;
    if (moved) this.moves++;
    const before = this.state;
    this.received = applyPatch(this.received, patch) as SessionState;
    this.state = { ...this.received, inUse: allocatorInUse(this.received, before) };
    // Going back over a call marks nothing, because an allocation that is undone would look like a free.
    if (this.isFirstStop) this.previous = undefined;
    else if (moved) this.previous = this.state.call < before.call ? this.state : before;
    this.isFirstStop = false;
  }

  end(): void {
    this.ended = true;
    this.watches = [];
    for (const refuse of this.unanswered) refuse();
  }

  restart(): void {
    this.restarts++;
    this.isOutdated = false;
    this.isFirstStop = true;
  }

  async request<Name extends keyof CustomRequests>(
    name: Name,
    args: CustomRequests[Name]['args'],
  ): Promise<CustomRequests[Name]['body']> {
    return (await this.send(name, args)) as CustomRequests[Name]['body'];
  }

  async sendBoxes(): Promise<void> {
    await this.send('setExceptionBreakpoints', { filters: [], filterOptions: this.boxes.filters });
  }

  /** The bytes up to the first that cannot be read. */
  async readBytes({ address, length, space }: ByteRange): Promise<Uint8Array> {
    const answer = await this.send('readMemory', { memoryReference: memoryReference(address, space), count: length });
    return Buffer.from((answer as DebugProtocol.ReadMemoryResponse['body'])?.data ?? '', 'base64');
  }

  /** The value of a lab's expression in the frame that the user has selected, as the adapter shows it. */
  async evaluate(expression: string): Promise<string> {
    const item = vscode.debug.activeStackItem;
    const frameId =
      item instanceof vscode.DebugStackFrame && item.session.id === this.debug.id ? item.frameId : undefined;
    const answer = await this.send('evaluate', { expression, frameId, context: 'watch' });
    return (answer as DebugProtocol.EvaluateResponse['body']).result;
  }

  private send(command: string, args: object): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const refuse = () => reject(new Error(t('The session has ended. Press F5 to start another.')));
      if (this.ended) return refuse();
      this.unanswered.add(refuse);
      void Promise.resolve(this.debug.customRequest(command, args))
        .then(resolve, reject)
        .finally(() => this.unanswered.delete(refuse));
    });
  }
}
