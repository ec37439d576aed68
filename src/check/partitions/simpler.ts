import { fewerBlocks } from '../core/steps';
import { SMALL_ARENA } from './cases';
import type { Sequence, Step } from './sequence';

/** Sequences with fewer calls or simpler numbers. The largest reductions come first. */
export function* simpler(sequence: Sequence): Generator<Sequence> {
  const { steps } = sequence;
  const without = (unwanted: (step: Step) => boolean) => ({
    ...sequence,
    steps: steps.filter((step) => !unwanted(step)),
  });
  const isFree = (step: Step) => step.op === 'free';

  if (sequence.isStale) yield { ...sequence, isStale: false };
  if (sequence.guard !== undefined) yield { ...sequence, guard: undefined };
  if (steps.some(isFree)) yield without(isFree);
  for (const { steps: kept, count } of fewerBlocks(steps)) {
    const fewer = { ...sequence, steps: kept };
    yield fewer;
    if (fewer.allocator === 'eFPartition' && fewer.n > count) yield { ...fewer, n: fewer.n - count };
  }
  for (const step of steps.filter(isFree)) yield without((other) => other === step);

  if (sequence.allocator === 'eFPartition') {
    if (sequence.n > 1) yield { ...sequence, n: sequence.n - 1 };
    if (sequence.perSize > 8) yield { ...sequence, perSize: 8 };
    return;
  }
  if (sequence.size > SMALL_ARENA) yield { ...sequence, size: SMALL_ARENA };
  for (const [index, step] of steps.entries()) {
    if (step.op === 'free' || step.size === 'all') continue;
    for (const size of [16, 16 + (step.size % 8), step.size & ~7]) {
      if (size > 0 && size < step.size) yield { ...sequence, steps: steps.with(index, { ...step, size }) };
    }
  }
}
