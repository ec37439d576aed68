/** Ways to arrange and to shorten the steps of a case. Steps with the same id are about the same block. */

/** Every order of these ids. */
export function orders(ids: readonly number[]): number[][] {
  if (ids.length === 0) return [[]];
  return ids.flatMap((id) => orders(ids.filter((other) => other !== id)).map((rest) => [id, ...rest]));
}

/** The steps without those of `count` blocks: first half of all blocks, then a quarter, and so on down to one. */
export function* fewerBlocks<Step extends { readonly id: number }>(
  steps: readonly Step[],
): Generator<{ steps: Step[]; count: number }> {
  const ids = [...new Set(steps.map(({ id }) => id))];
  for (let count = Math.ceil(ids.length / 2); count >= 1; count >>= 1) {
    for (let first = 0; first < ids.length; first += count) {
      const group = new Set(ids.slice(first, first + count));
      yield { steps: steps.filter(({ id }) => !group.has(id)), count };
    }
  }
}

/** The steps without those of some blocks, and then without single ones that `isOptional`. */
export function* fewerSteps<Step extends { readonly id: number }>(
  steps: readonly Step[],
  isOptional: (step: Step) => boolean,
): Generator<Step[]> {
  for (const fewer of fewerBlocks(steps)) yield fewer.steps;
  for (const [index, step] of steps.entries()) if (isOptional(step)) yield steps.toSpliced(index, 1);
}
