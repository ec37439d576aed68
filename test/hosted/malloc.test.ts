import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { buildLabSource } from '../../src/backends/wasm/compiler/lab-source';
import { folderWith, memoryLab } from '../support/cli';
import { connect } from '../support/debugger';
import { changed, check, lineOf, MM, runOn, saved, targetOf } from './support';

vi.setConfig({ testTimeout: 120_000 });

const AT_32 = { Makefile: 'CFLAGS = -m32\n' };
const NEVER_FREES = `#include "memlib.h"
int mm_init(void) { return 0; }
void *mm_malloc(size_t size) { return mem_sbrk((size + 7) & ~7); }
void mm_free(void *payload) {}
`;

describe('check', () => {
  test('the example is sound and needs no advice', async () => {
    const report = await check(saved({ 'mm.c': MM }));
    expect(report).toMatchObject({ ok: true, checked: ['mm_malloc'], findings: [], advice: [], notes: [] });
    expect(report.callCount).toBeGreaterThanOrEqual(100_000);
  });

  test.each([
    [
      'payload-lost',
      'mm_realloc',
      'memcpy(moved, payload, old_size - 2 * sizeof(Tag));',
      'memcpy(moved, payload, old_size / 2);',
    ],
    ['misaligned', 'mm_init', 'mem_sbrk(2 * sizeof(Tag));\n', 'mem_sbrk(3 * sizeof(Tag)) + sizeof(Tag);\n'],
    ['stray-write', 'grow_heap', 'mem_sbrk(size);', 'mem_sbrk(size - 8);'],
  ])('%s is traced to its line in %s, and its lab fails in the same way', async (kind, name, from, to) => {
    const text = changed(MM, from, to);
    const path = saved({ 'mm.c': text, ...AT_32 });
    const { findings } = await check(path);
    expect(findings.map((finding) => finding.kind)).toEqual([kind]);
    expect(findings[0].suspects).toContainEqual(
      expect.objectContaining({ line: lineOf(text, to.trim()), function: name }),
    );
    if (kind === 'payload-lost') {
      expect(findings[0].suspects[0].why).toContain('stops copying just before the first byte that is lost');
      expect(JSON.stringify(findings[0].suspects)).not.toContain('never');
    }
    const { problems } = await runOn(await targetOf(path), findings[0].lab);
    expect(problems).toEqual([expect.stringMatching(kind === 'stray-write' ? /past the end of the heap/ : kind)]);
  });

  test('a list that mm_init does not reset is found by a second mm_init', async () => {
    const { findings } = await check(saved({ 'mm.c': changed(MM, '    free_list = NULL;\n', ''), ...AT_32 }));
    expect(findings).toHaveLength(1);
    expect(findings[0].calls.filter((call) => call === 'mm_init()')).toHaveLength(2);
  });

  test('an empty mm_malloc is not written yet, and an empty mm_free only earns advice', async () => {
    const empty = await check(saved({ 'mm.c': changed(NEVER_FREES, 'mem_sbrk((size + 7) & ~7)', 'NULL'), ...AT_32 }));
    expect(empty.findings).toMatchObject([{ kind: 'not-written', function: 'mm_malloc' }]);
    const naive = await check(saved({ 'mm.c': NEVER_FREES, ...AT_32 }));
    expect(naive.ok).toBe(true);
    expect(naive.advice.map(({ kind }) => kind)).toEqual(['exhaustion', 'no-reuse']);
  });
});

describe('the width', () => {
  // Its header is one pointer wide, which keeps the payloads aligned only at 64 bits.
  const wide = changed(
    NEVER_FREES,
    'mem_sbrk((size + 7) & ~7)',
    '(char *)mem_sbrk(((size + 7) & ~7) + sizeof(void *)) + sizeof(void *)',
  );

  test('code that works only at 64 bits is built for 64, unless its Makefile says otherwise', async () => {
    expect((await buildLabSource([saved({ 'mm.c': wide })])).build.bits).toBe(64);
    expect((await buildLabSource([saved({ 'mm.c': wide, ...AT_32 })])).build.bits).toBe(32);
  });

  test('what fails at 32 bits only for a rare size is no finding', async () => {
    const path = saved({
      'mm.c': changed(NEVER_FREES, '(size + 7) & ~7', 'size == 70000 ? size / 8 * sizeof(long) : (size + 7) & ~7'),
    });
    expect((await buildLabSource([path])).build.bits).toBe(32);
    expect(await check(path)).toMatchObject({
      ok: true,
      notes: expect.arrayContaining([expect.stringContaining('64-bit')]),
    });
  });

  test('an mm_init that returns a bool succeeds with true, and its payloads lie at multiples of 16', async () => {
    const text = changed(NEVER_FREES, 'int mm_init(void) { return 0; }', '_Bool mm_init(void) { return 1; }');
    const { problems } = await runOn(await targetOf(saved({ 'mm.c': text, ...AT_32 })), 'malloc(8)\nmalloc(8)');
    expect(problems).toEqual([expect.stringMatching(/^misaligned: .* not a multiple of 16/)]);
  });
});

describe('code that relies on a heap at 0x800000000', () => {
  const AT_64 = { Makefile: 'CFLAGS = -m64\n' };
  // It takes the low 32 bits of a pointer as the offset in the heap.
  const OFFSETS = changed(
    MM,
    '    free_list = block;',
    '    free_list = (Block *)((char *)mem_heap_lo() + (unsigned)(size_t)block);',
  );
  const NOTE = expect.stringMatching(/begins at 0x800000000.* as 0x200000/);

  test.each([
    ['with', AT_64],
    ['without', {}],
  ])('has no finding %s a Makefile, and a note says which address it got', async (_, makefile) => {
    // Without a Makefile, `#ifdef DRIVER` is the sign of code for 64 bits.
    const report = await check(saved({ 'mm.c': `#ifdef DRIVER\n#endif\n${OFFSETS}`, ...makefile }));
    expect(report).toMatchObject({ ok: true, findings: [], notes: expect.arrayContaining([NOTE]) });
  });

  test('other code for 64 bits keeps the addresses that labs show', async () => {
    expect((await check(saved({ 'mm.c': MM, ...AT_64 }))).notes).toEqual([]);
  });

  test('its own bug is still traced to its line', async () => {
    const wrong = 'memcpy(moved, payload, old_size / 2);';
    const text = changed(OFFSETS, 'memcpy(moved, payload, old_size - 2 * sizeof(Tag));', wrong);
    const { findings } = await check(saved({ 'mm.c': text, ...AT_64 }));
    expect(findings).toMatchObject([{ kind: 'payload-lost', line: lineOf(text, wrong) }]);
  });

  test('a lab passes and gets addresses in RAM, also with a function of its own', async () => {
    const text = `${OFFSETS}\nsize_t as_number(void *p) { return (size_t)p >> 4; }\nchar *after(char *p) { return memset(p + 1, 7, 1); }`;
    const target = await targetOf(saved({ 'mm.c': text, ...AT_64 }));
    const lab = `${target.labs[0].workload()}
      let p = malloc(8)
      expect [p, after(p), read8(p + 1), as_number(p)] == [0x200010, 0x200011, 7, 0x80000001]`;
    expect((await runOn(target, lab)).problems).toEqual([]);
    expect(target.snapshot().notes).toEqual([NOTE]);
  });

  test('a table of pointers at the start of the heap is not shown as holes', async () => {
    const text = `#include "memlib.h"
int mm_init(void) {
    char **heads = mem_sbrk(4 * sizeof(char *) + 4);
    for (int i = 0; i < 4; i++) heads[i] = mem_heap_lo();
    *(int *)mem_sbrk(8) = 8 | 1;
    return 0;
}
void *mm_malloc(size_t size) {
    size = (size + 4 + 7) & ~7;
    char *payload = (char *)mem_heap_lo() + (unsigned)(size_t)mem_sbrk(size) + 4;
    *(int *)(payload - 4) = size | 1;
    return payload;
}
void mm_free(void *payload) { ((int *)payload)[-1] &= ~1; }`;
    const target = await targetOf(saved({ 'mm.c': text, ...AT_64 }));
    const lab = 'let a = malloc(20)\nmalloc(20)\nfree(a)\nexpect holes(heap()) == [[a - 4, 24]]';
    expect((await runOn(target, lab)).problems).toEqual([]);
  });

  test('compare gives its fragmentation, which it leaves out where the holes are not known', () => {
    const rowOf = (text) => {
      const folder = folderWith({ 'mm.c': text, 'a.rep': 'a 0 100\na 1 100\nf 0\n', ...AT_64 });
      const { stdout } = memoryLab(['compare', join(folder, 'a.rep'), '--source', join(folder, 'mm.c'), '--json']);
      return JSON.parse(stdout).results.find(({ fit }) => fit === 'source');
    };
    expect(rowOf(OFFSETS).fragmentation).toBeGreaterThan(0);
    expect(rowOf(NEVER_FREES)).not.toHaveProperty('fragmentation');
  });

  test('the debugger shows its pointers as it has them, and follows them into the heap', async () => {
    const folder = folderWith({ 'mm.c': OFFSETS, 'lab.memlab': 'let a = malloc(16)\nfree(a)', ...AT_64 });
    const source = join(folder, 'mm.c');
    const client = await connect({}, { ownProcess: false });
    client.program = join(folder, 'lab.memlab');
    await client.ask('launch', { program: client.program, source, views: true });
    const line = lineOf(OFFSETS, 'release(block, size_of(block));');
    await client.ask('setBreakpoints', { source: { path: source }, breakpoints: [{ line }] });
    await client.begin();
    expect(await Promise.all(['payload', 'block->tag'].map((text) => client.value(text)))).toEqual([
      '0x800000010',
      '33',
    ]);
    expect(await client.variable('Locals', 'block', 'tag')).toMatchObject({ value: '33' });
    await client.ask('memoryLab/mark', { expression: 'payload' });
    expect(client.state.snapshot.focus).toMatchObject({ address: 0x200010 });
    const { variablesReference } = await client.variable('Locals', 'block');
    const { dataId } = await client.ask('dataBreakpointInfo', { variablesReference, name: 'tag' });
    await client.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
    expect(await client.go('continue')).toMatchObject({ reason: 'data breakpoint', frame: 'set_tags' });
  });
});

describe('labs', () => {
  test('the workload passes, and the views get the blocks under the names of the source', async () => {
    const target = await targetOf(saved({ 'mm.c': MM }));
    expect((await runOn(target, target.labs[0].workload())).problems).toEqual([]);
    await runOn(target, 'let a = malloc(20)\nlet b = malloc(100)\nfree(a)');
    const [{ start, holes, blocks, holeLayout }] = target.snapshot().allocators;
    expect(holeLayout.fields.map(({ name }) => name)).toEqual(['tag', 'next', 'prev']);
    expect(holes.map((hole) => [hole.start - start, hole.size])).toEqual([
      [4, 32],
      [148, 368],
    ]);
    expect(blocks).toMatchObject([{ start: start + 36, address: start + 40, size: 100, end: start + 148 }]);
  });

  test('a heap without size words shows its payloads, and says so', async () => {
    const target = await targetOf(saved({ 'mm.c': NEVER_FREES, ...AT_32 }));
    await runOn(target, 'malloc(20)');
    expect(target.snapshot()).toMatchObject({
      notes: [expect.stringContaining('only the payloads')],
      allocators: [{ holes: [], areHolesUnknown: true, blocks: [{ size: 20 }] }],
    });
  });

  test("a write into a live payload stops on its line, and a double free is the lab's mistake", async () => {
    const text = changed(NEVER_FREES, 'void *payload) {}', 'void *payload) {\n((char *)payload)[8] = 1; }');
    const target = await targetOf(saved({ 'mm.c': text, ...AT_32 }));
    expect((await runOn(target, 'let a = malloc(8)\nlet b = malloc(8)\nfree(a)')).problems).toEqual([
      expect.stringMatching(/^bad-access: .* at mm\.c:5 .*payload of .*allocated at line 2/),
    ]);
    expect((await runOn(target, 'let a = malloc(16)\nfree(a)\nfree(a)')).problems).toEqual([
      expect.stringMatching(/^double-free/),
    ]);
  });

  test("a trace's utilisation is the peak of the payloads over all that mem_sbrk gave", () => {
    const folder = folderWith({ 'mm.c': MM, 'a.rep': '0\n2\n4\n1\na 0 100\na 1 200\nr 0 300\nf 1\n' });
    const { stdout } = memoryLab(['run', join(folder, 'a.rep'), '--source', join(folder, 'mm.c')]);
    // Two edges, and two chunks of 512 bytes.
    expect(stdout).toContain('peak live: 500 bytes, high water: 1032 bytes');
    expect(stdout).toContain('utilisation: 48.4%');
  });
});
