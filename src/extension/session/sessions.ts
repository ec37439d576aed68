import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { STATE_EVENT, type StateEventBody, type Watch } from '../../debug/protocol/requests';
import { LabSession } from './lab-session';
import { DEBUG_TYPE, editedText } from './program';

/** Listens to every Memory Lab session, and follows the active one. */
export class Sessions implements vscode.DebugAdapterTrackerFactory {
  followed: LabSession | undefined;
  private readonly live = new Map<string, LabSession>();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly stopped = new vscode.EventEmitter<string>();
  readonly onDidChange = this.changed.event;
  /** Gives the stop's reason. */
  readonly onDidStop = this.stopped.event;

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.changed,
      this.stopped,
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, this),
      vscode.debug.onDidChangeActiveDebugSession(() => this.followActive()),
      vscode.debug.onDidTerminateDebugSession(({ id }) => this.end(this.live.get(id))),
    );
  }

  /** The followed session, for what needs its adapter. */
  running(): LabSession {
    if (!this.followed) throw new Error(t('No session is running. Open a lab and press F5.'));
    return this.followed;
  }

  createDebugAdapterTracker(debug: vscode.DebugSession): vscode.DebugAdapterTracker {
    const session = new LabSession(debug);
    this.live.set(debug.id, session);
    this.follow(session);
    return {
      onWillReceiveMessage: (message: DebugProtocol.Request) => {
        if (message.command === 'restart') this.restart(session, message);
      },
      onDidSendMessage: (message: DebugProtocol.Event) => {
        if (message.event === 'stopped') this.stopped.fire((message as DebugProtocol.StoppedEvent).body.reason);
        if (message.event !== STATE_EVENT) return;
        session.accept(message.body as StateEventBody);
        this.announce(session);
      },
      onExit: () => this.end(session),
    };
  }

  async toggleHex(): Promise<void> {
    const session = this.running();
    const hex = !session.state.hex;
    if (!session.ended) await session.request('memoryLab/setHex', { hex });
    session.state = { ...session.state, hex };
    this.announce(session);
  }

  async setWatches(watches: Watch[]): Promise<void> {
    const session = this.running();
    await session.request('memoryLab/setWatches', { watches });
    session.watches = watches;
    this.announce(session);
  }

  /** VS Code restarts with the configuration of the launch, whose `text` the user may have edited since. */
  private restart(session: LabSession, request: DebugProtocol.RestartRequest): void {
    session.restart();
    if (session.debug.configuration.textFromEditor) {
      Object.assign(request.arguments?.arguments ?? {}, { text: editedText(session.program) });
    }
  }

  private follow(session: LabSession | undefined): void {
    if (!session || session === this.followed) return;
    this.followed = session;
    this.changed.fire();
  }

  private end(session: LabSession | undefined): void {
    if (!session || session.ended) return;
    session.end();
    if (this.live.get(session.debug.id) === session) this.live.delete(session.debug.id);
    this.announce(session);
    this.followActive();
  }

  private followActive(): void {
    this.follow(this.live.get(vscode.debug.activeDebugSession?.id ?? ''));
  }

  private announce(session: LabSession): void {
    if (session === this.followed) this.changed.fire();
  }
}
