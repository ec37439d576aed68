import { diff } from '../../model/patch';
import type { Client } from './client';
import type { SessionState } from '../../model/session-state';
import { STATE_EVENT, type StateEventBody } from './requests';

/** Keeps the extension's copy of the state current, sending only what changed. */
export class StateFeed {
  /** Whether the client asked for it. */
  wanted = false;
  private sent: SessionState | undefined;

  constructor(private readonly client: Client) {}

  publish(state: SessionState, rest: Omit<StateEventBody, 'patch'>): void {
    if (!this.wanted) return;
    this.client.send(STATE_EVENT, { patch: diff(this.sent, state), ...rest } satisfies StateEventBody);
    this.sent = state;
  }
}
