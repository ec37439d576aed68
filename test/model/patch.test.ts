import fc from 'fast-check';
import { expect, test } from 'vitest';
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
