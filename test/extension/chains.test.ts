import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chainsTree, damageReport } from '../../src/extension/trees/chains';
import { allocatorInUse } from '../../src/model/in-use';
import { everyNode, momentAfter, nodeAt, pathTo, rowsAt, said } from './support';

const THREE_BLOCKS = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x20)
let c = dPartitionAlloc(dp, 0x30)
dPartitionFree(dp, a)`;

const treeAfter = async (...lab) => chainsTree(await momentAfter(...lab));

describe('a dPartition', () => {
  test('comes before the heap, with its handle, its EMBs in link order and its blocks', async () => {
    const tree = await treeAfter(THREE_BLOCKS);
    expect(tree.map(({ label }) => label)).toEqual(['dp', 'heap', 'Shell commands']);
    expect(said(nodeAt(tree, 'dp'))).toBe('dp dPartition · first fit · in heap · 0x105af0');
    expect(rowsAt(tree, 'dp', 'Handle')).toEqual(['size = 0x100', 'firstFreeStart = 0x105af8']);
    expect(rowsAt(tree, 'dp', 'EMB chain')).toEqual(['EMB 0x105af8 → 0x105b64 +0x14', 'EMB 0x105b64 → 0x0 +0x8c']);
    expect(rowsAt(tree, 'dp', 'Blocks')).toEqual(['b 0x105b10 size 0x20 · line 3', 'c 0x105b34 size 0x30 · line 4']);
    expect(nodeAt(tree, 'dp', 'Blocks', 'c').site.line).toBe(4);
  });

  test('marks a merge, and says what the field was and which block went', async () => {
    const tree = await treeAfter(THREE_BLOCKS, 'dPartitionFree(dp, b)');
    expect(nodeAt(tree, 'dp').mark).toBe('inside');
    expect(
      nodeAt(tree, 'dp', 'EMB chain')
        .children()
        .map(({ mark }) => mark),
    ).toEqual(['changed', undefined]);
    expect(rowsAt(tree, 'dp', 'EMB chain', 'EMB 0x105af8')).toEqual([
      'size = 0x38 was 0x14 [changed]',
      'nextStart = 0x105b64',
    ]);
    expect(said(nodeAt(tree, 'dp', 'Blocks'))).toBe('Blocks 1 live · b freed [changed]');
  });

  test('shows sizes in decimal on request, and addresses still in hex', async () => {
    const tree = await treeAfter(THREE_BLOCKS, '', false);
    expect(rowsAt(tree, 'dp', 'EMB chain', 'EMB 0x105af8')).toEqual(['size = 20', 'nextStart = 0x105b64']);
  });

  test('gives the context menu the bytes of a field, and the watch of a block', async () => {
    const tree = await treeAfter(THREE_BLOCKS);
    const field = nodeAt(tree, 'dp', 'EMB chain', 'EMB 0x105af8', 'nextStart');
    expect(field.bytes.range).toEqual({ address: 0x105afc, length: 4, space: 'virtual' });
    expect(nodeAt(tree, 'dp', 'Blocks', 'b')).toMatchObject({
      address: '0x105b10',
      bytes: { range: { address: 0x105b0c, length: 0x24 } },
      freed: { kind: 'free', address: 0x105b10, call: 4 },
    });
  });

  test('finds the handle, hole or block that a decision is about', async () => {
    const tree = await treeAfter(THREE_BLOCKS);
    const at = (address) => pathTo(tree, { kind: 'node', allocator: nodeAt(tree, 'dp').id, address }).slice(1);
    expect([0x105af0, 0x105b64, 0x105b0c].map(at)).toEqual([
      ['Handle'],
      ['EMB chain', 'EMB 0x105b64'],
      ['Blocks', 'b 0x105b10'],
    ]);
  });

  test('shows a damaged chain up to the bad link, with the write that', async () => {
    const moment = await momentAfter(THREE_BLOCKS, 'write32(a, 0x41414141)');
    const chain = nodeAt(chainsTree(moment), 'dp', 'EMB chain');
    expect(chain.children().map(said)).toEqual([
      'EMB 0x105af8 → 0x41414141 +0x14 [damaged]',
      'Broken at 0x105afc [damaged]',
    ]);
    expect(nodeAt(chain.children(), 'EMB', 'nextStart').mark).toBe('damaged');
    expect(rowsAt(chain.children(), 'Broken')).toEqual(['by the write at line 6 4 bytes at 0x105afc']);
    expect(damageReport(moment)).toEqual([expect.stringMatching(/^dp is damaged: .*0x41414141/)]);
  });

  test('has statistics', async () => {
    expect(rowsAt(await treeAfter(THREE_BLOCKS), 'dp', 'Statistics').slice(0, 6)).toEqual([
      'free 0xa0',
      'largest hole 0x8c',
      'asked for 0x50',
      'internal fragmentation 0x0',
      'external fragmentation 0x14 · 12.5%',
      'overhead 0x10',
    ]);
  });
});

test("boot's blocks are one row, and the shell's commands a list", async () => {
  const tree = await treeAfter('let p = malloc(8)');
  expect(rowsAt(tree, 'heap', 'Blocks')).toEqual(['From boot 9', 'p 0x105af0 size 0x8 · line 1']);
  expect(rowsAt(tree, 'Shell commands')).toHaveLength(9);
});

test('an eFPartition shows its EEBs', async () => {
  const tree = await treeAfter('let ef = eFPartitionInit(malloc(0x100), 31, 3)', 'let x = eFPartitionAlloc(ef)');
  expect(rowsAt(tree, 'ef', 'EEB chain')).toEqual(['EEB 0x105b1c → 0x105b3c', 'EEB 0x105b3c → 0x0']);
  expect(rowsAt(tree, 'ef', 'Handle')).toContain('firstFree = 0x105b1c was 0x105afc [changed]');
  expect(rowsAt(tree, 'ef', 'Blocks')).toEqual([expect.stringMatching(/^x 0x105afc .* line 2 \[new\]$/)]);
});

test("a flagged eFPartition's hole stands for the flag before it", async () => {
  const tree = await treeAfter('let ef = eFPartitionInit(malloc(0x100), 16, 2, layout: "flags")');
  expect(rowsAt(tree, 'ef', 'Holes')).toEqual(['hole 0x105afc size 0x10', 'hole 0x105b10 size 0x10']);
  expect(nodeAt(tree, 'ef', 'Holes', 'hole 0x105afc').bytes.range).toMatchObject({
    address: 0x105af8,
    length: 4,
  });
});

test('an index table shows its entries', async () => {
  const tree = await treeAfter(
    'let dp = dPartitionInit(malloc(0x100), 0x100, layout: "table")',
    'dPartitionAlloc(dp, 6)',
  );
  expect(rowsAt(tree, 'dp', 'Index table')).toEqual([
    expect.stringMatching(/^entry 0x105af4 offset=0x\w+ size=0x8 \[new\]$/),
  ]);
});

test('a coremap shows its rover, and has no bytes where its addresses are only numbers', async () => {
  const tree = await treeAfter(
    'let m = coremapInit(1000, base: 0, holes: [[0, 50], [100, 200]])',
    'lmalloc(80)',
    false,
  );
  expect(said(nodeAt(tree, 'm', 'Holes'))).toBe('Holes 2 holes · rover at 180 [changed]');
  expect(rowsAt(tree, 'm', 'Holes').sort()).toEqual(['hole 0 size 50', 'hole 180 size 120 · rover [new]']);
  expect(everyNode([nodeAt(tree, 'm')]).filter(({ bytes }) => bytes)).toEqual([]);
});

test('a buddy system is its tree', async () => {
  const tree = await treeAfter('let h = buddyInit(96, base: 0)', 'let a = buddyAlloc(h, 10)', false);
  expect(everyNode(nodeAt(tree, 'h', 'Tree').children()).map(said)).toEqual([
    '0 +64 free',
    '64 +32 split [inside]',
    '64 +16 a · size 10 · line 2 [new]',
    '80 +16 free [new]',
  ]);
});

test('20,000 blocks are groups of at most a hundred, which lead to the one that changed', async () => {
  const tree = await treeAfter('for (let i = 0; i < 20000; i++) { malloc(8) }', 'let last = malloc(8)');
  let node = nodeAt(tree, 'heap', 'Blocks');
  const path = [];
  for (; node.children; path.push(node.label)) {
    expect(node.children().length).toBeLessThanOrEqual(101);
    node = node.children().find(({ mark }) => mark);
  }
  expect(path).toEqual(['20001–20001', `last 0x${(0x105af0 + 20000 * 12).toString(16)}`]);
});

test('the heap is one folded row until the lab has a block of its own in it', async () => {
  const isOpen = async (lab) => nodeAt(await treeAfter(lab), 'heap').open;
  const labs = ['buddyInit(64, base: 0)', 'dPartitionInit(malloc(64), 64)', 'heap()', 'malloc(8)'];
  expect(await Promise.all(labs.map(isOpen))).toEqual([false, false, false, true]);
});

test('the allocator in use comes first', async () => {
  const moment = await momentAfter(`${THREE_BLOCKS}\nlet ef = eFPartitionInit(malloc(0x100), 16, 2)\nmalloc(8)`);
  const order = (inUse) => chainsTree({ ...moment, inUse }).map(({ label }) => label);
  const [heap, dp, ef] = moment.snapshot.allocators;
  expect(order(ef.id)).toEqual(['ef', 'heap', 'dp', 'Shell commands']);
  expect(order(dp.id)).toEqual(['dp', 'heap', 'ef', 'Shell commands']);

  const after = (allocators, focus = undefined, where = undefined) =>
    allocatorInUse({ snapshot: { allocators, focus }, where }, { snapshot: moment.snapshot, inUse: ef.id });
  expect(after([heap, dp, ef], undefined, { handle: 0x105af0 })).toBe(dp.id);
  expect(after([heap, dp, ef])).toBe(ef.id);
  expect(after([{ ...heap }, { ...dp }, ef])).toBe(dp.id);
  expect(after([heap, dp, ef], { kind: 'node', allocator: heap.id, address: 0 })).toBe(heap.id);
  expect(after([heap, dp])).toBeUndefined();
});

test('two holes that touch are flagged, but not in the middle of a call, nor equal blocks', async () => {
  const moment = await momentAfter(THREE_BLOCKS);
  // As a student's free leaves it, if it forgets to merge.
  moment.snapshot.allocators[1].holes.splice(1, 0, { start: 0x105b0c, size: 0x24, values: [0x24, 0x105b64] });
  expect(said(nodeAt(chainsTree(moment), 'dp', 'EMB chain'))).toMatch(/2 not merged.*\[unmerged\]$/);
  expect(nodeAt(chainsTree(moment), 'dp', 'EMB chain', 'EMB 0x105af8').details[0]).toMatch(
    /touches the hole at 0x105b0c/,
  );
  // A student's chain need not be sorted.
  moment.snapshot.allocators[1].holes.reverse();
  expect(said(nodeAt(chainsTree(moment), 'dp', 'EMB chain'))).toMatch(/2 not merged/);
  const flagged = (tree) => everyNode(tree).filter(({ mark }) => mark === 'unmerged');
  const focus = { kind: 'node', allocator: 'heap', address: 0 };
  expect(flagged(chainsTree({ ...moment, snapshot: { ...moment.snapshot, focus } }))).toEqual([]);
  expect(flagged(await treeAfter('eFPartitionInit(malloc(0x100), 16, 4)\nbuddyInit(96)'))).toEqual([]);
});

test('250 partitions are grouped too', async () => {
  const tree = await treeAfter('for (let i = 0; i < 250; i++) { dPartitionInit(malloc(32), 32) }');
  expect(tree.map(({ label }) => label)).toEqual(['1–100', '101–200', '201–251', 'Shell commands']);
});

test('whatever is written over the records, the whole tree can be built and its ids are unique', async () => {
  const makers = [
    'dPartitionInit(arena, 0x100)',
    'dPartitionInit(arena, 0x100, layout: "table")',
    'eFPartitionInit(arena, 16, 8)',
    'eFPartitionInit(arena, 16, 8, layout: "flags")',
  ];
  const word = fc.oneof(
    fc.nat(0x120),
    fc.nat(0x100).map((offset) => 0x105af0 + offset),
    fc.nat(0xffffffff),
  );
  const writes = fc.array(fc.tuple(fc.nat(0x3f), word), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...makers), writes, async (maker, words) => {
      const take = maker.startsWith('d') ? 'dPartitionAlloc(h, 16)' : 'eFPartitionAlloc(h)';
      const setUp = `let arena = malloc(0x100)\nlet h = ${maker}\nlet a = ${take}\n${take}\n${maker.split('Init')[0]}Free(h, a)`;
      const damage = words.map(([slot, value]) => `write32(arena + ${slot * 4}, ${value})`).join('\n');
      const ids = everyNode(await treeAfter(setUp, damage)).map(({ id }) => id);
      expect(new Set(ids).size).toBe(ids.length);
    }),
  );
});
