// What the measurements of the debugger share.
import { milliseconds } from './measure.mjs';
import { Session } from './session.mjs';

export const STEPS = 21;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const within = (work, seconds, most) => ({
  work,
  measured: milliseconds(seconds),
  target: `${most} ms`,
  met: seconds * 1000 <= most,
});

export async function repeat(count, action) {
  const results = [];
  while (results.length < count) results.push(await action(results.length));
  return results;
}

export async function inSession(scratch, text, measure) {
  const session = new Session(scratch, text);
  try {
    return await measure(session);
  } finally {
    await session.close();
  }
}
