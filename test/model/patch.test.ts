import fc from 'fast-check';
import { expect, test } from 'vitest';
import { differingStretches, joinGroups } from '../../src/base/grouped-list';
import { applyPatch, diff } from '../../src/model/patch';

const overTheWire = (value) => JSON.parse(JSON.stringify(value));

const small = fc.nat(3);
const item = fc.record({ start: small, values: fc.array(small, { maxLength: 2 }) }, { requiredKeys: ['start'] });
const owner = fc.record({
  id: small,
  blocks: fc.array(item, { maxLength: 20 }),
  rover: fc.option(small, { nil: undefined }),
});
const state = fc.record(
  { allocators: fc.array(owner, { maxLength: 3 }), swap: fc.array(small), focus: item },
  { requiredKeys: [] },
);

test('a patch turns the old state into the new one', () => {
  fc.assert(
    fc.property(state, state, (before, after) => {
      expect(overTheWire(applyPatch(overTheWire(before), overTheWire(diff(before, after))))).toEqual(
        overTheWire(after),
      );
    }),
    { numRuns: 500 },
  );
});

test('two far changes among many blocks make a small patch, and the rest is shared', () => {
  const blocks = Array.from({ length: 10_000 }, (_, start) => ({ start }));
  const before = { allocators: [{ blocks }, { blocks }] };
  const after = { allocators: [{ blocks: blocks.toSpliced(9000, 1).toSpliced(10, 0, { start: -1 }) }, { blocks }] };
  const patch = diff(before, after);
  expect(JSON.stringify(patch).length).toBeLessThan(400);
  expect(applyPatch(before, patch).allocators[1]).toBe(before.allocators[1]);
});

test('lists that share some of their groups are patched rightly, step after step', () => {
  const group = fc.oneof(
    fc.array(small, { maxLength: 4 }),
    fc.nat(600).map((length) => [...Array(length).keys()]),
  );
  const picks = fc.array(fc.nat(7), { maxLength: 8 });
  fc.assert(
    fc.property(fc.array(group, { minLength: 8, maxLength: 8 }), fc.array(picks, { maxLength: 6 }), (groups, steps) => {
      let [sent, received] = [[], []];
      for (const step of steps) {
        const list = joinGroups(step.map((index) => groups[index]));
        received = applyPatch(received, overTheWire(diff(sent, list)));
        expect(received.join()).toBe(step.flatMap((index) => groups[index]).join());
        sent = list;
      }
    }),
  );
});

test('after a patch, only the surroundings of each change are left to compare', () => {
  const list = [...Array(100_000).keys()];
  const without = (before, at) => applyPatch(before, diff(before, before.toSpliced(at, 1)));
  const before = without(list, 0);
  const after = without(without(before, 90_000), 500);
  const compared = differingStretches(before, after).flatMap((stretch) => stretch.before);
  expect(compared).toEqual(expect.arrayContaining([501, 90_001]));
  expect(compared.length).toBeLessThan(1000);
});
