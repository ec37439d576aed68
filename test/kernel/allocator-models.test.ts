import fc from 'fast-check';
import assert from 'node:assert/strict';
import { describe, expect, test } from 'vitest';
import { FITS } from '../../src/model/allocator-state';
import { Buddy } from '../../src/kernel/allocators/buddy/buddy';
import { Coremap } from '../../src/kernel/allocators/coremap/coremap';
import { Heap } from '../../src/kernel/flat/heap';
import { EFPartition } from '../../src/kernel/allocators/partitions/ef-partition';
import { FlagPartition } from '../../src/kernel/allocators/partitions/flag-partition';
import { TablePartition } from '../../src/kernel/allocators/partitions/table-partition';
import { Checkpoint } from '../../src/machine/checkpoint';
import { call, smallKernel } from '../support/flat';

const SIZE = 0x300;
const roundUp = (size, to) => Math.ceil(size / to) * to;

/** Free space as a sorted array of [start, size], with the rules of docs/systems.md and nothing else. */
class HoleModel {
  rover;

  constructor(start, end, fit, { header = 0, align = 1, sliver = 0, most = Infinity } = {}) {
    Object.assign(this, { fit, header, align, sliver, most, holes: [[start, end - start]], lengths: new Map() });
    this.rover = this.holes[0];
  }

  allocate(size) {
    const needed = roundUp(size, this.align) + this.header;
    const from = this.fit === 'next' ? Math.max(0, this.holes.indexOf(this.rover)) : 0;
    const fitting = [...this.holes.slice(from), ...this.holes.slice(0, from)].filter(([, has]) => has >= needed);
    const order = { best: 1, worst: -1 }[this.fit] ?? 0;
    const hole = fitting.sort((one, other) => order * (one[1] - other[1]))[0];
    if (!hole || this.lengths.size === this.most) return 0;
    const [start, has] = hole;
    const taken = has - needed <= this.sliver ? has : needed;
    this.lengths.set(start, taken);
    hole.splice(0, 2, start + taken, has - taken);
    const index = this.holes.indexOf(hole);
    if (taken === has) this.holes.splice(index, 1);
    this.rover = this.holes[index] ?? this.holes[0];
    return start + this.header;
  }

  free(address) {
    const start = address - this.header;
    const hole = [start, this.lengths.get(start)];
    this.lengths.delete(start);
    this.rover ??= hole;
    const sorted = [...this.holes, hole].sort((one, other) => one[0] - other[0]);
    this.holes = [];
    for (const each of sorted) {
      const last = this.holes.at(-1);
      if (last && last[0] + last[1] === each[0]) {
        last[1] += each[1];
        if (this.rover === each) this.rover = last;
      } else this.holes.push(each);
    }
  }
}

class EqualModel {
  constructor(first, stride, count) {
    this.holes = Array.from({ length: count }, (_, index) => [first + index * stride, 32]);
  }
  allocate = () => this.holes.shift()?.[0] ?? 0;
  free = (address) => (this.holes = [...this.holes, [address, 32]].sort((one, other) => one[0] - other[0]));
}

/** Keeps only the live blocks: the holes are the largest aligned blocks that none of them touches. */
class BuddyModel {
  live = new Map();

  constructor(base) {
    this.base = base;
  }

  get holes() {
    const within = (start, size) => {
      if (![...this.live].some(([at, length]) => at < start + size && start < at + length)) return [[start, size]];
      return size === 16 ? [] : [...within(start, size / 2), ...within(start + size / 2, size / 2)];
    };
    return [...within(this.base, 0x200), ...within(this.base + 0x200, 0x100)];
  }

  allocate(size) {
    const needed = Math.max(16, 2 ** Math.ceil(Math.log2(size)));
    const [hole] = this.holes.filter(([, has]) => has >= needed).sort((one, other) => one[1] - other[1]);
    if (hole) this.live.set(hole[0], needed);
    return hole?.[0] ?? 0;
  }

  free = (address) => this.live.delete(address);
}

const chain = (fit, align, header) => ({
  name: `dPartition, ${fit} fit, align ${align}, header ${header}`,
  make: (kernel, start) => new Heap(kernel, start, SIZE, { fit, align, header }),
  model: (start) => new HoleModel(start + 8, start + SIZE, fit, { header, align, sliver: 8 }),
});

const ALLOCATORS = [
  ...FITS.flatMap((fit) => [
    chain(fit, 8, 4),
    {
      name: `index table, ${fit} fit`,
      make: (kernel, start) => new TablePartition(kernel, start, SIZE, fit),
      model: (start) => new HoleModel(start + 4 + SIZE / 4, start + SIZE, fit, { align: 4, most: SIZE / 16 }),
    },
    {
      name: `coremap, ${fit} fit`,
      make: (kernel, start) => new Coremap(kernel, start, SIZE, { fit, rover: 'stay', overlap: 'error', inRam: true }),
      model: (start) => new HoleModel(start, start + SIZE, fit),
    },
  ]),
  chain('first', 4, 4),
  chain('best', 4, 8),
  chain('next', 8, 8),
  {
    name: 'eFPartition',
    fixed: 31,
    make: (kernel, start) => new EFPartition(kernel, start, 31, 6),
    model: (start) => new EqualModel(start + 12, 32, 6),
  },
  {
    name: 'eFPartition with flags',
    fixed: 31,
    make: (kernel, start) => new FlagPartition(kernel, start, 31, 6),
    model: (start) => new EqualModel(start + 12, 36, 6),
  },
  {
    name: 'buddy',
    make: (kernel, start) => new Buddy(kernel, start, SIZE, 16, true),
    model: (start) => new BuddyModel(start),
  },
];

const steps = (...kinds) =>
  fc.array(fc.record({ kind: fc.constantFrom(...kinds), size: fc.integer({ min: 1, max: 150 }), pick: fc.nat() }), {
    maxLength: 70,
    size: 'max',
  });

const pairs = (holes) => holes.map(({ start, size }) => [start, size]).sort((one, other) => one[0] - other[0]);

/** One allocator under test, with the blocks that it has handed out, each filled with its own byte. */
class Subject {
  kernel = smallKernel();
  live = [];
  made = 0;

  constructor(make) {
    this.allocator = make(this.kernel, this.kernel.heap.allocate(SIZE));
    this.atStart = pairs(this.allocator.holes());
  }

  keep(address, size) {
    const block = { address, size, byte: (this.made++ % 255) + 1 };
    this.kernel.ram.fill(address, block.byte, size);
    this.live.push(block);
  }

  free({ address, size }) {
    const { allocator } = this;
    return call(this.kernel, () =>
      allocator instanceof Coremap ? allocator.free(size, address) : allocator.free(address),
    );
  }

  /** Everything but the count of visits, which a search that fails adds to. */
  state() {
    const { statistics, ...described } = this.allocator.describe();
    const bytes = Buffer.from(this.kernel.ram.read(0x1000, 2 * SIZE)).toString('hex');
    return JSON.stringify([bytes, described, { ...statistics, visited: 0 }]);
  }

  holds({ address, size, byte }) {
    return this.kernel.ram.read(address, size).every((found) => found === byte);
  }

  /** No overlap, payloads preserved, bytes conserved. */
  check() {
    const { allocator, live } = this;
    const { damage, statistics, blocks } = allocator.describe();
    const { free, used, internal, overhead } = statistics;
    const ranges = [...pairs(allocator.holes()), ...live.map(({ address, size }) => [address, size])];
    let end = allocator.start;
    for (const [start, size] of ranges.sort((one, other) => one[0] - other[0])) {
      if (start < end) expect.fail(`${start} overlaps what lies before it`);
      end = start + size;
    }
    assert.deepEqual([damage, end <= allocator.end, live.every((block) => this.holds(block))], [undefined, true, true]);
    assert.deepEqual([free + used + internal + overhead, blocks.length], [allocator.size, live.length]);
  }

  freeAll() {
    for (const block of this.live.splice(0)) assert.deepEqual(this.free(block), { result: 1, error: '' });
    assert.deepEqual(pairs(this.allocator.holes()), this.atStart);
  }
}

describe.each(ALLOCATORS)('$name', ({ make, model: makeModel, fixed }) => {
  test('agrees with a simple model, and a refused call changes nothing', () => {
    const property = fc.property(steps('allocate', 'allocate', 'allocate', 'free', 'free', 'twice'), (sequence) => {
      const subject = new Subject(make);
      const { allocator, kernel, live } = subject;
      const model = makeModel(allocator.start);
      for (const { kind, size, pick } of sequence) {
        if (kind === 'allocate') {
          const expected = model.allocate(size);
          const before = expected === 0 && subject.state();
          const outcome = call(kernel, () => allocator.allocate(size));
          assert.deepEqual(outcome, { result: expected, error: expected ? '' : 'out-of-memory' });
          if (expected) subject.keep(expected, fixed ?? size);
          else assert.equal(subject.state(), before);
        } else if (live.length > 0) {
          const [block] = live.splice(pick % live.length, 1);
          model.free(block.address);
          assert.deepEqual(subject.free(block), { result: 1, error: '' });
          if (kind === 'twice') {
            const before = subject.state();
            assert.equal(subject.free(block).error, 'double-free');
            assert.equal(subject.free({ address: allocator.end, size }).error, 'invalid-free');
            assert.equal(subject.state(), before);
          }
        }
        assert.deepEqual(pairs(allocator.holes()), model.holes);
        subject.check();
      }
      subject.freeAll();
    });
    fc.assert(property, { numRuns: 25 });
  });

  test('shows a sound state at each decision, and comes back from a checkpoint', () => {
    const property = fc.property(steps('allocate', 'allocate', 'free'), (sequence) => {
      const subject = new Subject(make);
      const { allocator, kernel, live } = subject;
      const checkpoint = new Checkpoint(kernel);
      const atStart = subject.state();
      const told = [];
      kernel.context.observer = ({ listing, kind, say }) => {
        const { damage, statistics } = allocator.describe();
        const { free, used, internal, overhead } = statistics;
        told.push(damage === undefined && free + used + internal + overhead === allocator.size);
        told.push(listing.lines[kind] > 0 && !/undefined|NaN|\{/.test(say()));
      };
      for (const { kind, size, pick } of sequence) {
        const before = told.length;
        if (kind === 'free' && live.length > 0) subject.free(live.splice(pick % live.length, 1)[0]);
        else {
          const { result } = call(kernel, () => allocator.allocate(size));
          if (result) subject.keep(result, fixed ?? size);
        }
        expect(told.length).toBeGreaterThan(before);
      }
      expect(told).not.toContain(false);
      checkpoint.restore();
      assert.equal(subject.state(), atStart);
    });
    fc.assert(property, { numRuns: 10 });
  });
});

test.each([...FITS.map((fit) => chain(fit, 8, 4)), chain('first', 4, 4)])(
  'realloc keeps the contents: $name',
  ({ make }) => {
    const property = fc.property(steps('allocate', 'reallocate', 'reallocate', 'free'), (sequence) => {
      const subject = new Subject(make);
      const { allocator, kernel, live } = subject;
      let peak = 0;
      for (const { kind, size, pick } of sequence) {
        const [block] = kind === 'allocate' ? [] : live.splice(pick % Math.max(1, live.length), 1);
        if (block && kind === 'free') subject.free(block);
        else {
          const before = subject.state();
          const { result } = call(kernel, () => allocator.reallocate(block?.address ?? 0, size));
          if (result === 0) {
            assert.equal(subject.state(), before);
            if (block) live.push(block);
          } else {
            if (block)
              assert.equal(subject.holds({ ...block, address: result, size: Math.min(size, block.size) }), true);
            subject.keep(result, size);
          }
        }
        subject.check();
        peak = Math.max(peak, allocator.blocks.used);
      }
      assert.equal(allocator.usage.peakLive, peak);
      subject.freeAll();
    });
    fc.assert(property, { numRuns: 25 });
  },
);

test.each(['error', 'merge'])('a coremap with overlap "%s" frees any range as a map of its bytes would', (overlap) => {
  const ranges = fc.array(fc.tuple(fc.boolean(), fc.nat(79), fc.integer({ min: 1, max: 20 })), {
    maxLength: 60,
    size: 'max',
  });
  const property = fc.property(ranges, fc.constantFrom('stay', 'freed'), (sequence, rover) => {
    const kernel = smallKernel();
    const coremap = new Coremap(kernel, 0, 100, { fit: 'next', rover, overlap, holes: [] });
    const bytes = Array(100).fill('#');
    for (const [allocates, address, size] of sequence) {
      if (allocates) {
        const { result, error } = call(kernel, () => coremap.allocate(size));
        assert.equal(error === '', bytes.join('').includes('.'.repeat(size)));
        if (!error) bytes.fill('#', result, result + size);
      } else {
        const refused = overlap === 'error' && bytes.slice(address, address + size).includes('.');
        assert.equal(call(kernel, () => coremap.free(size, address)).error, refused ? 'double-free' : '');
        if (!refused) bytes.fill('.', address, address + size);
        const [{ start, size: length }] = coremap.holes();
        if (!refused && rover === 'freed') assert.equal(start <= address && address + size <= start + length, true);
      }
      const runs = [...bytes.join('').matchAll(/\.+/g)].map((run) => [run.index, run[0].length]);
      assert.deepEqual(pairs(coremap.holes()), runs);
      assert.equal(coremap.blocks.used, bytes.filter((byte) => byte === '#').length);
    }
  });
  fc.assert(property, { numRuns: 50 });
});
