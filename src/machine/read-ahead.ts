/**
 * Makes a walk along a long linked list quicker on the computer that runs the emulator. It changes no result, so you
 * can ignore it when you read an allocator.
 *
 * A CPU cannot fetch a node until it has read the link to it, so a walk waits for the cache at each node. But a list
 * changes little between two walks. So we remember where the last walk went, and touch each of those places a few steps
 * early. A wrong guess only wastes one read.
 */
import type { Address, Words } from './memory';

const STEPS_AHEAD = 12;
/** A power of two. A longer walk overwrites its own beginning, and gains little. */
const REMEMBERED_STEPS = 4096;

/** Call this at each step of a walk, with the node that it has reached. It touches nothing from `bound` on. */
export const readAhead = newReadAhead();

/** In a closure, V8 treats `route` as a constant. That removes several checks from each step. */
function newReadAhead(): (words: Words, bound: Address, step: number, node: Address) => void {
  const route = new Uint32Array(REMEMBERED_STEPS + 1);
  return (words, bound, step, node) => {
    const guess = route[(step + STEPS_AHEAD) & (REMEMBERED_STEPS - 1)] ?? 0;
    // The byte is stored, because V8 leaves out a read whose result is not used.
    if (guess < bound) route[REMEMBERED_STEPS] = words.getUint8?.(guess) ?? 0;
    route[step & (REMEMBERED_STEPS - 1)] = node;
  };
}
