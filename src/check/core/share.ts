import { now } from '../../base/clock';
import type { CheckContext } from './lab-check';

/** Gives each part its share of the progress bar, and of the time that is left when its turn comes. */
export function* inShares<Part>(
  context: CheckContext,
  parts: readonly Part[],
  weightOf: (part: Part) => number,
): Generator<[part: Part, context: CheckContext, share: number]> {
  const total = parts.reduce((sum, part) => sum + weightOf(part), 0);
  let used = 0;
  for (const part of parts) {
    const [from, weight] = [used, weightOf(part)];
    const deadline = now() + ((context.deadline - now()) * weight) / (total - used);
    const onProgress = (message: string, done: number) => context.onProgress(message, (from + weight * done) / total);
    yield [part, { ...context, deadline, onProgress }, weight / total];
    used += weight;
  }
}
