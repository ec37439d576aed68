import type * as vscode from 'vscode';
import type { CustomRequests } from '../debug/protocol/requests';
import type { SessionState } from '../model/session-state';
import type { Site } from '../model/allocator-state';
import type { ByteRange, Focus } from '../model/snapshot';

/** What the views know of the debug session that they follow. */
export interface Followed {
  readonly state: SessionState;
  /** The state at the stop before, to mark what the last step changed. */
  readonly previous?: SessionState;
  /** How often the run has moved to another stop. */
  readonly moves: number;
  readonly ended: boolean;
  /** Whether it has sent a state yet. */
  readonly hasState: boolean;
  /** False for a test, and for a run without debugging. */
  readonly isWatched: boolean;
  /** The program that it runs. */
  readonly program?: vscode.Uri;
}

/** What the extension's core offers to each feature. */
export interface Host {
  readonly context: vscode.ExtensionContext;
  /** Undefined before the first session. An ended session stays until the next one starts. */
  readonly followed: Followed | undefined;
  readonly onDidChange: vscode.Event<void>;
  /** Rejects when there is no live session. */
  request<Name extends keyof CustomRequests>(
    name: Name,
    args: CustomRequests[Name]['args'],
  ): Promise<CustomRequests[Name]['body']>;
  /** The bytes up to the first that cannot be read. Rejects when there is no live session. */
  readBytes(range: ByteRange): Promise<Uint8Array>;
  /** Asks the user for an address: a number, or while a session runs, an expression of the lab. */
  askAddress(title: string): Promise<number | undefined>;
  /** Selects the tree node for this. */
  revealNode(focus: Focus): Promise<void>;
  /** Shows the line in an editor. */
  revealSite(site: Site): Promise<void>;
}
