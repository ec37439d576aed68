import type { Decision } from '../../kernel/decision';

/** A place in a run's history. */
export interface Moment {
  readonly tick: number;
  /** 0 at the point itself; n at the nth decision of the kernel call that follows it. */
  readonly decision: number;
}

export function isBefore(a: Moment, b: Moment): boolean {
  return a.tick < b.tick || (a.tick === b.tick && a.decision < b.decision);
}

/** Watches a run go by, and says where it would stop. The same one serves for going forwards and backwards. */
export interface Lookout<Hit> {
  /** A stretch of the run begins. */
  begin?(): void;
  atPoint(): Hit | undefined;
  /** Whether to hear the decisions and the writes of the next call; they cost time. */
  readonly hears?: () => boolean;
  atDecision?(decision: Decision): Hit | undefined;
  /** A write to physical memory. */
  onWrite?(address: number, length: number): void;
}
