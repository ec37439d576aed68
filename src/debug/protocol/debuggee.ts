import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Breakpoint, Breakpoints } from '../breakpoints/breakpoints';
import type { Client } from './client';
import type { Handlers } from './handlers';
import type { StateFeed } from './state-feed';

/** What is kept across a restart. */
export interface Session {
  readonly client: Client;
  readonly breakpoints: Breakpoints;
  readonly feed: StateFeed;
  /** The user's choice of hex or decimal, once they have made one. */
  hex: boolean | undefined;
}

/** What a launch or an attach starts: a lab, a trace, the prompt, or a kernel that runs by itself. */
export interface Debuggee {
  readonly handlers: Handlers;
  /** The declared capabilities that it lacks. */
  readonly withdrawn: readonly (keyof Dap.Capabilities)[];
  /** Why it cannot set a breakpoint, or undefined. It may move a line breakpoint by setting its `place`. */
  bind(breakpoint: Breakpoint): string | undefined;
  /** The session's breakpoints are different now. This may come while it runs. */
  breakpointsChanged(): void | Promise<void>;
  /** The configuration is done. */
  start(): void;
  /** Stops it, sends the views its last state and ends all that it started. It sends no `terminated`. */
  close(): Promise<void>;
}
