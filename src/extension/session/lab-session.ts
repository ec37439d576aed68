import type * as vscode from 'vscode';
import type { CustomRequests, SessionState, StateEventBody, Watch } from '../../debug/requests';
import { applyPatch } from '../../inspect/patch';
import { EMPTY_SNAPSHOT } from '../../inspect/snapshot';
import { t } from '../../base/messages';
import type { Followed } from '../host';
import { programUri } from './program';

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
  ended = false;
  watches: readonly Watch[] = [];
  /** How often it has been restarted. */
  run = 0;
  /** The state as the adapter last sent it, which its next patch builds on. */
  private received: SessionState | undefined;
  private isFirstStop = true;

  constructor(readonly debug: vscode.DebugSession) {}

  get program(): vscode.Uri | undefined {
    return programUri(this.debug.configuration.program);
  }

  accept({ patch, moved }: StateEventBody): void {
    if (moved || this.isFirstStop) this.previous = this.isFirstStop ? undefined : this.state;
    this.isFirstStop = false;
    this.state = this.received = applyPatch(this.received, patch) as SessionState;
  }

  restart(): void {
    this.run++;
    this.isFirstStop = true;
  }

  async request<Name extends keyof CustomRequests>(
    name: Name,
    args: CustomRequests[Name]['args'],
  ): Promise<CustomRequests[Name]['body']> {
    if (this.ended) throw new Error(t('The session has ended. Press F5 to start another.'));
    return (await this.debug.customRequest(name, args)) as CustomRequests[Name]['body'];
  }
}
