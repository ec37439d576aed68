import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryLab, SHARED } from '../support/cli';
import { open } from '../support/trace';

const FOLDER = join(SHARED, 'traces');
const notes = readFileSync(join(FOLDER, 'SOURCES.txt'), 'utf8');
const figure = (pattern) => Number(pattern.exec(notes)[1].replaceAll(',', ''));

function run(name, ...flags) {
  const { status, stdout } = memoryLab(['run', join(FOLDER, name), '--json', ...flags]);
  expect(status).toBe(0);
  return JSON.parse(stdout);
}

test.each(readdirSync(FOLDER).filter((name) => name.endsWith('.rep')))('%s has the published figures', (name) => {
  const entry = notes.slice(notes.indexOf(`\n${name}\n`) + 1).split(/\n(?=\S)/)[0];
  const [ops, peakLive, liveAtEnd] = / ops (\d+) +peak (\d+) +live_at_end (\d+)/.exec(entry).slice(1).map(Number);
  const result = run(name);
  expect(result).toMatchObject({ ok: true, ops, peakLive, liveAtEnd });
  expect(result.failed > 0).toBe(peakLive > 128 * 1024 * 1024);
  expect(result.warnings).toHaveLength(entry.includes('but header says') ? 1 : 0);
});

test('the peak is the same where requests fail', () => {
  const cramped = run('random-bal.rep', '--size', '1M');
  expect(cramped.failed).toBeGreaterThan(0);
  expect(cramped.peakLive).toBe(run('random-bal.rep').peakLive);
});

test('gcc-100k.trace has the published pages and faults', () => {
  const faults = (...flags) => run('gcc-100k.trace', ...flags).faults;
  expect(faults('--frames', '100000')).toBe(figure(/([\d,]+) pages;/));
  expect(faults('--frames', '64', '--policy', 'fifo')).toBe(figure(/FIFO has ([\d,]+)/));
  expect(faults('--frames', '64')).toBe(figure(/LRU ([\d,]+)/));
});

test('each access of lackey.trace that crosses a page is one reference more', () => {
  const accesses = readFileSync(join(FOLDER, 'lackey.trace'), 'utf8').match(/^(I | [LSM]) /gm).length;
  expect(run('lackey.trace').references).toBe(accesses + figure(/(\d+) accesses cross/));
  expect(open({ path: join(FOLDER, 'lackey.trace') }).operationLine(1)).toBe(7);
});

test('address traces have the published reads and writes', () => {
  const vectors = JSON.parse(readFileSync(join(SHARED, 'vectors', 'dirty.json'), 'utf8'));
  expect(vectors.length).toBeGreaterThan(0);
  for (const { policy, frames, pageSize, trace, diskReads, diskWrites } of vectors) {
    const flags = ['--policy', policy, '--frames', `${frames}`, '--page-size', `${pageSize}`, '--json'];
    const { stdout } = memoryLab(['run', '-', ...flags], { input: trace.join('\n') });
    expect(JSON.parse(stdout)).toMatchObject({ faults: diskReads, writes: diskWrites });
  }
});
