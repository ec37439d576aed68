/**
 * The sequences that an `mm.c` is given.
 * None asks for 0 bytes or passes NULL, because the CS:APP traces of some years never do.
 */
import type { Random } from '../../base/random';
import { free, INIT, malloc, realloc, type Sequence, type Step } from './sequence';

/** Near these differences in size, the rest of a block becomes large enough to be a separate block. */
const MARGINS = [0, 1, 8, 16, 24, 32, 40];
const FREE_ORDERS = ['012', '021', '102', '120', '201', '210'];

/** Damage to a heap often shows only when its holes are used again. */
function settled(...steps: Step[]): Sequence {
  return [
    ...steps,
    malloc(20, 8),
    malloc(21, 40),
    free(20),
    ...[1, 0, 2, 3, 21].map(free),
    malloc(22, 200),
    malloc(23, 24),
  ];
}

export function boundaryCases(hasRealloc: boolean): Sequence[] {
  const row = (...sizes: number[]) => sizes.map((size, id) => malloc(id, size));
  const plain = [
    row(1),
    ...[1, 5, 8, 12, 13, 16, 24, 25, 100].map((size) => settled(...row(size, size, size))),
    ...FREE_ORDERS.map((order) =>
      settled(...row(48, 64, 80, 16), ...Array.from(order, (id) => free(Number(id))), malloc(4, 192)),
    ),
    ...MARGINS.map((margin) => settled(...row(16, 96, 16), free(1), malloc(1, 96 - margin))),
    ...[512, 4096].flatMap((chunk) => MARGINS.map((margin) => settled(...row(chunk - margin, 16)))),
    settled(...row(40, 70_000, 40), free(1), malloc(1, 140_000)),
    settled(...row(40, 100, 40), free(1), INIT, ...row(100, 40, 300)),
    settled(...row(3000, 24, 3000, 24), free(0), free(2), INIT, ...row(24, 2000, 5000)),
  ];
  if (!hasRealloc) return plain;
  const resized = (freed: readonly number[], size: number) =>
    settled(...row(64, 96, 64, 16), ...freed.map(free), realloc(1, size));
  return [
    ...plain,
    ...[8, 100, 600, 5000].map((size) => settled(malloc(0, 100), realloc(0, size), realloc(0, 2 * size))),
    ...[[], [2]].flatMap((freed) => MARGINS.map((margin) => resized(freed, 96 - margin))),
    ...[[], [0], [2]].flatMap((freed) => [97, 128, 144, 152, 160, 168, 176, 184].map((size) => resized(freed, size))),
    ...[200, 224, 232, 240, 248, 256, 264].map((size) => resized([0, 2], size)),
  ];
}

const SIZES: readonly ((random: Random) => number)[] = [
  (random) => 1 + random.below(64),
  (random) => 1 + random.below(8 << random.below(10)),
  (random) => 8 * (1 + random.below(24)),
  (random) => 1 + random.below(600),
  (random) => Math.max(1, (16 << random.below(10)) - 8 * random.below(5)),
];

/** The first ones are short, since a short failure is quicker to explain. */
export function randomCase(random: Random, index: number, hasRealloc: boolean): Sequence {
  const sizeOf = SIZES[index % SIZES.length] ?? (() => 1);
  const [length, mostLive] = [index < 20 ? 50 : 300, 4 + random.below(index < 20 ? 8 : 36)];
  const resizes = hasRealloc && index % 3 !== 0;
  const live = new Map<number, number>();
  const steps: Step[] = [];
  for (let id = 0; steps.length < length; id++) {
    const [chosen, old = 0] = [...live][random.below(mostLive)] ?? [];
    let step: Step;
    if (chosen === undefined) step = malloc(id, sizeOf(random));
    else if (!resizes || random.below(2) === 0) step = free(chosen);
    else step = realloc(chosen, random.below(2) === 0 ? sizeOf(random) : Math.max(1, old + random.below(160) - 48));
    steps.push(step);
    if (step.op === 'free') live.delete(step.id);
    else live.set(step.id, step.size);
  }
  return steps;
}
