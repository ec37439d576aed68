import { describe, expect, test } from 'vitest';
import { framesTree } from '../../src/extension/trees/frames';
import { viewOf, viewsFor } from '../../src/extension/trees/layout';
import { lookUpAddress, pageTablesTree, translationText } from '../../src/extension/trees/page-tables';
import { poolsTree } from '../../src/extension/trees/pools';
import { changesBetween } from '../../src/model/changes';
import { EMPTY_SNAPSHOT } from '../../src/model/snapshot';
import { everyNode, momentAfter, nodeAt, pathTo, rowsAt, said } from './support';

const BOOT = 'boot(kernel: "paged")';
const THREE_PAGES = `${BOOT}\nlet p = allocatePages(KERNEL, 3)`;

describe('page tables', () => {
  test('are CR3, the present PDEs and their PTEs in runs', async () => {
    const tree = pageTablesTree(await momentAfter(BOOT, 'allocatePages(KERNEL, 3)'));
    expect(tree.map(({ label }) => label)).toEqual(['CR3 = 0x100000', 'PDE 0', 'PDE 768', 'PDE 1023', 'TLB']);
    expect(rowsAt(tree, 'PDE 768').slice(1)).toEqual([
      'PTE 0–255 0xc0000000→0x0 PWU',
      'PTE 256–258 0xc0100000→0x200000 PWU [new]',
    ]);
    expect(rowsAt(tree, 'PDE 768', 'PTE 256–258', 'PTE 257')).toEqual([
      'entry = 0x00201007 was 0x00000000 [changed]',
      'page 0xc0101000',
      'frame 0x201000',
      'flags P R/W U/S',
    ]);
    expect(nodeAt(tree, 'PDE 768', 'PTE 256–258', 'PTE 257').bytes.range).toEqual({
      address: 0x101404,
      length: 4,
      space: 'physical',
    });
  });

  test('a write takes its page out of the run, with A and D', async () => {
    const tree = pageTablesTree(await momentAfter(THREE_PAGES, 'write8(p, 1)'));
    expect(rowsAt(tree, 'PDE 768').slice(2)).toEqual([
      'PTE 256 0xc0100000→0x200000 PWUAD [changed]',
      'PTE 257–258 0xc0101000→0x201000 PWU',
    ]);
  });

  test('released pages keep a row until the next stop', async () => {
    const tree = pageTablesTree(await momentAfter(THREE_PAGES, 'releasePages(KERNEL, p, 3)'));
    expect(rowsAt(tree, 'PDE 768').at(-1)).toBe('PTE 256–258 0xc0100000 · not present [changed]');
  });

  test('15,000 pages are a few rows, and any of them can be found', async () => {
    const tree = pageTablesTree(await momentAfter(`${BOOT}\nallocatePages(KERNEL, 15000)`));
    expect(Math.max(tree.length, ...tree.map((node) => node.children?.().length ?? 0))).toBeLessThan(25);
    expect(pathTo(tree, { kind: 'pte', address: 0xc0a34567 })).toEqual(['PDE 770', 'PTE 1–1023', '501–600', 'PTE 564']);
    const ids = everyNode(tree).map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
  });

  test.each([
    [0xc0101abc, '0xc0101abc → 0x201abc, by PDE 768, PTE 257 and offset 0xabc.', ['PDE 768', 'PTE 256–258', 'PTE 257']],
    [0xc0200000, '0xc0200000 is not mapped: PTE 512 of PDE 768 is not present.', ['PDE 768', 'PTE 512']],
    [0x8048000, '0x8048000 is not mapped: PDE 32 is not present.', ['PDE 32']],
  ])('translating %i says where the walk ends, and has a row there', async (address, text, path) => {
    const moment = await momentAfter(THREE_PAGES);
    expect(translationText(moment.snapshot.pageTables, address)).toBe(text);
    expect(pathTo(pageTablesTree(moment, address), { kind: 'pte', address })).toEqual(path);
  });

  test('a 4 MiB page has no table, and a table that cannot be read says so', () => {
    const pageTables = {
      cr3: 0x1000,
      directory: [
        { index: 1, value: 0x800083 },
        { index: 2, value: 0xfffff003 },
      ],
    };
    const snapshot = { ...EMPTY_SNAPSHOT, pageTables };
    const tree = pageTablesTree({ snapshot, changes: changesBetween(undefined, snapshot), hex: true });
    expect(said(nodeAt(tree, 'PDE 1'))).toBe('PDE 1 0x400000 → 0x800000 4 MiB · PW PS');
    expect(translationText(pageTables, 0x412345)).toBe('0x412345 → 0x812345, by PDE 1 (a 4 MiB page).');
    expect(rowsAt(tree, 'PDE 2')).toContain('Its table cannot be read');
  });

  test('a PTE edited by hand leaves its TLB entry marked as stale', async () => {
    const tree = pageTablesTree(await momentAfter(`${THREE_PAGES}\nread8(p)`, 'write32(toPTE(p), 0x300007)'));
    expect(rowsAt(tree, 'TLB')).toContainEqual(expect.stringMatching(/^0xc0100000 → 0x200000 stale .*\[stale\]$/));
  });
});

test('a pool is its used and free runs, each standing for its part of the bitmap', async () => {
  const setUp = `${BOOT}\nlet p = allocatePages(KERNEL, 10)\nlet q = allocatePages(KERNEL, 10)\nallocatePages(KERNEL, 1)`;
  const tree = poolsTree(await momentAfter(setUp, 'releasePages(KERNEL, q, 10)'));
  expect(said(tree[0])).toBe('kernel 11 of 15984 pages used [inside]');
  expect(rowsAt(tree, 'kernel').slice(0, 4)).toEqual([
    'used 0x200000 10 pages [changed]',
    'free 0x20a000 10 pages [new]',
    'used 0x214000 1 page [new]',
    'free 0x215000 15963 pages',
  ]);
  expect(nodeAt(tree, 'kernel', 'free 0x20a000').bytes.range).toEqual({
    address: 0x10001,
    length: 2,
    space: 'physical',
  });
  expect(pathTo(tree, { kind: 'node', allocator: 'kernel', address: 0x20b000 })).toEqual(['kernel', 'free 0x20a000']);
});

describe('frames', () => {
  const paged = (policy) => `boot(kernel: "paged", frames: 2, replace: "${policy}")
    let p = reservePages(USER, 3)
    write8(p, 1)
    read8(p + PAGE_SIZE)`;

  test('show use and dirty bits, the queue and swap', async () => {
    const tree = framesTree(await momentAfter(paged('fifo'), 'read8(p + 2 * PAGE_SIZE)'));
    expect(said(tree[0])).toBe('fifo faults 3, references 3');
    expect(rowsAt(tree, 'Frames')).toEqual([
      '0: page 0x804a000 use 1 dirty 0 [changed]',
      '1: page 0x8049000 use 1 dirty 0 · next out',
    ]);
    expect(said(nodeAt(tree, 'Queue'))).toBe('Queue 0x8049000, 0x804a000');
    expect(rowsAt(tree, 'Swap')).toEqual(['page 0x8048000 [new]']);
    expect(pathTo(tree, { kind: 'frame', index: 1 })).toEqual(['Frames', '1: page 0x8049000']);
  });

  test("show the clock's hand", async () => {
    const tree = framesTree(await momentAfter(paged('clock'), 'read8(p + 2 * PAGE_SIZE)'));
    expect(rowsAt(tree, 'Frames')[1]).toBe('1: page 0x8049000 use 0 dirty 0 · hand [changed]');
  });

  test("of a textbook's reference string are numbers, without a TLB", async () => {
    const tree = framesTree(await momentAfter('simulate([7, 0, 12, 7], frames: 3, policy: "lru")'));
    expect(tree.map(said)).toEqual(['lru faults 3, references 4', 'Frames 3 of 3 in use', 'Queue 0, 12, 7']);
  });
});

test.each([
  ['malloc(1)', ['chains']],
  [BOOT, ['pageTables', 'pools']],
  [`${THREE_PAGES}\ndPartitionInit(p, 256)`, ['chains', 'pageTables', 'pools']],
  ['boot(kernel: "paged", frames: 2)', ['frames', 'pageTables', 'pools']],
])('only the views that apply are shown for %j', async (lab, views) => {
  expect(viewsFor((await momentAfter(lab)).snapshot)).toEqual(views);
});

test('a focus on a pool is in Pools, and one on the TLB wherever that is', async () => {
  const { snapshot: plain } = await momentAfter(BOOT);
  const { snapshot: demand } = await momentAfter('boot(kernel: "paged", frames: 2)');
  expect(viewOf({ kind: 'node', allocator: 'user', address: 0 }, plain)).toBe('pools');
  expect([plain, demand].map((snapshot) => viewOf({ kind: 'tlb', address: 0 }, snapshot))).toEqual([
    'pageTables',
    'frames',
  ]);
});

describe("a textbook's problem", () => {
  const THREE_LEVELS = 'let m = mmuInit(pageSize: 16, levels: [2, 2, 2], tlb: 4, tlbWays: 2, memoryTime: 10)';

  test('has a row for each level of its tables, with what the last access changed', async () => {
    const moment = await momentAfter(
      `${THREE_LEVELS}; mapTable(m, [1], 9); mapPage(m, 0x1B, 5)`,
      'translate(m, 0x1B4)',
    );
    const tree = pageTablesTree(moment);
    expect(everyNode(tree).map(said).slice(0, 7)).toEqual([
      'bits: 2 + 2 + 2 + 4 pages of 16 bytes',
      'L1 entry 1 a table · frame 0x9 [inside]',
      'L2 entry 2 a table [inside]',
      'PTE 3 frame 0x5 · referenced · page 0x1b [changed]',
      'TLB 1 cached [inside]',
      'page 0x1b → frame 0x5 set 1, tag 0xd [new]',
      'Accesses 1 · average time 40',
    ]);
    const { text, focus } = lookUpAddress(moment.snapshot, 0x1f0);
    expect(text).toBe('0x1f0 is not mapped: L2 entry 3 of L1 entry 1 is not present.');
    expect(pathTo(pageTablesTree(moment, 0x1f0), focus)).toEqual(['L1 entry 1', 'L2 entry 3']);
    expect(lookUpAddress(moment.snapshot, 0x400).text).toBe('0x400 is past the highest address, 0x3ff.');
  });

  test('has its frames under their own numbers, in the order of their loading', async () => {
    const lab =
      'let m = mmuInit(replace: "clock"); mapPage(m, 1, 7, loaded: 9); mapPage(m, 2, 30, loaded: 3, used: true)';
    expect(rowsAt(framesTree(await momentAfter(lab, '', false)), 'Frames')).toEqual([
      '30: page 2 use 1 dirty 0 · hand',
      '7: page 1 use 0 dirty 0',
    ]);
  });

  test('shows whichever tables the lab used last', async () => {
    const lab = `${BOOT}\n${THREE_LEVELS}; let s = segmentsInit([[100, 10], [500, 20, "down"]], addressBits: 8)`;
    const first = async (step) => pageTablesTree(await momentAfter(lab, step)).map(said);
    expect(await first('')).toEqual([
      'Segment table bits: 1 + 7',
      'Segment 0 base 100, limit 10',
      'Segment 1 base 500, limit 20 · grows down',
    ]);
    expect((await first('mapPage(m, 0, 0)'))[0]).toMatch(/^bits/);
    expect((await first('read8(0)'))[0]).toMatch(/^CR3/);
  });
});

test.each([
  ['', 0x200083, 'PDE 256 reserved bit 21 is set · PW PS [damaged]'],
  [', pse: false', 0x400083, 'PDE 256 table 0x400000 · PS is ignored · PW PS [damaged]'],
])('a PDE that the CPU would not take for a 4 MiB page is marked%s', async (options, pde, row) => {
  const moment = await momentAfter(`boot(kernel: "paged"${options})\nwrite32(toPDE(0x40000000), ${pde})`);
  expect(said(nodeAt(pageTablesTree(moment), 'PDE 256'))).toBe(row);
});
