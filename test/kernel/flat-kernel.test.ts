import { expect, test } from 'vitest';
import { errorsOf, linesOf } from '../support/flat';
import { runLab } from '../support/lab';

test('boot prints the probe, and its nine records leave the heap at 0x105af0', async () => {
  const { output, snapshot } = await runLab('print(hex([heap(), malloc(1)]))');
  expect(output).toBe('MemStart: 0x100000\nMemSize: 0x7f00000\n[0x1055b0, 0x105af0]\n');
  expect(
    snapshot.commands
      .map(({ name }) => name)
      .reverse()
      .join(' '),
  ).toBe('cmd help testMalloc1 testMalloc2 maxMallocSizeNow testdP1 testdP2 testdP3 testeFP');
});

test.each([
  ['', 'memTest(0, 0x1000)', 0xa0000],
  ['', 'memTest(1M, 1)', 0x7f00000],
  ['', 'memTest(1M, 5M)', 25 * 5 * 0x100000],
  ['', 'memTest(200M, 4K)', 0],
  ['badMemory: 0x200fff', 'memTest(1M, 4K)', 0x100000],
  ['badMemory: 0x200800', 'memTest(1M, 4K)', 0x7f00000],
  ['badMemory: 0x200801', 'memTest(1M, -5)', 0x100800],
  ['ram: 0x200800', 'memTest(1M, 4K)', 0x100000],
])('after boot(%s), %s finds %i bytes', async (options, probe, size) => {
  expect(await linesOf(`boot(${options}); print(${probe}.size)`)).toEqual([String(size)]);
});

test('the probe restores what it tests', async () => {
  expect(
    await errorsOf('let p = malloc(8); write32(p, 0x12345678); memTest(1M, 2); expect read32(p) == 0x12345678'),
  ).toEqual([]);
});

test.each(['ram: 1M', 'kernelEnd: 0x1000', 'kernelEnd: 128M', 'badMemory: 0x101000', 'badMemory: 1G'])(
  'boot(%s) is refused, and can be tried again',
  async (options) => {
    const lab = `expect error "invalid-argument" { boot(${options}) }\nboot(kernelEnd: 2M)\nexpect heap() == 2M`;
    expect(await errorsOf(lab)).toEqual([]);
  },
);

test.each([
  ['malloc(1); boot()', /booted already/],
  ['let n = 3; boot(frames: n)', /boot\(kernel: "paged"\)/],
  ['boot(kernel: "paged", kernelEnd: 2M)', /boot\(kernel: "flat"\)/],
  ['boot(kernel: "paged"); buddyInit(64)', /give base/],
  ['boot(ram: 4G)', /at most 2 GiB/],
  ['shell("testdp2")', /did you mean testdP2/],
  ['coremapInit(10, holes: [1, 2])', /pairs/],
])('%s is a mistake in the lab', async (lab, message) => {
  await expect(runLab(lab)).rejects.toThrow(message);
});

test("an override replaces each of the lab's fits", async () => {
  const lab = 'boot(fit: "next"); dPartitionInit(malloc(64), 64); coremapInit(9, fit: "best")';
  const { snapshot } = await runLab(lab, { overrides: { fit: 'worst' } });
  expect(snapshot.allocators.map(({ fit }) => fit)).toEqual(['worst', 'worst', 'worst']);
});

test('views nest partitions, end them with their block, and keep unchanged blocks and holes', async () => {
  const setUp = 'let dp = dPartitionInit(malloc(200), 200); let e = eFPartitionInit(dPartitionAlloc(dp, 60), 8, 4)';
  const { snapshot, emulator } = await runLab(setUp);
  const [heap, dp, e] = snapshot.allocators;
  expect([dp.parent, e.parent, e.site.name]).toEqual([heap.id, dp.id, 'e']);
  expect(emulator.snapshot().allocators[1].blocks[0]).toBe(dp.blocks[0]);
  expect(emulator.snapshot().allocators[2].holes[3]).toBe(e.holes[3]);
  expect((await runLab(`${setUp}; free(dp)`)).snapshot.allocators).toHaveLength(1);
  expect((await runLab(`${setUp}; dPartitionInit(dp, 100)`)).snapshot.allocators).toHaveLength(2);
});

test('stats accounts for every byte', async () => {
  const lab = `let dp = dPartitionInit(malloc(256), 256)
let a = dPartitionAlloc(dp, 16); dPartitionAlloc(dp, 13); dPartitionFree(dp, a); dPartitionAlloc(dp, 999); print(stats(dp))`;
  expect(await linesOf(lab)).toEqual([
    '{free: 228, largest: 208, holes: 2, blocks: 1, used: 13, internal: 3, external: 20, overhead: 12, visited: 4, failed: 1, peakLive: 29, highWater: 48}',
  ]);
});

test('each layout prints its walk', async () => {
  const lab = `let dp = dPartitionInit(2M, 64); dPartitionAlloc(dp, 1); dPartitionWalkByAddr(dp)
dPartitionInit(dp, 64, layout: "table"); dPartitionAlloc(dp, 1); dPartitionWalkByAddr(dp)
eFPartitionInit(dp, 5, 2); eFPartitionAlloc(dp); eFPartitionWalkByAddr(dp)
eFPartitionInit(dp, 5, 2, layout: "flags"); eFPartitionAlloc(dp); eFPartitionWalkByAddr(dp)
coremapInit(90, base: 10); lfree(5, lmalloc(20)); printFree()`;
  expect(await linesOf(lab)).toEqual([
    'dPartition(start=0x200000, size=0x40, firstFreeStart=0x200014)',
    'EMB(start=0x200014, size=0x2c, nextStart=0x0)',
    'dPartition(start=0x200000, size=0x40)',
    'entry(start=0x200004, offset=0x14, size=0x4)',
    'eFPartition(start=0x200000, totalN=0x2, perSize=0x8, firstFree=0x200014)',
    'EEB(start=0x200014, next=0x0)',
    'eFPartition(start=0x200000, n=0x2, perSize=0x8)',
    'flag(start=0x200008, used=0x1)',
    'flag(start=0x200014, used=0x0)',
    'map(m_addr=30, m_size=70) <- rover',
    'map(m_addr=10, m_size=5)',
  ]);
});

test('a dPartition tells its search, its split and its merges', async () => {
  const lab = `let a = malloc(16); let b = malloc(16); free(a); let c = malloc(32); free(b); free(c)`;
  const { story, decisions } = await runLab(lab, { explain: true });
  expect(story.slice(8, 12)).toEqual([
    '0x20 rounded up to 8, with a header of 4: 0x24 needed',
    'EMB 0x105aec has 0x14, 0x24 needed: next',
    'EMB 0x105b14 has 0x7efa4ec, 0x24 needed: take it',
    'split, 0x7efa4c8 left: its EMB moves to 0x105b38, and 0x105b18 is returned',
  ]);
  expect(decisions.slice(-5).map(({ kind }) => kind)).toEqual([
    'header',
    'pass',
    'link',
    'merge-after',
    'merge-before',
  ]);
});

test('the coremap names the case of each free', async () => {
  const lab = `coremapInit(100, base: 0, holes: [], overlap: "merge")
lfree(10, 20); lfree(10, 30); lfree(10, 10); lfree(10, 50); lfree(10, 40); lfree(20, 55)`;
  const { decisions } = await runLab(lab, { explain: true });
  expect(decisions.map(({ kind }) => kind).filter((kind) => kind !== 'pass')).toEqual([
    'start',
    'touches-neither',
    'touches-before',
    'touches-after',
    'touches-neither',
    'touches-both',
    'overlap',
  ]);
});

test('a buddy system is exact beyond 32 bits', async () => {
  const lab = `let h = buddyInit(24G, base: 0); let a = buddyAlloc(h, 1); let b = buddyAlloc(h, 5G)
expect [a, b] == [16G, 0]
buddyFree(h, a); buddyFree(h, b)
expect holes(h) == [[0, 16G], [16G, 8G]]`;
  expect(await errorsOf(lab)).toEqual([]);
});

test.each([
  ['testMalloc1', 'buf2 has 24 bytes at 0x105b0c: #######################'],
  ['testMalloc2', 'buf2 has 21 bytes at 0x105b04: ####################'],
  ['maxMallocSizeNow', 'the largest malloc that works: 0x7efa000\nthe first size that fails: 0x7efb000'],
  ['testdP1', '0x100 bytes: failed\n0x80 bytes: allocated at 0x105afc, and freed'],
  ['testdP2', 'EMB(start=0x105af8, size=0x38, nextStart=0x105b64)'],
  ['testdP3', 'B: freed\ndPartition(start=0x105af0, size=0x100, firstFreeStart=0x105b0c)'],
  ['testeFP', 'E: failed\neFPartition(start=0x105af0, totalN=0x4, perSize=0x20, firstFree=0x0)'],
  ['help testdP2', 'frees A, B and C'],
  ['help lmalloc', 'Example: lmalloc(100)'],
])('the command %s prints its result and leaves nothing behind', async (command, printed) => {
  const { output, errors } = await runLab(`shell("${command}"); expect leaks() == []`);
  expect(errors).toEqual([]);
  expect(output).toContain(printed);
});

test('a command is found by the bytes of its record, and gets its arguments', async () => {
  const lab = `function echo(argc, argv) { print(argc, argv) }
let record = addNewCmd("echo", echo, "${'长'.repeat(40)}")
write8(record, 0x45)
shell("  Echo a  b "); shell("help Echo")
expect error "invalid-argument" { addNewCmd("two words", echo) }
write32(record + 24, 5)
shell("Echo")`;
  const { output, errors } = await runLab(lab);
  expect(output).toContain(`3 ["Echo", "a", "b"]\nEcho  ${'长'.repeat(33)}\n`);
  expect(errors.map(({ site, kind }) => [site.line, kind])).toEqual([[7, 'corrupt-chain']]);
});

test('tasks run in the order of their creation, whatever blocks they have', async () => {
  const lab = `let pool = taskPoolInit(3); let log = []
function one() { push(log, 1) }
function two(self) { push(log, 2); destroyTask(self); createTask(one) }
function three() { push(log, 3) }
let doomed = createTask(one); createTask(two); destroyTask(doomed)
expect error "double-free" { destroyTask(doomed) }
expect createTask(three) == doomed
expect [runTasks(), log, len(holes(pool))] == [3, [2, 3, 1], 3]`;
  expect(await errorsOf(lab)).toEqual([]);
});
