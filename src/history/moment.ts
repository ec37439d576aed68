import type { Decision } from '../kernel/core/decision';

/** A place in a run's history. */
export interface Moment {
  readonly tick: number;
  /** 0 at the point itself; n at the nth decision of the kernel call that follows it. */
  readonly decision: number;
}

export function isBefore(a: Moment, b: Moment): boolean {
  return a.tick < b.tick || (a.tick === b.tick && a.decision < b.decision);
}

/** One number that orders moments. */
export function timeOf({ tick, decision }: Moment): number {
  return tick + decision / 2 ** 25;
}

/** Watches a run, and says where it should stop. The same lookout works for going forwards and backwards. */
export interface Lookout<Hit> {
  /** Called when a part of the run begins. */
  readonly begin?: () => void;
  readonly atPoint: () => Hit | undefined;
  /** Whether to hear the decisions and the writes of the next call; they cost time. */
  readonly hears?: () => boolean;
  readonly atDecision?: (decision: Decision) => Hit | undefined;
  /** A write to physical memory. */
  readonly onWrite?: (address: number, length: number) => void;
}

/** Sees all that `lookout` sees, but tells `note` of its hits instead of stopping. */
export function passing<Hit>(lookout: Lookout<Hit>, note?: (hit: Hit) => void): Lookout<never> {
  const pass = (hit: Hit | undefined): undefined => {
    if (hit !== undefined) note?.(hit);
  };
  return { ...lookout, atPoint: () => pass(lookout.atPoint()), atDecision: (made) => pass(lookout.atDecision?.(made)) };
}
