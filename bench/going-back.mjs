// What recording costs, and how long it takes to go back.
import { memoryLab, milliseconds, race, times } from './support/measure.mjs';
import { inSession, repeat, STEPS, within } from './support/stops.mjs';

const MILLION_CALLS = `let live = []
for (let i = 0; i < 1000; i++) { push(live, malloc(8 + random(200))) }
for (let i = 0; i < 500000; i++) {
  let at = random(1000)
  free(live[at])
  live[at] = malloc(8 + random(200))
}
print("done")`;

export default function measure(scratch) {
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
