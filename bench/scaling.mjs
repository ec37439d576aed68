import { join } from 'node:path';
import { memoryLab, milliseconds, peakMemory, race, times } from './support/measure.mjs';
import { addressTrace, mallocTrace, writeLines } from './support/workloads.mjs';

const MOST = 12;

const labOfLines = (scratch, lines) =>
  writeLines(join(scratch, `lines-${lines}.memlab`), '', lines, (line) =>
    line % 2 === 0 ? `let p${line} = malloc(${8 + (line % 200)})` : `free(p${line - 1})`,
  );

const labOfPages = (scratch, pages) =>
  writeLines(join(scratch, `pages-${pages}.memlab`), 'boot(kernel: "paged", ram: 1G)\n', 1, () =>
    [
      `let base = allocatePages(USER, ${pages})`,
      `for (let page = 0; page < ${pages}; page++) { write32(base + page * PAGE_SIZE, page) }`,
      `expect releasePages(USER, base, ${pages}) == 1`,
    ].join('\n'),
  );

/** What grows, from how many, and the arguments of `run` for a count. */
const CASES = [
  ['lines of a lab', 10_000, (scratch, lines) => [labOfLines(scratch, lines)]],
  ['lines of a malloc trace', 60_000, (scratch, lines) => [mallocTrace(scratch, lines, 4000)]],
  ['references under LRU', 1_000_000, (scratch, count) => [addressTrace(scratch, count), '--frames', '64']],
  [
    'references under OPT',
    1_000_000,
    (scratch, count) => [addressTrace(scratch, count), '--frames', '64', '--policy', 'opt'],
  ],
  [
    'frames under Clock',
    10_000,
    (scratch, frames) => [addressTrace(scratch, 2_000_000, 1_000_000), '--frames', `${frames}`, '--policy', 'clock'],
  ],
  ['mapped pages', 10_000, (scratch, pages) => [labOfPages(scratch, pages)]],
];

export default function measure(scratch) {
  return CASES.map(([what, count, args]) => {
    const commands = [count, 10 * count].map((size) => memoryLab('run', ...args(scratch, size)));
    const [small, large] = race(commands, 3).map(({ seconds }) => seconds);
    const [smallMemory, largeMemory] = commands.map(peakMemory);
    const [time, memory] = [large / small, largeMemory / smallMemory];
    return {
      work: `Ten times ${count.toLocaleString('en')} ${what}`,
      measured: `${times(time)} the time (${milliseconds(small)} to ${milliseconds(large)}), ${times(memory)} the memory`,
      target: `at most ${MOST}x`,
      met: time <= MOST && memory <= MOST,
    };
  });
}
