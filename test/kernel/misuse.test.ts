import { expect, test } from 'vitest';
import { errorsOf, linesOf } from '../support/flat';
import { runLab } from '../support/lab';

/** a has 13 bytes and 3 of padding; b follows it, then the EMB of the rest. */
const TWO_BLOCKS = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 13)
let b = dPartitionAlloc(dp, 16)
`;
const A = '0x105afc (13 bytes, allocated at line 2)';
const B = '0x105b10 (16 bytes, allocated at line 3)';

const kinds = async (text) => (await runLab(text)).errors.map(({ kind }) => kind);

test.each([
  ['memset(a, 0, 14)', `overflow: the write of 14 bytes to 0x105afc runs 1 byte past the end of ${A}`],
  ['read32(a + 12)', `overflow: the read of 4 bytes from 0x105b08 runs 3 bytes past the end of ${A}`],
  ['write8(a + 13, 0)', `overflow: the write of 1 byte to 0x105b09 lies just after ${A}`],
  [
    'write8(b - 1, 0)',
    `overflow: the write of 1 byte to 0x105b0f lies just after ${A}, and overwrites the header of ${B}`,
  ],
  ['write8(a - 1, 0)', `overflow: the write of 1 byte to 0x105afb overwrites the bytes just before ${A}`],
  [
    'dPartitionFree(dp, a); read8(a + 12)',
    `use-after-free: the read of 1 byte from 0x105b08 touches ${A}, which was freed at line 4`,
  ],
  ['dPartitionFree(dp, a); dPartitionFree(dp, a)', `double-free: ${A} was already freed at line 4`],
  ['dPartitionFree(dp, b + 4)', `invalid-free: 0x105b14 is not the start of a block: it lies in ${B}`],
  ['dPartitionFree(dp, b + 64)', 'invalid-free: 0x105b50 is not an address that dp has returned'],
  ['dPartitionFree(dp, NULL)', 'invalid-free: 0x0 lies outside dp (0x105af0 to 0x105bf0)'],
  ['free(a)', `invalid-free: ${A} came from dp, not from the heap`],
  ['dPartitionAlloc(dp, -1)', 'invalid-argument: size must be at least 1, but is -1'],
  [
    'dPartitionAlloc(a, 8)',
    'invalid-argument: 0x105afc is not a handle: no partition was set up there, or its region has been given back',
  ],
  [
    'dPartitionInit(0xb0000, 256)',
    'invalid-argument: the region from 0xb0000 to 0xb0100 reaches into the gap at 0xa0000, where a PC has no RAM',
  ],
  ['dPartitionInit(b, 17)', `invalid-argument: the partition needs 17 bytes from 0x105b10, which do not fit in ${B}`],
  ['read8(128M)', 'page-fault: there is no memory at 0x8000000: RAM ends at 0x8000000'],
])('%s', async (statement, error) => {
  expect(await errorsOf(TWO_BLOCKS + statement)).toEqual([`4 ${error}`]);
});

test.each([
  'memset(a, 1, 13); memcpy(b, a, 13); memset(a, 0, 0)',
  'read32(dp); read32(dp + 4); read32(a - 4); read32(b - 4); read32(b + 16); read32(b + 20)',
  'dPartitionFree(dp, a); read32(a - 4)',
  'dPartitionFree(dp, a); write32(dPartitionAlloc(dp, 13), 1)',
  'dPartitionFree(dp, a); dPartitionFree(dp, b); read32(dPartitionAlloc(dp, 24) + 24)',
  'memset(dp, 0, 0x100); expect dPartitionAlloc(dPartitionInit(dp, 0x100), 8) == a',
  'expect free(NULL) == 1',
  'write32(0x200000, 1); write32(0x8000, 1)',
])('no error: %s', async (statements) => {
  expect(await errorsOf(TWO_BLOCKS + statements)).toEqual([]);
});

test.each([
  ['dPartitionFree(dp, a); read32(a)', ['use-after-free']],
  ['dPartitionFree(dp, a); memcpy(b, a - 4, 8)', ['use-after-free']],
  ['dPartitionFree(dp, a); memcpy(b + 8, a, 12)', ['use-after-free', 'overflow']],
  [
    'free(dp); read32(dp); write8(b, 0); dPartitionAlloc(dp, 8)',
    ['use-after-free', 'use-after-free', 'invalid-argument'],
  ],
  ['write8(dp + 0x100, 0)', ['overflow']],
  ['memset(dp + 0xf0, 0, 0x11)', ['overflow']],
  ['let c = dPartitionAlloc(dp, 64); dPartitionFree(dp, c); dPartitionInit(c, 64); holes(dp)', ['use-after-free']],
  ['let p = malloc(64); free(p); p = malloc(8); write8(p + 8, 0); read8(p + 40)', ['overflow', 'use-after-free']],
  [
    'let p = malloc(8); malloc(8); realloc(p, 64); read8(p); free(p); realloc(p, 8)',
    ['use-after-free', 'double-free', 'double-free'],
  ],
  [
    'let p = realloc(malloc(64), 8); read8(p + 7); read8(p + 40); realloc(p, 0)',
    ['use-after-free', 'invalid-argument'],
  ],
  ['eFPartitionAlloc(dp); buddyAlloc(dp, 8); holes(stats(dp)); holes(NULL)', Array(4).fill('invalid-argument')],
  ['dPartitionInit(NULL, 64); dPartitionInit(a, 16); dPartitionInit(127M, 2M)', Array(3).fill('invalid-argument')],
  ['dPartitionInit(heap(), 1M); dPartitionInit(malloc(1M), 65537, layout: "table")', Array(2).fill('invalid-argument')],
  ['lmalloc(8); buddyInit(64, min: 24); buddyInit(8); eFPartitionInit(a, 0, 1)', Array(4).fill('invalid-argument')],
])('%s', async (statements, expected) => {
  expect(await kinds(TWO_BLOCKS + statements)).toEqual(expected);
});

test.each([
  ['let h = eFPartitionInit(malloc(200), 16, 4)', 'eFPartitionAlloc(h)', 'eFPartitionFree(h, p)'],
  ['let h = eFPartitionInit(malloc(200), 16, 4, layout: "flags")', 'eFPartitionAlloc(h)', 'eFPartitionFree(h, p)'],
  ['let h = dPartitionInit(malloc(200), 200, layout: "table")', 'dPartitionAlloc(h, 16)', 'dPartitionFree(h, p)'],
  ['coremapInit(200)', 'lmalloc(16)', 'lfree(16, p)'],
  ['let h = buddyInit(256)', 'buddyAlloc(h, 16)', 'buddyFree(h, p)'],
  [
    'boot(kernel: "paged"); let h = dPartitionInit(allocatePages(KERNEL, 2), 8K)',
    'dPartitionAlloc(h, 16)',
    'dPartitionFree(h, p)',
  ],
  [
    'boot(kernel: "paged", frames: 1); let h = eFPartitionInit(reservePages(USER, 4), 16, 900)',
    'eFPartitionAlloc(h)',
    'eFPartitionFree(h, p)',
  ],
])('misuse is found after %s', async (setUp, allocate, free) => {
  const lab = `${setUp}; let p = ${allocate}; memset(p, 1, 16); read32(p + 14); ${free}; read8(p + 8); ${free}`;
  expect(await kinds(lab)).toEqual(['overflow', 'use-after-free', 'double-free']);
});

test('a write that is a misuse still happens, and one that faults does not', async () => {
  const lab = `${TWO_BLOCKS}expect error "overflow" { memset(a, 7, 14) }
expect read8(a + 13) == 7
expect error "page-fault" { memset(a, 9, 200M) }
expect read8(a) == 7`;
  expect(await errorsOf(lab)).toEqual([]);
});

test('addresses that are only numbers say nothing about RAM', async () => {
  expect(await errorsOf('coremapInit(100, base: 5000); lfree(10, lmalloc(10)); write32(5000, 1)')).toEqual([]);
});

test('a partition in pages that a lab has protected refuses before it writes', async () => {
  const lab = `boot(kernel: "paged")
let dp = dPartitionInit(allocatePages(KERNEL, 2), 8K)
write32(toPTE(dp), pte(dp) & ~2); invlpg(dp)
expect error "page-fault" { dPartitionAlloc(dp, 5000) }
expect [holes(dp), read32(dp + 8 + 5004)] == [[[dp + 8, 8K - 8]], 0]`;
  expect(await errorsOf(lab)).toEqual([]);
});

test('out of memory tells fragmentation from too little in total', async () => {
  const { problems, ok } = await runLab(`${TWO_BLOCKS}dPartitionFree(dp, a)
dPartitionAlloc(dp, 0xd8); dPartitionAlloc(dp, 0xd0); dPartitionAlloc(dp, 0x100)`);
  expect(ok).toBe(true);
  expect(problems.map(({ message }) => message)).toEqual([
    '0xd8 bytes wanted; 0xe4 are free, but the largest of 2 holes is 0xd0 (fragmentation)',
    '0xd0 bytes wanted, which need a block of 0xd4; 0xe4 are free, but the largest of 2 holes is 0xd0 (fragmentation)',
    '0x100 bytes wanted; only 0xe4 are free (too little in total)',
  ]);
});

test("leaks lists the lab's blocks, but not boot's or a command's", async () => {
  const lab = `${TWO_BLOCKS}function f() {}\naddNewCmd("f", f); dPartitionFree(dp, b); print(hex(leaks()))`;
  expect(await linesOf(lab)).toEqual([
    'leak in the heap: dp = 0x105af0 (256 bytes, allocated at line 1)',
    `leak in dp: a = ${A}`,
    'never freed: 269 bytes; blocks: 2',
    '[[0x105af0, 0x100], [0x105afc, 0xd]]',
  ]);
});
