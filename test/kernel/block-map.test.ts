import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BlockMap } from '../../src/kernel/core/block-map';

const site = { line: 1, column: 1 };
const block = (start, size, call) => ({ address: start, size, start, end: start + size, site, call });

test('knows of every byte which call allocated it and whether it was freed', () => {
  const step = fc.tuple(fc.constantFrom('add', 'add', 'free', 'forget'), fc.nat(999), fc.integer({ min: 1, max: 12 }));
  const property = fc.property(fc.array(step, { maxLength: 600, size: 'max' }), (steps) => {
    const map = new BlockMap();
    const bytes = Array(1012).fill(0);
    steps.forEach(([kind, start, size], index) => {
      const found = map.liveWithin(start, start + 1);
      if (kind === 'add') map.add(block(start, size, index + 1));
      if (kind === 'forget') map.forget(start, start + size);
      if (kind !== 'free') bytes.fill(kind === 'add' ? index + 1 : 0, start, start + size);
      else if (found) {
        const end = Math.min(found.end, start + size);
        map.free(found, site, start, end);
        bytes.fill(-found.call, start, end);
      }
    });
    const known = bytes.map((_, address) => map.at(address)).map((at) => (at?.freedAt ? -at.call : (at?.call ?? 0)));
    expect(known).toEqual(bytes);
    expect(map.used).toBe(bytes.filter((call) => call > 0).length);
  });
  fc.assert(property, { numRuns: 30 });
});

test('forgets the oldest freed blocks rather than grow without end', () => {
  const map = new BlockMap();
  map.add(block(0, 1, 0));
  for (let call = 1; call <= 500_001; call++) {
    map.add(block(call, 1, call));
    map.free(map.at(call), site);
  }
  expect([0, 1, 500_001].map((address) => map.at(address)?.call)).toEqual([0, undefined, 500_001]);
});
