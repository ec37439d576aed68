import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryLab, SHARED } from '../support/cli';
import { runLab } from '../support/lab';

const FOLDER = join(SHARED, 'textbook');
const { paging, segments } = JSON.parse(readFileSync(join(FOLDER, 'ostep.json'), 'utf8'));

/** Each address with its physical address, or with null after a failure of this kind. */
async function answers(setUp, addresses, fault) {
  const { calls } = await runLab([setUp, ...addresses.map(([virtual]) => `translate(m, ${virtual})`)].join('\n'));
  return calls
    .filter(({ builtin }) => builtin.name === 'translate')
    .map(({ args, result, failure }) => [args[1], failure?.kind === fault ? null : result.fields.physical]);
}

test("every test of the books' and exams' translation problems passes", () => {
  const file = join(FOLDER, 'translation.memlab');
  const { ok, tests } = JSON.parse(memoryLab(['test', file, '--json']).stdout);
  expect(tests.filter((result) => !result.ok)).toEqual([]);
  expect([ok, tests.length]).toEqual([true, readFileSync(file, 'utf8').match(/^test /gm).length]);
});

test.each(paging)("OSTEP's paging problem %# has OSTEP's answers", async ({ pageSize, levels, map, addresses }) => {
  const setUp = `let m = mmuInit(pageSize: ${pageSize}, levels: [${levels}])
    for (let row of ${JSON.stringify(map)}) mapPage(m, row[0], row[1])`;
  expect(await answers(setUp, addresses, 'page-fault')).toEqual(addresses);
});

test.each(segments)("OSTEP's segment problem %# has OSTEP's answers", async ({ addressBits, table, addresses }) => {
  const setUp = `let m = segmentsInit(${JSON.stringify(table)}, addressBits: ${addressBits})`;
  expect(await answers(setUp, addresses, 'segment-fault')).toEqual(addresses);
});
