/** The sequences that a coremap of `size` bytes is given. Every free is of one whole live block. */
import type { Random } from '../../base/random';
import { orders } from '../core/steps';
import { allocate, free, type Sequence, type Step } from './sequence';

/** Few enough that their holes fit in a table that is an array. */
const MOST_LIVE = 12;

export function boundaryCases(size: number): Sequence[] {
  const part = Math.max(1, Math.floor(size / 10));
  const row = (...sizes: number[]) => sizes.map((each, id) => allocate(id, each));
  const [open, full] = [row(part, 2 * part, part, part), row(part, 2 * part, part, size - 4 * part)];
  const freeOrders = orders([0, 1, 2, 3]).map((order) => order.map(free));
  return [
    [],
    [...row(1), free(0)],
    [...row(part, part), free(0), allocate(2, part), free(1), free(2)],
    [...row(size + 1, part), free(1)],
    [...row(size, 1), free(0), allocate(2, part)],
    ...[open, full].flatMap((start) => freeOrders.map((frees) => [...start, ...frees, allocate(4, size)])),
    ...[open, full].flatMap((start) =>
      [1, part, part + 1, 2 * part, 5 * part].map((wanted) => [
        ...start,
        ...[
          free(1),
          allocate(4, wanted),
          free(0),
          allocate(5, wanted),
          free(3),
          allocate(6, wanted),
          allocate(7, part),
        ],
        ...[4, 2, 6, 5, 7].map(free),
      ]),
    ),
  ];
}

/** Two of every three cases use a few multiples of one size, so that requests often fit a hole exactly. */
export function randomCase(random: Random, index: number, size: number): Sequence {
  const unit = index % 3 === 2 ? 1 : Math.max(1, Math.floor(size / (index % 3 === 0 ? 10 : 20)));
  const most = unit === 1 ? Math.max(1, Math.floor(size / 4)) : 3;
  const live: number[] = [];
  return Array.from({ length: index < 12 ? 30 : 120 }, (_, id): Step => {
    const [freed] = live.splice(random.below(MOST_LIVE), 1);
    if (freed !== undefined) return free(freed);
    live.push(id);
    return allocate(id, unit * (1 + random.below(most)));
  });
}
