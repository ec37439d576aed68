/**
 * The sequences that are tried. In their short form, `a 3` is allocatePages(KERNEL, 3), `p 3` is allocatePhysicalPages,
 * and `f 0` releases the result of the first request. N is the number of free pages in the pool after boot.
 */
import type { Random } from '../../base/random';
import { fewerSteps } from '../core/steps';
import type { Level, Sequence, Step } from './sequence';

const FRAME_CASES = [
  'p N+1',
  'p 1; p 1; f 0; p 1',
  'p 2; p 1; f 0; p 1; p 1',
  'p N+1; p N+1; p 1',
  'p N; p 1; f 0; p N',
  // The last page, and a hole at each end.
  'p 1; p N-1; f 0; p 1',
  'p N-1; p 2; p 1; p 1',
  'p N-3; p 3; f 1; p 4; p 3',
  // Holes that are too small, just right and too large, in each order.
  'p 2; p 1; p N-3; f 0; p 3; p 2',
  'p 3; p 1; p 2; p 1; f 0; f 2; p 2; p 3; p 1',
  'p 2; p 1; p 4; p N-7; f 0; f 2; p 3; p 2; p 1; p 1',
  // Neighbours that must count as one hole.
  'p 2; p 2; p 2; p N-6; f 0; f 2; f 1; p 6',
  // Runs across the bytes and words of a bitmap.
  'p 7; p 2; p 24; p 9; f 1; f 2; p 17; p 9; p 1',
];

const USER_CASES = ['p 2; p 1; f 0; p 1; p 1', 'p N; p 1; f 0; p N'];

/** T is the number of pages before the first that needs a new page table. */
const PAGE_CASES = [
  'a 1',
  'a N+1',
  'a 1; f 0; p 1; a 1',
  'a 1; a 1; f 0; a 2; a 1',
  'a 3; a 2; f 0; a 2; a 2; f 1; a 3',
  'p 1; p 1; p 1; f 1; a 3; f 3; p 1',
  // A failure must undo everything, and leave the next call able to run.
  'a N+1; a N+1; a 1',
  'a 1; a N+1; a 1',
  'a 1; a 1; f 0; a N+1; a 1',
  'p N; a 1; f 0; a 1',
  'p N-2; a 3; a 2',
  'p N-5; a 2; a 4; a 3',
  'a 2; a 2; f 0; p N-5; a 4; a 1',
  // A new page table: in a frame that was used before, and with no frame left for it.
  'a 2; a T-2; f 0; a 3; f 2; a 3',
  'p N-T-1; a T+1; a 1',
  // A full pool, which is where a kernel evicts.
  'a 100; a N-236; f 0; a 200',
  'a 100; a 100; a N-236; a 150; a 100; a 150',
  'a N; a 1',
];

export function boundaryCases(level: Level, pagesBeforeTable: number): Sequence[] {
  const of = (pool: Sequence['pool']) => (text: string) => ({ pool, steps: parse(text, pagesBeforeTable) });
  return level === 'pages'
    ? PAGE_CASES.map(of('kernel'))
    : [...FRAME_CASES.map(of('kernel')), ...USER_CASES.map(of('user'))];
}

function parse(text: string, pagesBeforeTable: number): Step[] {
  let requests = 0;
  return text.split('; ').map((step) => {
    const [letter, sum = ''] = step.split(' ');
    if (letter === 'f') return { op: 'release', id: Number(sum) };
    const terms = sum
      .replace('N', '0')
      .replace('T', String(pagesBeforeTable))
      .split(/(?=[+-])/);
    const count = terms.reduce((total, term) => total + Number(term), 0);
    return { op: letter === 'a' ? 'pages' : 'frames', id: requests++, count, fromPool: sum.startsWith('N') };
  });
}

const RANDOM_STEPS = 14;
/** Every second random case leaves only this many frames free, so that it runs out of them. */
const FEW_FRAMES = 20;

export function randomCase(level: Level, random: Random, index: number): Sequence {
  const steps: Step[] = index % 2 === 0 ? [{ op: 'frames', id: -1, count: -FEW_FRAMES, fromPool: true }] : [];
  const live: number[] = [];
  for (let id = 0; id < RANDOM_STEPS; id++) {
    const [freed] = live.length > 1 && random.below(5) < 2 ? live.splice(random.below(live.length), 1) : [];
    if (freed === undefined) live.push(id);
    const op = random.below(5) === 0 ? 'frames' : level;
    steps.push(freed === undefined ? { op, id, count: 1 + random.below(6) } : { op: 'release', id: freed });
  }
  return { pool: 'kernel', steps };
}

/** Sequences with fewer calls or smaller numbers. The largest reductions come first. */
export function* simpler(sequence: Sequence): Generator<Sequence> {
  const { steps } = sequence;
  for (const fewer of fewerSteps(steps, ({ op }) => op === 'release')) yield { ...sequence, steps: fewer };
  if (sequence.pool === 'user') yield { ...sequence, pool: 'kernel' };
  for (const [index, step] of steps.entries()) {
    if (step.op === 'release') continue;
    for (const count of [1, 2]) {
      if (step.fromPool || count < step.count)
        yield { ...sequence, steps: steps.with(index, { op: step.op, id: step.id, count }) };
    }
  }
}
