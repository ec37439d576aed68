import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SHARED } from '../support/cli';
import { runLab } from '../support/lab';

const vectors = JSON.parse(readFileSync(join(SHARED, 'vectors', 'fits.json'), 'utf8'));

function statement([op, first, second]) {
  if (op === 'free') return `expect lfree(${second}, ${first}) == 1`;
  const [address, error] = second === null ? ['NULL', 'out-of-memory'] : [second, ''];
  return `expect [lmalloc(${first}), lastError()] == [${address}, "${error}"]`;
}

test('the vectors cover first, best and worst fit', () => {
  expect(new Set(vectors.map(({ policy }) => policy))).toEqual(new Set(['FIRST', 'BEST', 'WORST']));
});

test.each(vectors)('the coremap agrees with vector %#, $policy fit', async ({ policy, base, size, ops, free }) => {
  const lab = [
    `let m = coremapInit(${size}, base: ${base}, fit: "${policy.toLowerCase()}")`,
    ...ops.map(statement),
    `expect holes(m) == ${JSON.stringify(free)}`,
  ];
  const { errors, calls } = await runLab(lab.join('\n'));
  expect(errors).toEqual([]);
  expect(calls).toHaveLength(ops.length + 1);
});
