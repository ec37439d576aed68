/** Every kind of picture, in states that are hard to lay out. */
import chinese from '../../l10n/zh-cn/picture.json';
import translationChinese from '../../l10n/zh-cn/translation.json';
import { drawComparison } from '../../src/picture/charts/comparison';
import { drawTimelines, withCursor } from '../../src/picture/charts/timeline';
import { drawPageWalk } from '../../src/picture/paging/walk';
import { I386_WITHOUT_PSE } from '../../src/translation/page-format';
import { figure, sceneAfter, timelineOf } from './scenes';

export const CHINESE = { ...chinese, ...translationChinese };

const PARTITION = `
let arena = malloc(0x100)
let dp = dPartitionInit(arena, 0x100)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x1b)
let c = dPartitionAlloc(dp, 0x30)
let d = dPartitionAlloc(dp, 0x10)
dPartitionFree(dp, a)
`;

const churn = (count) => `
let got = []
for (let i = 0; i < ${count}; i++) push(got, malloc(8 + random(200)))
for (let i = 0; i < ${count}; i++) if (random(${count}) < i) free(got[i])
for (let i = 0; i < ${count / 4}; i++) malloc(8 + random(400))
`;

const pager = (policy, frames) => `
boot(kernel: "paged", frames: ${frames}, replace: "${policy}", tlb: 4)
let v = reservePages(USER, 12)
for (let page of [0, 1, 2, 3, 4, 1, 5, 6, 1, 7, 2, 8]) {
  if (page % 2) write8(v + page * PAGE_SIZE, 1) else read8(v + page * PAGE_SIZE)
}`;

export const LABS = {
  partition: `${PARTITION}dPartitionFree(dp, c)`,
  visiting: `${PARTITION}dPartitionAlloc(dp, 0x20)`,
  damaged: `${PARTITION}write32(a, 0x41414141)`,
  cycle: `${PARTITION}dPartitionFree(dp, c); write32(c, a - 4)`,
  names: `let 缓冲区 = malloc(100); let a_very_long_variable_name_indeed = malloc(1); let WWWWWW = malloc(1M)
let c = malloc(7); free(缓冲区)`,
  table: `let dp = dPartitionInit(malloc(0x100), 0x100, layout: "table")
let a = dPartitionAlloc(dp, 10); let b = dPartitionAlloc(dp, 40); let c = dPartitionAlloc(dp, 20); dPartitionFree(dp, b)`,
  fixed: `let h = eFPartitionInit(malloc(eFPartitionTotalSize(31, 6)), 31, 6)
let a = eFPartitionAlloc(h); let b = eFPartitionAlloc(h); let c = eFPartitionAlloc(h); eFPartitionFree(h, a)`,
  flags: `let h = eFPartitionInit(malloc(eFPartitionTotalSize(16, 4, layout: "flags")), 16, 4, layout: "flags")
let a = eFPartitionAlloc(h); let b = eFPartitionAlloc(h); eFPartitionFree(h, a)`,
  coremap: `let m = coremapInit(1000, base: 0)
let a = lmalloc(100); let b = lmalloc(200); let c = lmalloc(150); let d = lmalloc(80); lfree(100, a); lfree(150, c)`,
  buddy: `let h = buddyInit(1M, base: 0)
let a = buddyAlloc(h, 100K); let b = buddyAlloc(h, 240K); let c = buddyAlloc(h, 64K); let d = buddyAlloc(h, 256K)`,
  deep: `let h = buddyInit(1M + 256K, base: 0); let a = buddyAlloc(h, 20)`,
  some: churn(20),
  crowd: churn(4000),
  pages: `boot(kernel: "paged")
let a = allocatePages(KERNEL, 10); let buffer = allocatePages(KERNEL, 1); let big = allocatePages(KERNEL, 200)
let c = allocatePages(KERNEL, 5); releasePages(KERNEL, a, 10); let d = allocatePages(KERNEL, 4)`,
  scattered: `boot(kernel: "paged"); let got = []
for (let i = 0; i < 600; i++) push(got, allocatePhysicalPages(USER, 5))
for (let i = 0; i < 600; i++) if (random(600) < i) releasePhysicalPages(USER, got[i], 5)`,
  clock: pager('clock', 5),
  lru: pager('lru', 4),
  aging: pager('aging', 16),
  oneLevel: `let m = mmuInit(pageSize: 256, levels: [6], tlb: 16, tlbWays: 4, tlbTime: 2, memoryTime: 80)
mapPage(m, 0x1d, 0x2c); mapPage(m, 0x1c, 7, cached: true); mapPage(m, 0x09, 0x31, cached: true); translate(m, 0x1d5a)`,
  twoLevels: `let m = mmuInit(pageSize: 256, levels: [2, 6], entrySize: 2, root: 0x8000, tlb: 2)
mapTable(m, [3], 0x91); mapPage(m, 0xca, 0x47); translate(m, 0xca10); translate(m, 0xca11, write: true)`,
  fourLevels: `let m = mmuInit(levels: [9, 9, 9, 9], entrySize: 8)
mapPage(m, 0x55D3A20F4, 0x1B2C3D4); translate(m, 0x55D3A20F4E18)`,
  manyLevels: `let m = mmuInit(pageSize: 2, levels: [1, 1, 2, 1, 30, 1, 1, 3]); mapPage(m, 5, 6); translate(m, 0x1000b)`,
  decimal: `let m = mmuInit(pageSize: 1000, levels: [2]); mapPage(m, 0, 4); mapPage(m, 2, 17); translate(m, 2345)`,
  givenFrames: `let m = mmuInit(pageSize: 1K, levels: [5], replace: "clock", hand: 4, tlb: 2, memoryTime: 100, faultTime: 8000000)
mapPage(m, 2, 0x106, used: true); mapPage(m, 5, 1, dirty: true); mapPage(m, 7, 4, used: true); translate(m, 12 * 1K + 7)`,
  segments: `let s = segmentsInit([[9000, 700, "read-only"], [12000, 900], [0, 0], [7500, 300, "down"]], addressBits: 12)
translate(s, 3996)`,
  sharedSegments: `let s = segmentsInit([[1400, 1000], [6300, 400], [4300, 400], [1800, 200], [4700, 1000]])
translate(s, 852, segment: 2)`,
  relocation: `translate(segmentsInit([[0x7f0000000000, 0x1000]]), 0x10)`,
};

const TEXTBOOK = [
  'oneLevel',
  'twoLevels',
  'fourLevels',
  'manyLevels',
  'decimal',
  'givenFrames',
  'segments',
  'sharedSegments',
  'relocation',
];

const row = (policy, faults) => faults.map((count, at) => ({ policy, frames: at + 1, faults: count, writes: 0 }));
const RESULTS = [
  ...row('fifo', [12, 12, 9, 10, 5]),
  ...row('lru', [12, 12, 10, 8, 5]),
  ...row('opt', [12, 9, 7, 6, 5]),
  ...['mru', 'random', 'clock', 'enhanced-clock', 'aging', 'lfu'].flatMap((policy, at) =>
    row(policy, [12, 11 - (at % 2), 8 + (at % 3), 7, 5]),
  ),
];
const COLUMNS = [
  [1, [1, null, null], true],
  [2, [1, 2, null], true],
  [3, [1, 2, 3], true],
  [4, [4, 2, 3], true, 1],
  [1, [4, 1, 3], true, 2],
  [2, [4, 1, 2], true, 3],
  [5, [5, 1, 2], true, 4],
  [1, [5, 1, 2], false],
  [2, [5, 1, 2], false],
  [3, [5, 3, 2], true, 1],
  [4, [5, 3, 4], true, 2],
  [5, [5, 3, 4], false],
].map(([page, resident, fault, victim]) => ({ page, resident, fault, victim }));

export const POLICIES = {
  kind: 'policies',
  references: 12,
  results: RESULTS,
  anomalies: [{ fewer: RESULTS[2], more: RESULTS[3] }],
  tables: [{ policy: 'fifo', frames: 3, columns: COLUMNS }],
};

export const FITS = {
  kind: 'fits',
  results: ['first', 'next', 'best', 'worst'].map((fit, at) => ({
    fit,
    failed: at,
    peakLive: 900,
    highWater: 1000,
    utilisation: [0.9, 0.6, 1, 0.45][at],
    fragmentation: [0.2, 0.5, 0.1, 0.7][at],
    visited: [123456789, 4000, 987654321, 987654321][at],
  })),
};

/** By name, a function from a width to pictures. */
export async function gallery() {
  const scenes = {};
  for (const [name, text] of Object.entries(LABS)) {
    scenes[name] = await sceneAfter(text, name === 'visiting' ? 'too-small' : undefined);
  }
  const timelines = [await timelineOf(LABS.partition), await timelineOf(LABS.crowd, 35), await timelineOf(LABS.lru)];
  const map = (lab, name, view?) => (width) => [figure(scenes[lab], name, width, view)];
  const paged = scenes.pages;
  const walk =
    (address, tables = paged.snapshot.pageTables) =>
    (width) => [drawPageWalk(paged, tables, address, width)];
  const span = (start, end) => ({ span: { start, end } });
  const timeline = (of) => (width) =>
    drawTimelines(of, width).map((each) => withCursor(each, Math.round(of.calls * 0.75)));
  return {
    partition: map('partition', 'dp'),
    heap: map('partition', 'heap'),
    visiting: map('visiting', 'dp'),
    damaged: map('damaged', 'dp'),
    cycle: map('cycle', 'dp'),
    names: map('names', 'heap'),
    table: map('table', 'dp'),
    fixed: map('fixed', 'h'),
    flags: map('flags', 'h'),
    coremap: map('coremap', 'm'),
    buddy: map('buddy', 'h'),
    deep: map('deep', 'h'),
    some: map('some', 'heap'),
    crowd: map('crowd', 'heap'),
    whole: map('partition', 'heap', span(0x1055b0, 0x8000000)),
    closer: map('crowd', 'heap', span(0x140000, 0x140c00)),
    bytes: map('partition', 'dp', {
      ...span(0x105af2, 0x105b12),
      bytes: { start: 0x105af2, values: [0, 0, 0xf8, 0x5a, 0x10, 0] },
    }),
    pool: map('pages', 'kernelVirtual'),
    scattered: map('scattered', 'user'),
    clock: map('clock', 'frames'),
    lru: map('lru', 'frames'),
    aging: map('aging', 'frames'),
    walk: walk(0xc0101abc),
    absentTable: walk(0x08048000),
    absentPage: walk(0xc03ff000),
    largePage: walk(0x00523456, { cr3: 0x9000, directory: [{ index: 1, value: 0x00c000e3 }] }),
    reservedBit: walk(0x00523456, { cr3: 0x9000, directory: [{ index: 1, value: 0x00200083 }] }),
    ignoredPs: walk(0x00523456, { scheme: I386_WITHOUT_PSE, cr3: 0x9000, directory: [{ index: 1, value: 0xc00083 }] }),
    ...Object.fromEntries(TEXTBOOK.map((name) => [name, map(name, 'walk')])),
    setsOfTlb: map('oneLevel', 'frames'),
    numberedFrames: map('givenFrames', 'frames'),
    timeline: timeline(timelines[0]),
    longTimeline: timeline(timelines[1]),
    pagingTimeline: timeline(timelines[2]),
    fits: (width) => drawComparison(FITS, width),
    policies: (width) => drawComparison(POLICIES, width),
  };
}
