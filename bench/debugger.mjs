// The debugger: the first stop, steps on large machines, and the cost of going back.
import { readFileSync } from 'node:fs';
import { megabytes, memoryLab, milliseconds, race, times } from './support/measure.mjs';
import { Session } from './support/session.mjs';

const STEPS = 21;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const within = (work, seconds, most) => ({
  work,
  measured: milliseconds(seconds),
  target: `${most} ms`,
  met: seconds * 1000 <= most,
});

async function repeat(count, action) {
  const results = [];
  while (results.length < count) results.push(await action(results.length));
  return results;
}

async function inSession(scratch, text, measure) {
  const session = new Session(scratch, text);
  try {
    return await measure(session);
  } finally {
    await session.close();
  }
}

async function firstStop(scratch) {
  const launch = () => inSession(scratch, 'let p = malloc(8)\nfree(p)', (session) => session.runTo(2));
  return within('Launch to first stop', median((await repeat(5, launch)).map(({ total }) => total)), 500);
}

/** `setUp` is one line, and each step runs `change`. */
function step(scratch, work, setUp, change) {
  return inSession(scratch, `${setUp}\n${`${change}\n`.repeat(STEPS + 1)}`, async (session) => {
    await session.runTo(2);
    return within(
      `A step with all views refreshed, ${work}`,
      median(await repeat(STEPS, () => session.timed('next'))),
      50,
    );
  });
}

const MILLION_CALLS = `let live = []
for (let i = 0; i < 1000; i++) { push(live, malloc(8 + random(200))) }
for (let i = 0; i < 500000; i++) {
  let at = random(1000)
  free(live[at])
  live[at] = malloc(8 + random(200))
}
print("done")`;

function goingBack(scratch) {
  return inSession(scratch, MILLION_CALLS, async (session) => {
    const recorded = await session.runTo(8);
    const [plain] = race([memoryLab('run', session.program)], 3);
    const ratio = recorded.total / plain.seconds;
    const slowest = Math.max(...(await repeat(STEPS, () => session.timed('stepBack'))));
    const jump = async (index) => {
      await session.timed('memoryLab/travel', { call: 1 + index * 47_000 });
      return session.timed('stepBack');
    };
    const slowestFar = Math.max(...(await repeat(STEPS, jump)));
    return [
      {
        work: 'A recorded run of a million kernel calls, against `run`',
        measured: `${times(ratio)} (${milliseconds(recorded.total)} against ${milliseconds(plain.seconds)})`,
        target: '3x',
        met: ratio <= 3,
      },
      within(`A step back after them, slowest of ${STEPS}`, slowest, 100),
      within(`A step back after a jump to an earlier call, slowest of ${STEPS}`, slowestFar, 100),
    ];
  });
}

/** Without thinning, this lab's checkpoints would hold gigabytes. Only Linux tells another process's peak. */
function historyMemory(scratch) {
  const text = 'let p = malloc(16M)\nfor (let i = 0; i < 3000; i++) { memset(p, i, 16M) }\nprint("done")';
  return inSession(scratch, text, async (session) => {
    await session.runTo(3);
    const peak = 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${session.child.pid}/status`, 'utf8'))[1]);
    const work = "The adapter's peak memory while a lab rewrites 16 MiB 3,000 times";
    return { work, measured: megabytes(peak), target: '256 MiB of history; 600 MB in all', met: peak <= 600e6 };
  });
}

export default async function measure(scratch) {
  const blocks = 'let live = []; for (let i = 0; i < 100000; i++) { push(live, malloc(16)) }';
  const pages = 'boot(kernel: "paged"); allocatePages(KERNEL, 8000); allocatePages(USER, 8000)';
  return [
    await firstStop(scratch),
    await step(scratch, '100,000 blocks', blocks, 'free(live[random(4000) * 25 + len(holes(heap()))])'),
    await step(scratch, '16,000 pages', pages, 'write8(allocatePages(USER, 1), 1)'),
    ...(await goingBack(scratch)),
    ...(process.platform === 'linux' ? [await historyMemory(scratch)] : []),
  ];
}
