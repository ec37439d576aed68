import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COURSE_EEB, decodeEebChain } from '../../src/decode/eeb-chain';
import { COURSE_EMB, decodeEmbChain } from '../../src/decode/emb-chain';
import { Ram } from '../../src/machine/ram';

const END = 0xffffffff;
const REGION = { handle: 0x10, first: 0x20, end: 0x100, stride: 0x10 };
const OTHER_EMB = {
  handle: { size: 4, firstFreeStart: 0 },
  emb: { size: 8, nextStart: 0 },
  uncounted: 12,
  terminator: END,
  sorted: false,
};
const OTHER_EEB = {
  handle: { totalN: 8, perSize: 4, firstFree: 0 },
  eeb: { next_start: 4 },
  terminator: END,
  sorted: false,
};

function ramWith(words) {
  const ram = new Ram(0xc0);
  for (const [address, value] of words) ram.write32(address, value);
  return ram;
}

test("reads another kernel's EMBs: other offsets, an uncounted header, unsorted, another terminator", () => {
  const ram = ramWith([
    [0x10, 0x80],
    [0x80, 0x30],
    [0x88, 0],
    [0x30, END],
    [0x38, 20],
  ]);
  const { holes, damage } = decodeEmbChain(ram, REGION, OTHER_EMB);
  expect(damage).toBeUndefined();
  expect(holes).toEqual([
    { start: 0x80, size: 12, values: [0, 0x30] },
    { start: 0x30, size: 32, values: [20, END] },
  ]);
});

test('stops at the link that closes a cycle in an unsorted chain', () => {
  const { holes, damage } = decodeEebChain(
    ramWith([
      [0x10, 0x80],
      [0x84, 0x30],
      [0x34, 0x80],
    ]),
    REGION,
    OTHER_EEB,
  );
  expect(holes.map(({ start }) => start)).toEqual([0x80, 0x30]);
  expect(damage).toMatchObject({ address: 0x34, message: expect.stringContaining('cycle') });
});

test('whatever the bytes are, a chain ends, and lists no node twice or outside its region', () => {
  const word = fc.oneof(
    fc.nat(0x10).map((index) => index * 0x10),
    fc.nat(0x110),
    fc.constant(END),
  );
  const property = fc.property(fc.array(word, { minLength: 48, maxLength: 48 }), (words) => {
    const ram = ramWith(words.map((value, index) => [4 * index, value]));
    const chains = [
      ...[COURSE_EMB, OTHER_EMB].map((shape) => decodeEmbChain(ram, REGION, shape)),
      ...[COURSE_EEB, OTHER_EEB].map((shape) => decodeEebChain(ram, REGION, shape)),
    ];
    for (const { holes } of chains) {
      expect(new Set(holes.map(({ start }) => start)).size).toBe(holes.length);
      expect(holes.filter(({ start, size }) => start < REGION.first || start + size > REGION.end)).toEqual([]);
    }
  });
  fc.assert(property, { numRuns: 200 });
});
