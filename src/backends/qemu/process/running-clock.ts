import { readdirSync, readFileSync } from 'node:fs';
import { now } from '../../../base/clock';

/**
 * A clock, in milliseconds, that stands still while a process waits for a core. With it, a busy host cannot make a slow
 * call look like a hang. Only Linux reports that wait; elsewhere this is the ordinary clock.
 */
export function runningClock(pid: number | undefined): () => number {
  // The longest wait is that of the thread that runs the guest.
  return () => now() - Math.max(0, ...threadsOf(pid).map(({ waitedMs }) => waitedMs));
}

/**
 * The milliseconds that a process has spent on a core. If the system does not report them, this is the ordinary clock.
 */
export function cpuTime(pid: number | undefined): number {
  const threads = threadsOf(pid);
  return threads.length > 0 ? threads.reduce((sum, { ranMs }) => sum + ranMs, 0) : now();
}

function threadsOf(pid: number | undefined): { ranMs: number; waitedMs: number }[] {
  if (pid === undefined) return [];
  return orNothing(() => readdirSync(`/proc/${pid}/task`)).flatMap((thread) => {
    const [ranNs, waitedNs] = orNothing(() =>
      readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'latin1').split(' '),
    );
    return waitedNs === undefined ? [] : [{ ranMs: Number(ranNs) / 1e6, waitedMs: Number(waitedNs) / 1e6 }];
  });
}

/** A thread may end at any moment. */
function orNothing(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}
