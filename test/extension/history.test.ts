import { expect, test, vi } from 'vitest';
import { CallCache, keptCalls } from '../../src/extension/trees/call-cache';
import { historyTree } from '../../src/extension/trees/history';
import { nodeAt, pathTo, said } from './support';

const entries = (first, count) =>
  Array.from({ length: count }, (_, at) => ({
    call: first + at,
    text: `malloc(${first + at})`,
    result: '0x10',
    site: { line: 2, column: 1 },
  }));

test('marks the present and the future, and a click travels', () => {
  const calls = [...entries(1, 2), { ...entries(3, 1)[0], result: '0', failure: 'out-of-memory' }];
  const tree = historyTree({ call: 1, calls: 3, canTravel: true }, keptCalls(calls, 3));
  expect(tree.map(said)).toEqual([
    'Start',
    'malloc(1) = 0x10 · line 2 [present]',
    'malloc(2) = 0x10 · line 2 [future]',
    'malloc(3) out-of-memory · line 2 [future]',
  ]);
  expect(tree.map(({ call }) => call)).toEqual([0, 1, 2, 3]);
});

test.each([1, 3])('inside a call it marks that call, in a history of %i', (calls) => {
  const where = { kind: 'inside', call: 'free(0x10)', site: { line: 7, column: 1 } };
  const tree = historyTree({ call: 1, calls, canTravel: true, where }, keptCalls(entries(1, calls), calls));
  expect(tree.slice(1, 3).map(said)).toEqual(['malloc(1) = 0x10 · line 2', 'free(0x10) running · line 7 [present]']);
  expect(tree).toHaveLength(Math.max(3, calls + 1));
});

test('without travel a click goes to the line', () => {
  const [, row] = historyTree({ call: 1, calls: 1, canTravel: false }, keptCalls(entries(1, 1), 1));
  expect([row.call, row.site.line]).toEqual([undefined, 2]);
});

test('of a million calls, only the hundred around the one sought are fetched, once', async () => {
  const fetch = vi.fn(async (first, count) => entries(first, count));
  const arrived = vi.fn();
  const cache = new CallCache(fetch, arrived);
  const path = () =>
    pathTo(historyTree({ call: 654_321, calls: 1_000_000, canTravel: true }, cache), { kind: 'call', call: 654_321 });
  expect([path(), path()].map((labels) => labels.at(-1))).toEqual(['…', '…']);
  await vi.waitFor(() => expect(arrived).toHaveBeenCalled());
  expect(path()).toEqual(['650001–660000', '654301–654400', 'malloc(654321)']);
  expect(fetch.mock.calls).toEqual([[654_301, 100]]);
});

test('a request that fails is made again at the next refresh', async () => {
  const fetch = vi.fn().mockRejectedValueOnce(new Error('busy')).mockResolvedValue(entries(1, 2));
  const cache = new CallCache(fetch, () => {});
  await vi.waitFor(() => expect(cache.read({ from: 0, to: 2 })).toEqual(entries(1, 2)));
  expect(fetch).toHaveBeenCalledTimes(2);
});

test('an ended session shows the calls that were kept', () => {
  const tree = historyTree({ call: 1250, calls: 1250, canTravel: false }, keptCalls(entries(251, 1000), 1250));
  expect([tree[0], tree[1], tree.at(-1)].map(({ label }) => label)).toEqual([
    'Calls before 251 were not kept',
    '251–300',
    '1201–1250',
  ]);
  expect(nodeAt(tree, '251–300').children()[0].label).toBe('malloc(251)');
});
