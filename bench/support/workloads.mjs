// Seeded inputs, the same in every run.
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const LINES_A_WRITE = 100_000;

/** Xorshift: `below(n)` is from 0 to n - 1. */
function generator(state) {
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

/** Writes `head`, then `line(0)` to `line(count - 1)`, unless an earlier measurement has. */
export function writeLines(path, head, count, line) {
  if (existsSync(path)) return path;
  writeFileSync(path, head);
  for (let first = 0; first < count; first += LINES_A_WRITE) {
    const length = Math.min(LINES_A_WRITE, count - first);
    appendFileSync(path, Array.from({ length }, (_, index) => `${line(first + index)}\n`).join(''));
  }
  return path;
}

/** Allocates `live` blocks of 1 to 1,024 bytes, then frees a random one and allocates another in turn. */
export function mallocTrace(scratch, operations, live) {
  const below = generator(1);
  const ids = [];
  let next = 0;
  const header = `0\n${(operations + live) / 2}\n${operations}\n1\n`;
  return writeLines(join(scratch, `malloc-${operations}-${live}.rep`), header, operations, () => {
    if (ids.length === live) return `f ${ids.splice(below(live), 1)[0]}`;
    ids.push(next);
    return `a ${next++} ${1 + below(1024)}`;
  });
}

/** Nine references in ten go to a working set of 48 pages that drifts; the rest go to any of `pages`. */
function pageStream(pages) {
  const below = generator(2);
  return (position) => (below(10) > 0 ? ((position >> 12) + below(48)) % pages : below(pages));
}

export function addressTrace(scratch, references, pages = 4096) {
  const page = pageStream(pages);
  const below = generator(3);
  return writeLines(join(scratch, `addresses-${references}-${pages}.trace`), '', references, (position) => {
    const address = (page(position) * 4096 + below(4096)).toString(16).padStart(8, '0');
    return `${address} ${below(4) === 0 ? 'W' : 'R'}`;
  });
}

export function referenceString(scratch, references, pages = 4096) {
  return writeLines(join(scratch, `pages-${references}-${pages}.txt`), '', references, pageStream(pages));
}
