import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CallContext } from '../../src/kernel/core/context';
import { futureOf } from '../../src/kernel/replacement/opt';
import { Simulation } from '../../src/kernel/replacement/simulation';
import { SHARED } from '../support/cli';

function vectors(file) {
  const cases = JSON.parse(readFileSync(join(SHARED, 'vectors', file), 'utf8'));
  expect(cases.length).toBeGreaterThan(0);
  return cases;
}

function play({ policy, frames }, pages, writes = []) {
  const options = { frames, policy: policy.toLowerCase(), future: futureOf(pages) };
  const simulation = new Simulation(new CallContext(), options);
  const victims = [];
  pages.forEach((page, position) => {
    if (simulation.reference(page, writes[position] ?? false) && simulation.victim >= 0)
      victims.push(simulation.victim);
  });
  return { faults: simulation.faults, writes: simulation.writes, victims };
}

test.each(['replacement.json', 'clock.json'])('faults and victims agree with %s', (file) => {
  for (const [index, vector] of vectors(file).entries()) {
    const { faults, victims } = vector;
    expect(play(vector, vector.refs), `case ${index}`).toMatchObject({ faults, victims });
  }
});

test('disk reads and writes agree with dirty.json', () => {
  for (const vector of vectors('dirty.json')) {
    const pages = vector.trace.map((line) => Math.floor(parseInt(line, 16) / vector.pageSize));
    const writes = vector.trace.map((line) => line.endsWith('W'));
    expect(play(vector, pages, writes), vector.source).toMatchObject({
      faults: vector.diskReads,
      writes: vector.diskWrites,
    });
  }
});
