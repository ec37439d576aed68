import * as vscode from 'vscode';
import type { SessionState } from '../../model/session-state';
import { diff } from '../../model/patch';
import type { Timeline } from '../../model/timeline';
import type { Followed, Host } from '../host';
import type { Panel } from './panel';

const TIMELINE_SAMPLES = 200;

/** Keeps the page up to date with the followed session, and passes the page's requests to the adapter. */
export class Follower {
  private followed: Followed | undefined;
  /** The page's kept state may be older than the last reload of the window, so the numbers must not repeat. */
  private session = Date.now();
  /** What the page has, for the next patch to build on. */
  private sent: SessionState | undefined;
  /** An ended session cannot be asked for it again. */
  private timeline: Timeline | undefined;
  /** Where the page last asked to go, until the session gets there. */
  private destination: number | undefined;
  private arrived: (() => void) | undefined;
  private moves = 0;
  /** How many stops that the page caused VS Code has yet to show. */
  private unshownStops = 0;

  /** A drag or a run of steps asks faster than the adapter answers, so only the newest request waits. */
  private readonly travelOn = oneAtATime(async () => {
    if (this.destination === undefined) return;
    // The adapter answers when it starts to travel, and refuses another request until it has arrived.
    const arrival = new Promise<void>((resolve) => (this.arrived = resolve));
    await this.host.request('memoryLab/travel', { call: this.destination });
    await arrival;
  });

  readonly sendTimeline = oneAtATime(async () => {
    const { followed } = this;
    const answer = await this.host.request('memoryLab/timeline', { samples: TIMELINE_SAMPLES }).then(
      (timeline) => ({ timeline }),
      (error: unknown) => ({ trouble: (error as Error).message }),
    );
    if (followed !== this.followed) return;
    if ('timeline' in answer) this.timeline = answer.timeline;
    this.panel.post({ type: 'timeline', ...answer });
  });

  constructor(
    private readonly host: Host,
    private readonly panel: Panel,
  ) {
    host.context.subscriptions.push(
      host.onDidChange(() => {
        this.update();
        this.arrived?.();
      }),
      // VS Code gives the editor the focus at each stop. A page that caused the stop takes it back, so its keys work.
      vscode.debug.onDidChangeActiveStackItem((item) => {
        if (!(item instanceof vscode.DebugStackFrame) || this.unshownStops === 0) return;
        this.unshownStops--;
        panel.takeFocus();
      }),
    );
  }

  /** A new page has no state, so it is sent everything. */
  startOver(): void {
    this.sent = undefined;
    this.update();
    if (this.followed?.ended) this.panel.post({ type: 'timeline', timeline: this.timeline });
  }

  travel(call: number): Promise<void> {
    this.destination = call;
    return this.travelOn().catch((error: unknown) => {
      this.destination = undefined;
      throw error;
    });
  }

  private update(): void {
    const { followed } = this.host;
    if (followed !== this.followed) {
      this.session++;
      this.timeline = undefined;
    }
    this.followed = followed;
    if (followed?.moves !== this.moves) this.unshownStops = this.destination === undefined ? 0 : this.unshownStops + 1;
    this.moves = followed?.moves ?? 0;
    if (!followed || !this.panel.listening) return;
    const { state, previous, ended } = followed;
    if (this.destination === state.call || ended) this.destination = undefined;
    const patches = { patch: diff(this.sent, state), previous: diff(state.snapshot, previous?.snapshot) };
    this.panel.post({ type: 'moment', session: this.session, ended, ...patches });
    this.sent = state;
  }
}

/** Calls that come while `action` runs make it run once more afterwards. */
function oneAtATime(action: () => Promise<void>): () => Promise<void> {
  let waiting = 0;
  return async () => {
    if (waiting++ > 0) return;
    try {
      for (let served = 0; served < waiting;) {
        served = waiting;
        await action();
      }
    } finally {
      waiting = 0;
    }
  };
}
