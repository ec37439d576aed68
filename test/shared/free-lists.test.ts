import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SHARED } from '../support/cli';
import { runLab } from '../support/lab';

const read = (name) => readFileSync(join(SHARED, 'textbook', name), 'utf8');
const { freeLists } = JSON.parse(read('ostep.json'));

test("the textbook's partition problems pass", async () => {
  const { errors, tests } = await runLab(read('partitions.memlab'));
  expect(errors).toEqual([]);
  expect(tests.length).toBeGreaterThan(0);
});

test.each(freeLists)("OSTEP's free list %#: $fit fit, order $order, align $align", async (problem) => {
  const { size, base, fit, order, align, ops, free } = problem;
  const lab = [
    `let m = coremapInit(${size}, base: ${base}, fit: "${fit}", order: "${order}", align: ${align}, merge: false)`,
    ...ops.map(([op, first, second]) =>
      op === 'free' ? `expect lfree(${second}, ${first}) == 1` : `expect lmalloc(${first}) == ${second ?? 'NULL'}`,
    ),
    `expect holes(m) == ${JSON.stringify(free)}`,
  ];
  const { errors, calls } = await runLab(lab.join('\n'));
  expect(errors).toEqual([]);
  expect(calls).toHaveLength(ops.length + 1);
});
