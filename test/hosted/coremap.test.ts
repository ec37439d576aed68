import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { folderWith, memoryLab } from '../support/cli';
import { changed, check, COREMAP, lineOf, runOn, saved, targetOf } from './support';

vi.setConfig({ testTimeout: 120_000 });

/** As in UNIX: an array that a size of 0 ends, passed as a parameter. Its addresses are numbers, cut from a hole's top. */
const ARRAY = `#include <stdio.h>
struct map { unsigned m_size, m_addr; };
void lmalloc(struct map *mp, unsigned size) {
  for (; mp->m_size; mp++) if (mp->m_size >= size) {
    if ((mp->m_size -= size) == 0) for (; (mp[0] = mp[1]).m_size; mp++);
    return;
  }
}
void lfree(struct map *mp, unsigned aa, unsigned size) {
  int n = 0, kept = 0;
  while (mp[n].m_size) n++;
  mp[n + 1].m_size = 0;
  for (; n > 0 && mp[n - 1].m_addr > aa; n--) mp[n] = mp[n - 1];
  mp[n] = (struct map){ size, aa };
  for (n = 1; mp[n].m_size; n++)
    if (mp[kept].m_addr + mp[kept].m_size == mp[n].m_addr) mp[kept].m_size += mp[n].m_size;
    else mp[++kept] = mp[n];
  mp[kept + 1].m_size = 0;
}
int main(void) { struct map table[40] = { { 200, 0 } }; getchar(); }
`;

describe('check', () => {
  test.each([
    ['the example', COREMAP],
    ["an array on main's stack", ARRAY],
  ])('%s is sound', async (_name, text) => {
    const report = await check(saved({ 'coremap.c': text }));
    expect(report).toMatchObject({ ok: true, checked: ['coremap'], findings: [] });
    expect(report.callCount).toBeGreaterThanOrEqual(100_000);
  });

  test.each([
    ['bytes-lost', 'before->m_size += size + after->m_size;', 'before->m_size += after->m_size;'],
    ['not-merged', 'addr + size == after->m_addr;', 'addr + size + 1 == after->m_addr;'],
    ['request-refused', 'while (hole->m_size < size)', 'while (hole->m_size <= size)'],
    ['bad-access', 'malloc(sizeof(struct map));', 'malloc(sizeof(struct map *));'],
  ])('%s is traced to its line, and its lab fails in the same way', async (kind, from, to) => {
    const text = changed(COREMAP, from, to);
    const path = saved({ 'coremap.c': text });
    const { findings } = await check(path);
    expect(findings.map((finding) => finding.kind)).toEqual([kind]);
    expect(findings[0].suspects.map(({ line }) => line)).toContain(lineOf(text, to));
    expect((await runOn(await targetOf(path), findings[0].lab)).problems.at(-1)).toMatch(new RegExp(`^${kind}: `));
  });

  test('a program that asks for its size gets an adapter to complete, and is then checked', async () => {
    const path = saved({
      'coremap.c': changed(COREMAP, '    region = malloc(', '    getchar();\n    region = malloc('),
    });
    const adapter = path.replace(/c$/, 'adapter.h');
    expect((await check(path)).error).toContain(`Memory Lab has written ${adapter}.`);
    expect((await check(path)).error).toContain(`Complete ${adapter}`);
    const completed = [
      ['\n#if 0', '\n#if 1'],
      ['char *region, unsigned size) {', 'char *region, unsigned size) { add_hole(NULL, region, size);'],
      ['return 0;', 'return lmalloc(size);'],
      ['char *address) {', 'char *address) { lfree(size, address);'],
    ].reduce((text, [from, to]) => changed(text, from, to), readFileSync(adapter, 'utf8'));
    writeFileSync(adapter, completed);
    expect(await check(path)).toMatchObject({ ok: true, checked: ['coremap'] });
  });

  test('an adapter lets an allocator with other names and no table be checked', async () => {
    const source = `static char *top, *end, *first; static int used;
char *take(unsigned n) { if (n > end - top) return 0; used++; top += n; return top - n; }
void give(void) { if (--used <= 0) top = first; }
`;
    const adapter = `void adapter_init(char *region, unsigned size) { top = first = region; end = region + size; }
char *adapter_allocate(unsigned size) { return take(size); }
void adapter_free(unsigned size, char *address) { give(); }
`;
    const checked = (text) => check(saved({ 'stack.c': text, 'stack.adapter.h': adapter }));
    expect(await checked(source)).toMatchObject({ ok: true, checked: ['adapter'] });
    expect((await checked(changed(source, '<= 0', '<= 1'))).findings).toMatchObject([
      { kind: 'overlap', suspects: expect.arrayContaining([expect.objectContaining({ line: 3 })]) },
    ]);
    const target = await targetOf(saved({ 'stack.c': source, 'stack.adapter.h': adapter }));
    await runOn(target, 'coremapInit(100)\nlmalloc(10)');
    expect(target.snapshot().allocators.at(-1)).toMatchObject({ kind: 'coremap', areHolesUnknown: true });
  });
});

describe('labs', () => {
  const nextFit = `coremapInit(800, base: 1000, holes: [[1000, 100], [1200, 300]])
lmalloc(200)
lmalloc(50)`;

  test('the example does what the emulator does, and a first fit differs', async () => {
    const target = await targetOf(saved({ 'coremap.c': COREMAP }), { againstEmulator: true });
    expect((await runOn(target, `${target.labs[0].workload()}\n${nextFit}`)).problems).toEqual([]);
    expect(target.snapshot().allocators).toMatchObject([
      {
        kind: 'coremap',
        rover: 1450,
        holes: [
          { start: 1450, size: 50 },
          { start: 1000, size: 100 },
        ],
      },
    ]);
    const firstFit = await targetOf(saved({ 'coremap.c': changed(COREMAP, '    rover = hole;\n', '') }), {
      againstEmulator: true,
    });
    expect((await runOn(firstFit, nextFit)).problems).toEqual([
      expect.stringMatching(/^differs: lmalloc.* gives 1000 .* 1400/),
    ]);
  });

  test('a class of C++ is made by its constructor, and its lfree is seen to take an offset', async () => {
    const text = `extern "C" { void *malloc(__SIZE_TYPE__); void free(void *); }
struct map { unsigned m_size; char *m_addr; map *next; };
class Manager {
  char *start; map *head;
public:
  Manager(); ~Manager(); bool lmalloc(unsigned size); void lfree(unsigned addr, unsigned size, bool show);
};
Manager::Manager() { start = (char *)malloc(64); head = new map{64, start, nullptr}; }
Manager::~Manager() { free(start); }
bool Manager::lmalloc(unsigned size) { head->m_addr += size; head->m_size -= size; return true; }
void Manager::lfree(unsigned addr, unsigned size, bool show) { head = new map{size, start + addr, head}; }
`;
    const lab = 'coremapInit(64, base: 0)\nlmalloc(8)\nlet b = lmalloc(4)\nlmalloc(8)\nlfree(4, b)\nprintFree()';
    expect(await runOn(await targetOf(saved({ 'manager.cpp': text })), lab)).toEqual({
      problems: [],
      output: 'map(m_addr=8, m_size=4)\nmap(m_addr=20, m_size=44)\n',
    });
  });

  test('a file of m and f commands runs on a region of the size that the program sets up', () => {
    const folder = folderWith({ 'coremap.c': ARRAY, 'in.txt': 'm 50\nm 30\nf 50 150\nf 10 150\n' });
    const { stdout, stderr } = memoryLab(['run', join(folder, 'in.txt'), '--source', join(folder, 'coremap.c')]);
    expect(stdout).toContain('size 200');
    expect(stdout).toContain('f 50 150: freed\nmap(m_addr=0, m_size=120)\nmap(m_addr=150, m_size=50)\n');
    expect(stdout + stderr).toContain('double-free');
  });
});
