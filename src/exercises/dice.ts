import { Random } from '../base/random';

/**
 * The random choices that make a problem. A seed must give the same problem in every release, so neither these methods
 * nor the order of a topic's draws may change. A new kind of problem is a new topic.
 */
export class Dice {
  private readonly random: Random;

  constructor(seed: number) {
    this.random = new Random(seed);
  }

  /** From `least` to `most`, both included, in steps of `step`. */
  between(least: number, most: number, step = 1): number {
    return least + step * this.random.below(Math.floor((most - least) / step) + 1);
  }

  oneOf<Item>(items: readonly Item[]): Item {
    return items[this.random.below(items.length)] as Item;
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.random.below(left.length), 1));
  }

  /** `count` different numbers from `least` to `most`. */
  distinct(count: number, least: number, most: number, step = 1): number[] {
    const drawn = new Set<number>();
    while (drawn.size < count) drawn.add(this.between(least, most, step));
    return [...drawn];
  }
}

/** Draws again and again, until the result makes a good problem. */
export function drawUntil<Drawn>(draw: () => Drawn, isGood: (drawn: Drawn) => boolean): Drawn {
  for (;;) {
    const drawn = draw();
    if (isGood(drawn)) return drawn;
  }
}
