import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SourceFile } from '../../src/backends/wasm/source-file';
import { WasmMachine } from '../../src/backends/wasm/wasm-machine';
import { InputError } from '../../src/base/input-error';
import { withIncludes, withoutAssembly } from '../../src/student-code/c-text';
import { describeFailure } from '../../src/student-code/outcome';
import { built, callable, lineOf, planted } from './support';

const MISHAPS = `#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef struct Node { long size; struct Node *next; } Node;
int counter = 3;
long throughNull(Node *n) {
  return n->next->size; /* null */
}
long neverSet(void) {
  Node *n;
  n->size = 1; /* unset */
  return 0;
}
int down(int n) {
  return down(n + 1) + 1; /* recursion */
}
int wide(int n) {
  char room[5000];
  room[n % 5000] = 1;
  return wide(n + 1); /* wide */
}
static int step(int x) { return x + 1; }
int spin(int n) {
  while (n > 0) { /* loop */
    for (int i = 0; i < 9; i++)
      counter = step(counter);
  }
  return n;
}
int bare(void) {
  for (;;); /* bare */
}
int asserts(int n) {
  assert(n > 5); /* assert */
  return n;
}
int divide(int n) {
  return 10 / n; /* divide */
}
int tooSmall(void) {
  Node *n = malloc(sizeof(Node *));
  n->next = n; /* small */
  return 0;
}
int twice(void) {
  void *p = malloc(8);
  free(p);
  free(p); /* twice */
  return 0;
}
int copies(Node *to) {
  Node one = {1, 0};
  memcpy(to, &one, sizeof one); /* copy */
  return 0;
}
int lucky(int n) { step(n); }
static void rest(void) {}
int idle(void) { rest(); }
int unlucky(int n) {
  if (n) return 1;
} /* brace */
int count(void) { return ++counter; }
int apply(int n) { int (*f)(int) = step; return f(n); }
int prints(void) { return printf("%ld %lu %5.2f %-3s| %p %%\\n", -5L, sizeof(long), 1.5, "a", (void *)16); }
int stars(void) { return printf("%*d|%*d|%.*s|%.*s|", 3, 1, -3, 2, 1, "ab", -1, "cd"); }
int aligns(void) { malloc(1); return (unsigned long)aligned_alloc(4096, 4096); }
int files(void) { return fopen("/etc/hostname", "r") != NULL; }
`;

describe.each([32, 64])('at %i bits', (bits) => {
  let shared;
  const open = async () => (shared ??= await callable({ 'a.c': MISHAPS }, { bits }));

  test.each([
    ['throughNull', 'null', `reads from ${bits === 32 ? '0x4' : '0x8'} at @: that is NULL plus`],
    [
      'neverSet',
      'unset',
      bits === 32 ? 'at @: there is no memory there, and the pointer looks like' : '0xcdcdcdcdcdcdcdcd',
    ],
    ['down', 'recursion', 'overflows the stack at @'],
    ['wide', 'wide', 'overflows the stack at @'],
    ['spin', 'loop', 'never returns: it loops at @'],
    ['bare', 'bare', 'never returns: it loops at @'],
    ['asserts', 'assert', 'at @: the assertion n > 5 is false'],
    ['divide', 'divide', 'at @: division by zero'],
    ['tooSmall', 'small', `at @: that is past the end of`],
    ['twice', 'twice', 'a second time'],
    ['copies', 'copy', 'writes to 0x0 at @: that is NULL'],
  ])('%s stops on its very line', async (name, mark, sentence) => {
    const call = await open();
    const outcome = call(name, Number(['spin', 'asserts'].includes(name)));
    const line = lineOf(MISHAPS, `/* ${mark} */`);
    expect(outcome.site).toMatchObject({ function: name, line });
    expect(describeFailure('it', outcome)).toContain(sentence.replace('@', `a.c:${line} (${name})`));
    call.machine.restore();
    expect([call('count').value, call('apply', 4).value]).toEqual([4, 5]);
    call.machine.restore();
  });

  test('a missing return gives what it would on the i386, or is told of', async () => {
    const call = await open();
    expect(call('lucky', 41)).toEqual({ kind: 'returned', value: 42 });
    expect(call('idle').missingReturn).toMatchObject({ line: lineOf(MISHAPS, 'int idle') });
    expect(call('unlucky', 1)).toEqual({ kind: 'returned', value: 1 });
    expect(call('unlucky', 0).missingReturn).toMatchObject({ line: lineOf(MISHAPS, '/* brace */') });
  });

  test('it can print, and has no files', async () => {
    const call = await open();
    call('prints');
    expect(call.machine.process.takeOutput()).toBe(`-5 ${bits / 8}  1.50 a  | 0x10 %\n`);
    expect(call('files').value).toBe(0);
  });

  test("a negative * in printf's format means what it does in C", async () => {
    const call = await open();
    call('stars');
    expect(call.machine.process.takeOutput()).toBe('  1|2  |a|cd|');
  });

  test('aligned_alloc keeps to its alignment', async () => {
    const { value } = (await open())('aligns');
    expect(value).toBeGreaterThan(0);
    expect(value % 4096).toBe(0);
  });
});

test('a damaged module is refused, or runs to an outcome', async () => {
  const { build } = await built(planted());
  const changes = fc.array(fc.tuple(fc.nat(Math.min(3000, build.linked.length - 1)), fc.nat(255)), {
    minLength: 1,
    maxLength: 3,
  });
  const outcomes = new Set();
  fc.assert(
    fc.property(changes, (edits) => {
      const linked = Buffer.from(build.linked);
      for (const [at, byte] of edits) linked[at] = byte;
      try {
        const machine = new WasmMachine(new SourceFile({ ...build, linked }));
        machine.call(machine.file.require('dPartitionInit').address, [machine.room.start, 256], { patienceMs: 5 });
        outcomes.add('ran');
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.add('refused');
      }
    }),
    { numRuns: 40 },
  );
  expect([...outcomes].sort()).toEqual(['ran', 'refused']);
});

test('whatever the text, getting it ready for the compiler keeps each line on its line', () => {
  const words = [
    'asm',
    '__asm__ volatile',
    '(',
    ')',
    '"',
    "'",
    '/*',
    '*/',
    '//',
    '\n',
    '\\\n',
    ';',
    ' x ',
    '#include "a.h"',
    '#define A ',
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...words), { maxLength: 40 }), (parts) => {
      const text = parts.join('');
      const ready = withoutAssembly(withIncludes(text, () => '#include "/project/a.h"'));
      expect(ready.split('\n')).toHaveLength(text.split('\n').length);
    }),
    { numRuns: 500 },
  );
});
