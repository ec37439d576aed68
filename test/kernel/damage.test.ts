import fc from 'fast-check';
import assert from 'node:assert/strict';
import { describe, expect, test } from 'vitest';
import { FITS } from '../../src/model/allocator-state';
import { write } from '../../src/kernel/core/memory-access';
import { Heap } from '../../src/kernel/flat/heap';
import { EFPartition } from '../../src/kernel/allocators/partitions/ef-partition';
import { FlagPartition } from '../../src/kernel/allocators/partitions/flag-partition';
import { TablePartition } from '../../src/kernel/allocators/partitions/table-partition';
import { call, errorsOf, smallKernel } from '../support/flat';
import { runLab } from '../support/lab';
import { rounds } from '../support/rounds';

const SIZE = 0x100;

const PARTITIONS = [
  ...FITS.map((fit) => [`dPartition, ${fit} fit`, (kernel, start) => new Heap(kernel, start, SIZE, { fit })]),
  ['index table', (kernel, start) => new TablePartition(kernel, start, SIZE, 'next')],
  ['eFPartition', (kernel, start) => new EFPartition(kernel, start, 12, 12)],
  ['eFPartition with flags', (kernel, start) => new FlagPartition(kernel, start, 12, 12)],
];

describe.each(PARTITIONS)('%s', (_, make) => {
  test('no write to its records makes a call or a view hang, throw, or change anything before it refuses', () => {
    const step = fc.record({
      kind: fc.constantFrom('allocate', 'allocate', 'allocate', 'free', 'free', 'reallocate', 'write'),
      size: fc.integer({ min: 1, max: 24 }),
      pick: fc.nat(),
      value: fc.oneof(fc.nat(SIZE), fc.nat(2), fc.integer({ min: 0, max: 0xffffffff })),
      asLink: fc.boolean(),
    });
    let refusals = 0;
    const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (sequence) => {
      const kernel = smallKernel();
      const start = kernel.heap.allocate(SIZE);
      const partition = make(kernel, start);
      const bytes = () => Buffer.from(kernel.ram.read(0x1000, 4 * SIZE)).toString('hex');
      const outside = () => bytes().slice(0, 2 * (start - 0x1000)) + bytes().slice(2 * (start + SIZE - 0x1000));
      const untouched = outside();
      for (const { kind, size, pick, value, asLink } of sequence) {
        const { holes, blocks, entries = [] } = partition.describe();
        const block = blocks[pick % blocks.length];
        const before = bytes();
        let action = () => partition.allocate(size);
        if (kind === 'write') {
          const starts = [
            start,
            start + 4,
            ...[...holes, ...blocks].map((each) => each.start),
            ...entries.map(({ address }) => address),
          ];
          const records = starts
            .flatMap((at) => [at - 4, at, at + 4])
            .filter((at) => at >= start && at + 4 <= start + SIZE);
          action = () =>
            write(kernel, records[pick % records.length], 4, asLink ? start + ((value % SIZE) & ~3) : value);
        } else if (block && kind === 'free') action = () => partition.free(block.address);
        else if (block && kind === 'reallocate' && partition.reallocate)
          action = () => partition.reallocate(block.address, size);
        const { error } = call(kernel, action);
        if (error === 'corrupt-chain') {
          refusals++;
          const after = partition.describe();
          assert.equal(bytes(), before);
          assert.deepEqual(after.blocks, blocks);
          assert.match(after.damage?.message, /0x/);
        }
        assert.match(call(kernel, () => partition.walk()).error, /^(corrupt-chain)?$/);
        if (kind !== 'allocate') continue;
        const kept = partition.describe().blocks;
        assert.deepEqual(
          blocks.filter((each) => !kept.includes(each)),
          [],
        );
      }
      expect(outside()).toBe(untouched);
    });
    fc.assert(property, { numRuns: rounds(100) });
    expect(refusals).toBeGreaterThan(0);
  });
});

const TWO_HOLES = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 16)
let b = dPartitionAlloc(dp, 16)
dPartitionFree(dp, a)
`;

test.each([
  ['a', 'a - 4', 'the link at 0x105afc leads back to 0x105af8, which makes a cycle', '0x105afc'],
  ['a', '0x200000', 'the link at 0x105afc leads to 0x200000, outside the blocks (0x105af8 to 0x105bf0)', '0x105afc'],
  ['a - 4', '3', 'the EMB at 0x105af8 has the impossible size 0x3', '0x105af8'],
  [
    'a - 4',
    '0x20',
    'the hole at 0x105af8 of 0x20 bytes covers the live block 0x105b10 (16 bytes, allocated at line 3)',
    '0x105af8',
  ],
  ['a', 'b + 40', 'the EMB at 0x105b38 has the impossible size 0x0', '0x105afc'],
  ['dp', '7', 'size in the handle at 0x105af0 is 0x7, but should be 0x100', '0x105af0'],
])('write32(%s, %s) is named as the cause', async (address, value, damage, written) => {
  const errors = await errorsOf(`${TWO_HOLES}write32(${address}, ${value})\ndPartitionWalkByAddr(dp)`);
  expect(errors.at(-1)).toBe(
    `6 corrupt-chain: dp is damaged: ${damage}; the cause is the write of 4 bytes to ${written} at line 5`,
  );
});

test('the view and the walk show a damaged chain up to the bad link', async () => {
  const { snapshot, output } = await runLab(`${TWO_HOLES}write32(b + 16, 0)\ndPartitionWalkByAddr(dp)`);
  expect(snapshot.allocators[1]).toMatchObject({
    holes: [{ start: 0x105af8, size: 0x14 }],
    damage: { address: 0x105b20, length: 4, write: { site: { line: 5 }, address: 0x105b20, length: 4 } },
  });
  expect(output).toMatch(/EMB\(start=0x105af8, size=0x14, nextStart=0x105b20\)\n$/);
});

test('a block whose header was overwritten cannot be freed until it is mended', async () => {
  const errors = await errorsOf(`let a = malloc(8)
let b = malloc(8)
expect error "overflow" { write32(a + 8, 0x40) }
free(b)
expect error "overflow" { write32(a + 8, 12) }
expect free(b) == 1`);
  expect(errors).toEqual([
    '4 corrupt-chain: the heap is damaged: the header of 0x105afc (8 bytes, allocated at line 2) holds 0x40, but should hold 0xc; the cause is the write of 4 bytes to 0x105af8 at line 3',
  ]);
});

test("a cycle in the shell's list is refused, and the view shows the commands before it", async () => {
  const { errors, snapshot } = await runLab(
    `let newest = blocks(heap())[8][0]\nwrite32(newest + 136, newest)\nshell("cmd")`,
  );
  expect(errors).toMatchObject([{ kind: 'corrupt-chain', message: expect.stringContaining('makes a cycle') }]);
  expect(snapshot.commands.map(({ name }) => name)).toEqual(['testeFP']);
  expect(snapshot.notes).toHaveLength(1);
});
