import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { memoryLab, race } from './support/measure.mjs';

const ROUNDS = 2_000_000;
/** Twenty times the 100,000 calls a second of OSTEP's malloc.py. */
const TARGET = 2_000_000;

const LOOPS = {
  'one block at a time': `for (let i = 0; i < ${ROUNDS}; i++) { free(malloc(64)) }`,
  '64 live blocks of random sizes': `
    let blocks = []
    for (let i = 0; i < 64; i++) { push(blocks, malloc(8)) }
    for (let i = 0; i < ${ROUNDS}; i++) {
      let slot = random(64)
      free(blocks[slot])
      blocks[slot] = malloc(1 + random(256))
    }`,
};

export default function measure(scratch) {
  return Object.entries(LOOPS).map(([name, text]) => {
    const lab = join(scratch, 'loop.memlab');
    writeFileSync(lab, text);
    const [{ seconds }] = race([memoryLab('run', lab)]);
    const rate = (2 * ROUNDS) / seconds;
    return {
      work: `A lab's loop of malloc and free, ${name}`,
      measured: `${(rate / 1e6).toFixed(2)} million calls a second`,
      target: `at least ${TARGET / 1e6} million`,
      met: rate >= TARGET,
    };
  });
}
