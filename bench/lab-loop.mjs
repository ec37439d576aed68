// A lab's own loop, where the time goes to the interpreter and the checks rather than to the search for a hole.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, memoryLab, milliseconds, race, requireSameFigures, times } from './support/measure.mjs';

const ROUNDS = 2_000_000;
const LIVE = 64;
/** C interprets nothing and checks nothing, so this is no goal to reach. It catches a loop that has become slower. */
const MOST = 55;

const LOOP = `boot(quiet: true)
let blocks = []
for (let i = 0; i < ${LIVE}; i++) { push(blocks, malloc(8)) }
let before = stats(heap()).visited
for (let i = 0; i < ${ROUNDS}; i++) {
  let slot = random(${LIVE})
  free(blocks[slot])
  blocks[slot] = malloc(1 + random(256))
}
printf("{\\"visited\\":%d}", stats(heap()).visited - before)`;

export default function measure(scratch) {
  const lab = join(scratch, 'loop.memlab');
  writeFileSync(lab, LOOP);
  const [ours, c] = race([memoryLab('run', lab), [compile('lab-loop', scratch), `${ROUNDS}`, `${LIVE}`]]);
  requireSameFigures(ours, c);
  const ratio = ours.seconds / c.seconds;
  return [
    {
      work: `A lab's loop of four million calls of malloc and free, with ${LIVE} live blocks`,
      measured: `${milliseconds(ours.seconds)}, ${times(ratio)} C's ${milliseconds(c.seconds)}`,
      target: `at most ${MOST}x`,
      met: ratio <= MOST,
    },
  ];
}
