import { readFileSync } from 'node:fs';
import { megabytes } from './support/measure.mjs';
import { inSession } from './support/stops.mjs';

/** Without thinning, this lab's checkpoints would hold gigabytes. Only Linux tells another process's peak. */
export default function measure(scratch) {
  if (process.platform !== 'linux') return [];
  const text = 'let p = malloc(16M)\nfor (let i = 0; i < 3000; i++) { memset(p, i, 16M) }\nprint("done")';
  return inSession(scratch, text, async (session) => {
    await session.runTo(3);
    const peak = 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${session.child.pid}/status`, 'utf8'))[1]);
    const work = "The adapter's peak memory while a lab rewrites 16 MiB 3,000 times";
    return [{ work, measured: megabytes(peak), target: '256 MiB of history; 600 MB in all', met: peak <= 600e6 }];
  });
}
