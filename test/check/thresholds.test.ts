// Where a rule begins to blame. On the other side of each of these lines is a sound design.
import { expect, test } from 'vitest';
import { judgeBytes, judgeNeighbours, judgeRefusal, judgeTotalSize } from '../../src/check/partitions/rules';
import { fillByte, guardByte, GUARD_SIZE } from '../../src/check/partitions/sequence';

const alloc = (size) => ({ role: 'Alloc', step: { op: 'alloc', size }, block: { size } });
const free = (size) => ({ role: 'Free', step: { op: 'free' }, block: { size } });
const dynamic = (size, calls = []) => ({ sequence: { allocator: 'dPartition' }, arena: 0x1000, size, calls });

test.each([
  ['a hole of twice the size and a header', 256, [free(64), alloc(16)], 'hole-not-reused'],
  ['a hole just short of that', 256, [free(63), alloc(16)], undefined],
  ['requests for a quarter of a roomy partition', 1024, [alloc(96), free(8), alloc(96)], 'request-refused'],
  ['requests for just more than that', 1024, [alloc(96), alloc(97)], undefined],
  ['a partition that is not roomy', 1023, [alloc(8)], undefined],
  ['a request for nothing', 1024, [alloc(0)], undefined],
])('a refusal with %s', (_, size, calls, kind) => {
  expect(judgeRefusal(dynamic(size, calls), calls.at(-1).block, [])?.kind).toBe(kind);
});

test('a total size may be anything from the payloads alone to the largest arena', () => {
  const sequence = { allocator: 'eFPartition', perSize: 8, n: 4 };
  const kinds = [31, 32, 100, 101].map((size) => judgeTotalSize({ sequence, size }, 100)?.kind);
  expect(kinds).toEqual(['total-size', undefined, undefined, 'total-size']);
  expect(judgeTotalSize(dynamic(101), 100)).toBeUndefined();
});

test('blocks may touch, but not share a byte', () => {
  const kindAt = (address) => judgeNeighbours(dynamic(256), { address, size: 8 }, [{ address: 16, size: 8 }])?.kind;
  expect([8, 9, 16, 23, 24].map(kindAt)).toEqual([undefined, 'overlap', 'same-address', 'overlap', undefined]);
});

test.each([
  [-3, 'stray-write'],
  [13, 'payload-damaged'],
  [66, 'stray-write'],
])('a changed byte at offset %i is named by its own address', (offset, kind) => {
  const block = { ordinal: 0, address: 0x1008, size: 8 };
  const bytes = Buffer.alloc(64 + 2 * GUARD_SIZE, guardByte(dynamic(64).sequence)).fill(
    fillByte(block),
    GUARD_SIZE + 8,
    GUARD_SIZE + 16,
  );
  bytes[GUARD_SIZE + offset] ^= 0xff;
  expect(judgeBytes(dynamic(64), bytes, [block])).toMatchObject({ kind, address: 0x1000 + offset });
});
