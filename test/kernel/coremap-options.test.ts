import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LIST_ORDERS } from '../../src/model/allocator-state';
import { CallContext } from '../../src/kernel/core/context';
import { Registry } from '../../src/kernel/core/registry';
import { Coremap } from '../../src/kernel/allocators/coremap/coremap';
import { figure, labels, sceneAfter } from '../picture/scenes';
import { runLab } from '../support/lab';

const SIZE = 400;
const BASE = 1000;

/** The same rules on a plain array of [start, size], written for clarity alone. */
class Model {
  holes = [[BASE, SIZE]];
  blocks = [];

  constructor(readonly options) {}

  allocate(size) {
    const { fit, align, minBlock } = this.options;
    const needed = Math.ceil(Math.max(size, minBlock) / align) * align;
    const large = this.holes.filter((hole) => hole[1] >= needed);
    const [hole] = large.toSorted((a, b) => ({ first: 0, best: a[1] - b[1], worst: b[1] - a[1] })[fit]);
    if (!hole) return 0;
    this.blocks.push({ address: hole[0], size, needed });
    hole[0] += needed;
    hole[1] -= needed;
    this.tidy();
    return hole[0] - needed;
  }

  free(block) {
    this.blocks = this.blocks.filter((other) => other !== block);
    const { address, needed } = block;
    const touches = ([start, size]) => this.options.merge && (start + size === address || start === address + needed);
    const parts = [[address, needed], ...this.holes.filter(touches)];
    const hole = [Math.min(...parts.map(([start]) => start)), parts.reduce((sum, [, size]) => sum + size, 0)];
    const rest = this.holes.filter((other) => !touches(other));
    this.holes = this.options.order === 'front' ? [hole, ...rest] : [...rest, hole];
    this.tidy();
  }

  compact() {
    let top = BASE;
    const moves = this.blocks
      .sort((a, b) => a.address - b.address)
      .map((block) => {
        const move = { from: block.address, to: top, size: block.needed };
        block.address = top;
        top += block.needed;
        return move;
      });
    this.holes = [[top, BASE + SIZE - top]];
    this.tidy();
    return moves.filter(({ from, to }) => from !== to);
  }

  tidy() {
    const direction = { address: 0, 'size-up': 1, 'size-down': -1 }[this.options.order];
    this.holes = this.holes.filter(([, size]) => size > 0);
    if (direction !== undefined) this.holes.sort((a, b) => direction * (a[1] - b[1]) || a[0] - b[0]);
  }
}

test('under any options, a coremap agrees with a plain model', () => {
  const options = fc.record({
    fit: fc.constantFrom('first', 'best', 'worst'),
    merge: fc.boolean(),
    order: fc.constantFrom(...LIST_ORDERS),
    align: fc.constantFrom(1, 3, 8),
    minBlock: fc.constantFrom(1, 10),
  });
  const steps = fc.array(fc.tuple(fc.nat(11), fc.integer({ min: 1, max: 70 })), { minLength: 20, maxLength: 60 });
  fc.assert(
    fc.property(options, steps, (options, steps) => {
      const model = new Model(options);
      const map = new Coremap({ context: new CallContext(), allocators: new Registry() }, BASE, SIZE, options);
      for (const [choice, number] of steps) {
        const block = model.blocks[number % model.blocks.length];
        if (choice === 0) expect(map.compact()).toEqual(model.compact());
        else if (choice > 5 || !block) expect(map.allocate(number)).toBe(model.allocate(number));
        else {
          map.free(block.size, block.address);
          model.free(block);
        }
        expect(map.holes().map(({ start, size }) => [start, size])).toEqual(model.holes);
        expect(map.statistics().internal).toBe(model.blocks.reduce((sum, { size, needed }) => sum + needed - size, 0));
      }
    }),
  );
});

test.each([
  [
    'a fixed partition is freed whole, and never merged or moved',
    `let m = coremapInit(300, base: 100, fit: "first", split: false, holes: [[100, 100], [200, 200]])
    expect [lmalloc(10), lmalloc(10)] == [100, 200]
    expect error "invalid-free" { lfree(5, 100) }
    expect error "invalid-free" { lfree(110, 100) }
    expect error "invalid-argument" { compact(m) }
    lfree(10, 100); lfree(200, 200)
    expect holes(m) == [[100, 100], [200, 200]]
    expect error "double-free" { lfree(10, 100) }`,
  ],
  [
    'compaction in RAM takes the bytes along',
    `let m = coremapInit(100)
    let a = lmalloc(8); let b = lmalloc(40)
    write32(b + 36, 0xCAFE); lfree(8, a)
    expect compact() == [[b, a, 40]]
    expect read32(a + 36) == 0xCAFE`,
  ],
  [
    'a block that holds an allocator is not moved',
    `let m = coremapInit(400)
    let a = lmalloc(8); dPartitionInit(lmalloc(200), 200); lfree(8, a)
    expect error "invalid-argument" { compact(m) }
    expect error "invalid-argument" { compact(heap()) }`,
  ],
  [
    'what was allocated from the start is compacted too',
    `let m = coremapInit(100, base: 0, holes: [[10, 20], [50, 10]])
    expect compact(m) == [[30, 10, 20], [60, 30, 40]]
    expect [holes(m), compact(m)] == [[[70, 30]], []]`,
  ],
  [
    'without merging, a range over free space still makes one hole with it',
    `let m = coremapInit(100, base: 100, fit: "first", merge: false, overlap: "merge", holes: [[100, 10], [120, 10], [140, 10]])
    lfree(35, 105)
    expect holes(m) == [[100, 40], [140, 10]]`,
  ],
  [
    'a request may have a fit of its own',
    `coremapInit(100, base: 0, fit: "first", holes: [[10, 20], [40, 5], [50, 50]])
    expect [lmalloc(5, fit: "best"), lmalloc(5, fit: "worst"), lmalloc(5)] == [40, 50, 10]`,
  ],
  [
    'impossible options are refused',
    `expect error "invalid-argument" { coremapInit(100, align: 0) }
    expect error "invalid-argument" { coremapInit(100, minBlock: -1) }`,
  ],
  ['a lab may keep the name compact for itself', 'let compact = 1\nexpect compact == 1'],
])('%s', async (_, lab) => {
  expect((await runLab(lab)).errors).toEqual([]);
});

test('compaction tells each block that stays or moves', async () => {
  const { story } = await runLab(
    'coremapInit(100, base: 0)\nlet a = lmalloc(10)\nlet b = lmalloc(20)\nlet c = lmalloc(30)\nlfree(20, b)\ncompact()',
    { explain: true },
  );
  expect(story.slice(-3)).toEqual([
    'block a at 0 has no hole below it, so it stays',
    'block c, of size 30, moves from 30 to 10',
    '1 block moved, 30 bytes in all; one hole is left, of size 60 at 40',
  ]);
});

test.each([250, 800])(
  'the picture of a compaction lists its moves at a width of %i, until the next request',
  async (width) => {
    const lab = 'let m = coremapInit(64K, base: 0)\nlet a = lmalloc(8K)\nlet b = lmalloc(20K)\nlfree(8K, a)\ncompact()';
    const shown = async (text) => labels(figure(await sceneAfter(text), 'm', width));
    expect(await shown(lab)).toEqual(expect.arrayContaining(['moved', 'b 8K → 0']));
    expect(await shown(`${lab}\nlmalloc(1K)`)).not.toContain('b 8K → 0');
  },
);
