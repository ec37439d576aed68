import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { STATE_EVENT, type OutputEventBody, type StateEventBody, type Watch } from '../../debug/protocol/requests';
import { consoleOpener } from './console-opener';
import { takeOverFailure } from './failed-launch';
import { LabSession } from './lab-session';
import { closeDumps, closeListings } from './own-documents';
import { DEBUG_TYPE, editedText } from './program';
import { StopBoxes, type StopBox } from './stop-boxes';

/** Listens to every Memory Lab session, and follows the active one. */
export class Sessions implements vscode.DebugAdapterTrackerFactory {
  followed: LabSession | undefined;
  /** The last session that ran a file. */
  lastWithProgram: LabSession | undefined;
  private readonly keptBoxes: StopBoxes;
  private readonly open = new Map<string, LabSession>();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly stopped = new vscode.EventEmitter<string>();
  readonly onDidChange = this.changed.event;
  /** Gives the stop's reason. */
  readonly onDidStop = this.stopped.event;

  constructor(context: vscode.ExtensionContext) {
    this.keptBoxes = StopBoxes.keptIn(context.workspaceState);
    context.subscriptions.push(
      this.changed,
      this.stopped,
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, this),
      vscode.workspace.onDidChangeTextDocument((change) => this.noteEdit(change)),
      vscode.debug.onDidChangeActiveDebugSession(() => this.followActive()),
      vscode.debug.onDidTerminateDebugSession(({ id }) => this.end(this.open.get(id))),
    );
  }

  /** The followed session, for what needs its adapter. */
  running(): LabSession {
    if (!this.followed) throw new Error(t('No session is running. Open a lab and press F5.'));
    return this.followed;
  }

  createDebugAdapterTracker(debug: vscode.DebugSession): vscode.DebugAdapterTracker {
    void this.endWhere(isSpent);
    // The tour stops at every allocation, but must not change the user's check boxes.
    const boxes = debug.configuration.isTour ? this.keptBoxes.copyWith('alloc') : this.keptBoxes;
    const session = new LabSession(debug, boxes);
    const showOutput = consoleOpener(debug);
    // A dump's title names something in the lab that it was opened for, so dumps are closed when another lab starts.
    const last = this.followed;
    if (last?.ended && last.program?.toString() !== session.program?.toString()) void closeDumps();
    if (session.program) this.lastWithProgram = session;
    this.open.set(debug.id, session);
    this.follow(session);
    return {
      onWillReceiveMessage: (message: DebugProtocol.Request) => {
        if (message.command === 'initialize') Object.assign(message.arguments as object, { ownFilters: boxes.filters });
        if (message.command === 'restart') this.restart(session, message);
      },
      onDidSendMessage: (message: DebugProtocol.Event | DebugProtocol.Response) => {
        if ('success' in message) return takeOverFailure(session, message);
        if (message.event === 'output') showOutput(message.body as OutputEventBody);
        if (message.event === 'stopped') this.stopped.fire((message as DebugProtocol.StoppedEvent).body.reason);
        if (message.event !== STATE_EVENT) return;
        session.accept(message.body as StateEventBody);
        this.announce(session);
      },
      onExit: () => this.end(session),
    };
  }

  /** The boxes under Stop At. */
  get boxes(): StopBoxes {
    return this.followed?.ended === false ? this.followed.boxes : this.keptBoxes;
  }

  async setBox(id: string, box: StopBox): Promise<void> {
    const { boxes } = this;
    boxes.set(id, box);
    const users = [...this.open.values()].filter((session) => session.boxes === boxes);
    // A session that ends meanwhile does not need them, so errors are ignored.
    await Promise.allSettled(users.map((session) => session.sendBoxes()));
  }

  /**
   * For a lab that the user starts by hand. If a stopped session stayed, VS Code would keep sending the keys to that
   * one.
   */
  makeWay(): Promise<void> {
    return this.endWhere((session) => isSpent(session) || (session.isWatched && isStartedByHand(session)));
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

  private async endWhere(isMeant: (session: LabSession) => boolean): Promise<void> {
    await Promise.all([...this.open.values()].filter(isMeant).map(({ debug }) => endSession(debug)));
  }

  private noteEdit({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    for (const session of contentChanges.length > 0 ? this.open.values() : []) {
      session.isOutdated ||= session.program?.toString() === document.uri.toString();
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
    void closeListings(session.debug);
    if (this.open.get(session.debug.id) === session) this.open.delete(session.debug.id);
    this.announce(session);
    this.followActive();
  }

  private followActive(): void {
    this.follow(this.open.get(vscode.debug.activeDebugSession?.id ?? ''));
  }

  private announce(session: LabSession): void {
    if (session === this.followed) this.changed.fire();
  }
}

/** A run that has finished, or the tour. Any new session takes its place. */
function isSpent({ isFinished, debug }: LabSession): boolean {
  return isFinished || debug.configuration.isTour === true;
}

/** By F5 or a button, and not from a launch.json. */
export function isStartedByHand({ debug, program }: LabSession): boolean {
  return program !== undefined && debug.configuration.suppressDebugView === true;
}

/** Returns once VS Code has removed the session. `stopDebugging` returns earlier than that. */
export function endSession(session: vscode.DebugSession): Promise<void> {
  return new Promise((resolve) => {
    const finish = () => {
      listening.dispose();
      resolve();
    };
    const listening = vscode.debug.onDidTerminateDebugSession(({ id }) => id === session.id && finish());
    vscode.debug.stopDebugging(session).then(undefined, finish);
  });
}
