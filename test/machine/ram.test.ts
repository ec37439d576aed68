import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Checkpoint } from '../../src/machine/checkpoint';
import { Ram } from '../../src/machine/ram';

const SIZE = 3 * 4096 + 100;
const DEAD = { start: 5000, end: 5003 };
const nearEdge = fc
  .tuple(fc.constantFrom(8, 4096, 5000, 8192, SIZE), fc.integer({ min: -8, max: 8 }))
  .map(([edge, by]) => edge + by);
const operation = fc.record({
  what: fc.constantFrom('write8', 'write16', 'write32', 'fill', 'zero', 'copy', 'save', 'restore'),
  address: nearEdge,
  from: nearEdge,
  value: fc.nat(0xffffffff),
  length: fc.nat(5000),
});

test('RAM behaves as a plain array does, across pages, dead bytes, its end and checkpoints', () => {
  fc.assert(
    fc.property(fc.array(operation, { maxLength: 40, size: 'max' }), (operations) => {
      const ram = new Ram(SIZE, [DEAD]);
      let model = Buffer.alloc(SIZE + 6000);
      const saved = [];
      for (const { what, address, from, value, length } of operations) {
        if (what === 'save') saved.push([new Checkpoint(ram), Buffer.from(model)]);
        if (what === 'restore' && saved.length > 0) {
          const [checkpoint, bytes] = saved[value % saved.length];
          checkpoint.restore();
          model = Buffer.from(bytes);
        }
        if (what.startsWith('write')) {
          const bytes = Number(what.slice(5)) / 8;
          ram[what](address, value);
          model.writeUIntLE(value % 256 ** bytes, address, bytes);
        }
        if (what === 'fill' || what === 'zero') {
          ram.fill(address, what === 'zero' ? 0 : value, length);
          model.fill(what === 'zero' ? 0 : value & 0xff, address, address + length);
        }
        if (what === 'copy') {
          ram.copy(address, from, length);
          model.copyWithin(address, from, from + length);
        }
        model.fill(0, DEAD.start, DEAD.end).fill(0, SIZE);
        expect(model.equals(ram.read(0, model.length))).toBe(true);
        expect(ram.read32(from)).toBe(model.readUInt32LE(from));
      }
    }),
  );
});

test('growing keeps what was written, and a checkpoint from before it can be restored', () => {
  const ram = new Ram(128 * 1024 * 1024);
  ram.write32(0x1000, 1);
  const small = new Checkpoint(ram);
  ram.write32(0x7000000, 2);
  expect([ram.read32(0x1000), ram.read32(0x7000000)]).toEqual([1, 2]);
  small.restore();
  expect([ram.read32(0x1000), ram.read32(0x7000000)]).toEqual([1, 0]);
});

test('a checkpoint restores objects in place, cycles included', () => {
  const inner = { list: [1, 2], numbers: new Int32Array([3]) };
  const root = { inner, map: new Map([['a', inner]]), set: new Set([1]) };
  inner.root = root;
  const checkpoint = new Checkpoint(root);
  inner.list.push(9);
  inner.numbers[0] = 4;
  root.map.clear();
  root.set.add(2);
  root.inner = undefined;
  checkpoint.restore();
  expect(root.inner).toBe(inner);
  expect([inner.list, inner.numbers[0], root.map.get('a') === inner, [...root.set]]).toEqual([[1, 2], 3, true, [1]]);
});
