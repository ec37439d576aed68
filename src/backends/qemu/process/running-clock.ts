import { readdirSync, readFileSync } from 'node:fs';
import { now } from '../../../base/clock';

/**
 * A clock, in milliseconds, that stands still while a process waits for a core. With it, a busy host cannot make a
 * slow call look like a hang. Only Linux tells of that wait; elsewhere this is the ordinary clock.
 */
export function runningClock(pid: number | undefined): () => number {
  return () => now() - (pid === undefined ? 0 : waitedMs(pid));
}

/** The longest of its threads' waits, which is that of the thread that runs the guest. */
function waitedMs(pid: number): number {
  const of = (thread: string) => {
    const [, waitedNs] = orNothing(() => readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'latin1').split(' '));
    return Number(waitedNs ?? 0) / 1e6;
  };
  return Math.max(0, ...orNothing(() => readdirSync(`/proc/${pid}/task`)).map(of));
}

/** A thread may end at any moment. */
function orNothing(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}
