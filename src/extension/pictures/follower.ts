import type { SessionState } from '../../debug/requests';
import { diff } from '../../inspect/patch';
import type { Followed, Host } from '../host';
import type { Panel } from './panel';

const TIMELINE_SAMPLES = 200;

/** Keeps the page in step with the followed session, and puts the page's questions to its adapter. */
export class Follower {
  private followed: Followed | undefined;
  private session = Date.now();
  /** What the page has, for the next patch to build on. */
  private sent: SessionState | undefined;
  private destination: number | undefined;

  /** A drag or a run of steps asks faster than the adapter answers, so only the newest wish waits. */
  private readonly travelOn = oneAtATime(async () => {
    if (this.destination !== undefined) await this.host.request('memoryLab/travel', { call: this.destination });
  });

  readonly sendTimeline = oneAtATime(async () => {
    const { followed } = this;
    const answer = await this.host.request('memoryLab/timeline', { samples: TIMELINE_SAMPLES }).then(
      (timeline) => ({ timeline }),
      (error: unknown) => ({ trouble: (error as Error).message }),
    );
    if (followed === this.followed) this.panel.post({ type: 'timeline', ...answer });
  });

  constructor(
    private readonly host: Host,
    private readonly panel: Panel,
  ) {
    host.context.subscriptions.push(host.onDidChange(() => this.update()));
  }

  /** A new page knows nothing. */
  startOver(): void {
    this.sent = undefined;
    this.update();
  }

  travel(call: number): Promise<void> {
    this.destination = call;
    return this.travelOn();
  }

  private update(): void {
    const { followed } = this.host;
    if (followed !== this.followed) this.session++;
    this.followed = followed;
    if (!followed || !this.panel.listening) return;
    const { state, previous, ended } = followed;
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
