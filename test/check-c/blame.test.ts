import { describe, expect, test } from 'vitest';
import { BLOCK_LIST, BOUNDARY_TAGS, changed, checkText, DYNAMIC, FIXED, lineWith, STACK_POOL } from './planted';

/** The one finding for a text, and its suspects' lines. */
async function findingOf(text) {
  const { findings, error } = await checkText(text);
  expect({ error, count: findings.length }).toEqual({ error: undefined, count: 1 });
  return { ...findings[0], lines: findings[0].suspects?.map(({ line }) => line) };
}

test('a sound file passes 100,000 calls', async () => {
  const report = await checkText(DYNAMIC);
  expect(report).toMatchObject({ ok: true, checked: ['dPartition'], findings: [], advice: [], notes: [] });
  expect(report.callCount).toBeGreaterThanOrEqual(100_000);
});

describe('the first call that breaks the records is blamed', () => {
  test("a bad Init is Init's bug, though the damage shows in Alloc", async () => {
    const text = changed(DYNAMIC, ['size = totalSize - sizeof(dPartition);', 'size = totalSize;']);
    const line = lineWith(text, 'emb(first)->size');
    const finding = await findingOf(text);
    expect(finding).toMatchObject({ function: 'dPartitionInit', line, stopAt: { line, hit: 1 } });
    expect(finding.calls.at(-1)).toContain('dPartitionAlloc');
    expect(finding.suspects[0].why).toBe(
      'This line wrote 0x100 as the size of the free block at arena + 8, but only 0xf8 bytes are left before the end of the partition.',
    );
  });

  test('a merge that loses bytes', async () => {
    const text = changed(DYNAMIC, ['+= emb(next)->size;', '+= emb(next)->size - HEADER;']);
    const finding = await findingOf(text);
    expect(finding).toMatchObject({
      kind: 'capacity-lost',
      function: 'mergeWithNext',
      line: lineWith(text, '- HEADER;'),
    });
    expect(finding.message).toContain('first become wrong in dPartitionFree(');
  });

  test('a statement that is missing is placed beside its neighbours', async () => {
    const text = changed(DYNAMIC, ['        emb(rest)->nextStart = emb(block)->nextStart;\n', '']);
    const finding = await findingOf(text);
    expect(finding.line).toBe(lineWith(text, 'emb(rest)->size = left'));
    expect(finding.message).toMatch(/the link of the free block at arena \+ \d+ is never set/);
  });
});

test('a wrong condition is found in a design whose records we cannot read', async () => {
  const text = changed(BLOCK_LIST, ['next->used == 0', 'next->used != 0']);
  const finding = await findingOf(text);
  expect(finding.lines).toContain(lineWith(text, 'next->used != 0'));
  expect(finding.message).not.toContain('records');
});

test('a local that is never set is named, at its declaration', async () => {
  const text = changed(DYNAMIC, ['unsigned long before = 0;', 'unsigned long before;']);
  const finding = await findingOf(text);
  expect(finding.message).toContain('The local variable before is read before it is set.');
  expect(finding.line).toBe(lineWith(text, 'unsigned long before;'));
  expect(finding.stopAt.line).toBe(lineWith(text, 'if (before && block'));
});

describe('a missing return', () => {
  test('is reported, and not what follows from it', async () => {
    const text = changed(DYNAMIC, ['    return block + HEADER;\n', '']);
    expect(await findingOf(text)).toMatchObject({
      kind: 'missing-return',
      function: 'dPartitionAllocFirstFit',
      alsoSeenAs: [],
    });
  });

  test('is only advice in a wrapper, which works under gcc', async () => {
    const report = await checkText(changed(DYNAMIC, ['return dPartitionAllocFirstFit', 'dPartitionAllocFirstFit']));
    expect(report).toMatchObject({ ok: true, advice: [{ kind: 'missing-return', function: 'dPartitionAlloc' }] });
  });
});

describe('what is said follows from the evidence', () => {
  test("a loop of Init's that runs once too often is not blamed on TotalSize", async () => {
    const text = changed(FIXED, ['i = 1; i < n', 'i = 0; i < n']);
    const finding = await findingOf(text);
    expect(finding.function).toBe('eFPartitionInit');
    expect(finding.lines).toContain(lineWith(text, 'i = 0; i < n'));
    expect(finding.message).not.toContain('TotalSize');
  });

  test('a TotalSize that leaves out the handle is', async () => {
    const text = changed(FIXED, ['return sizeof(eFPartition) + blockSize', 'return blockSize']);
    const finding = await findingOf(text);
    expect(finding).toMatchObject({ function: 'eFPartitionTotalSize', line: lineWith(text, 'return blockSize') });
    expect(finding.message).toMatch(/eFPartitionTotalSize gives \d+ bytes, but eFPartitionInit/);
  });

  test('a block too small for its link is no merge problem', async () => {
    const finding = await findingOf(changed(DYNAMIC, ['#define ALIGN  8', '#define ALIGN  1']));
    expect(finding.function).toBe('dPartitionAllocFirstFit');
    expect(finding.message).toMatch(/a block of [5-7] bytes, and a free block needs 8 for its size and its link/);
    expect(finding.message).not.toContain('merge');
  });

  test("a template's empty functions are not written yet", async () => {
    const finding = await findingOf(`
      unsigned long dPartitionInit(unsigned long start, unsigned long size) { /* TODO { */ }
      unsigned long dPartitionAllocFirstFit(unsigned long dp, unsigned long size)
      {
        return 0; // TODO
      }
      unsigned long dPartitionAlloc(unsigned long dp, unsigned long size) { return dPartitionAllocFirstFit(dp, size); }
      unsigned long dPartitionFree(unsigned long dp, unsigned long start) { return dp == start; }`);
    expect(finding).toMatchObject({
      kind: 'not-written',
      line: 2,
      message: 'These functions are not written yet: dPartitionInit, dPartitionAllocFirstFit.',
    });
  });

  test('a free that gives back every block up to the address is described as that', async () => {
    const sweep = `for (; block >= handle + HANDLE; block -= pool->perSize) {
      EEB *each = (EEB *)pool->firstFree;
      while (each && each != (EEB *)block) each = (EEB *)each->next_start;
      if (each) continue;
      ((EEB *)block)->next_start = pool->firstFree;
      pool->firstFree = block;
    }`;
    const text = changed(STACK_POOL, [
      '((EEB *)block)->next_start = pool->firstFree;\n    pool->firstFree = block;',
      sweep,
    ]);
    const finding = await findingOf(text);
    expect(finding.function).toBe('eFPartitionFree');
    expect(finding.message).toContain('One free releases every block up to the given address.');
  });
});

test('a read past the partition is found, though it needs an even byte there', async () => {
  const text = changed(BOUNDARY_TAGS, ['after < heap->end', 'after <= heap->end']);
  const finding = await findingOf(text);
  expect(finding.message).toContain('depends on what is in the memory around the partition');
  expect(finding.lines).toContain(lineWith(text, 'after <= heap->end'));
});

test("the size of the RAM, which a kernel's boot sets, is not left at 0", async () => {
  const text = changed(
    FIXED,
    ['#include "kernel.h"', 'unsigned long pMemSize; void myPrintk();'],
    ['n == 0', 'n > pMemSize'],
  );
  expect(await checkText(text)).toMatchObject({ ok: true, findings: [] });
});

test('an endless loop is found by counting, and a seed gives the same report every time', async () => {
  const text = changed(DYNAMIC, ['after = emb(after)->nextStart;', 'after = before;']);
  const [first, again] = [await findingOf(text), await findingOf(text)];
  expect(first.kind).toBe('hang');
  expect(first.lines).toContain(lineWith(text, 'after = before;'));
  expect([again.message, again.calls, again.lines]).toEqual([first.message, first.calls, first.lines]);
});
