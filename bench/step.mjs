// A step on a large machine.
import { inSession, median, repeat, STEPS, within } from './support/stops.mjs';

/** One frame of a 60 Hz screen. */
const MOST_MS = 16;

/** `setUp` is one line, and each step runs `change`. */
function step(scratch, work, setUp, change) {
  return inSession(scratch, `${setUp}\n${`${change}\n`.repeat(STEPS + 1)}`, async (session) => {
    await session.runTo(2);
    return within(
      `A step with all views refreshed, ${work}`,
      median(await repeat(STEPS, () => session.timed('next'))),
      MOST_MS,
    );
  });
}

export default async function measure(scratch) {
  const blocks = 'let live = []; for (let i = 0; i < 100000; i++) { push(live, malloc(16)) }';
  const holes = `${blocks}; for (let i = 99991; i > 0; i -= 10) { free(live[i]) }`;
  const pages = 'boot(kernel: "paged"); allocatePages(KERNEL, 8000); allocatePages(USER, 8000)';
  return [
    await step(scratch, '100,000 blocks', blocks, 'free(live[random(4000) * 25 + len(holes(heap()))])'),
    await step(scratch, '90,000 blocks and 10,000 holes', holes, 'malloc(16)'),
    await step(scratch, '16,000 pages', pages, 'write8(allocatePages(USER, 1), 1)'),
  ];
}
