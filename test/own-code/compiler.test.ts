import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { buildSource } from '../../src/backends/wasm/compiler/build';
import { cached } from '../../src/backends/wasm/compiler/cache';
import { projectRoot } from '../../src/backends/wasm/compiler/project';
import { LIMITS } from '../../src/base/limits';
import { folderWith } from '../support/cli';
import { built, callable } from './support';

const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

test('a project as students write it compiles without configuration', async () => {
  const call = await callable({
    'os/kernel/mem/main.c': Buffer.from(
      `\ufeff#include "..\\..\\Include\\MEM.h"\r\n#include <limits.h>\r\n#include "far.h"\r\n// 中文\r\n` +
        `int shared = 5;\r\nint sum(void) { note(7); later(); return helper(FAR) + shared + total; }\r\n` +
        `void later(void) { myPrintk(7, "%d %s|%5x|%c\\n", -1, "é", 255, 'A'); }\r\n` +
        `int port(void) { int v; __asm__ volatile("inb %w1, %0"\r\n : "=a"(v) : "Nd"(1)); return v; }\r\n` +
        `int quiet(void) { asm("cli"); return sizeof(struct { int a; long long b; }); }`,
      'utf16le',
    ),
    'os/include/mem.h': 'int shared;\nint total;\nint helper(int);',
    'os/lib/deep/far.h': '#define FAR 30',
    'os/lib/helper.c':
      '#include "../include/mem.h"\nint helper(int x) { return x + 100; }\nvoid note(int n) { total = n; }',
    'os/lib/unused.c': 'this is not C',
    'os/Makefile': '',
  });
  expect(call('sum')).toEqual({ kind: 'returned', value: 130 + 5 + 7 });
  expect(call.machine.process.takeOutput()).toBe('-1 é|   ff|A\n');
  expect(call('quiet').value).toBe(12);
  expect(() => call('port')).toThrow(/main\.c:8 has inline assembly/);
});

describe('a type that the headers of Linux bring with them', () => {
  test.each([
    ['unistd.h', 'intptr_t', 4],
    ['stdlib.h', 'uint', 4],
    ['stdlib.h', 'u_int16_t', 2],
    ['stdlib.h', 'ssize_t', 4],
  ])('<%s> is enough for %s', async (header, type, size) => {
    const call = await callable({ 'a.c': `#include <${header}>\nint size(void) { return sizeof(${type}); }` });
    expect(call('size').value).toBe(size);
  });

  test("it is not listed beside the user's own errors", async () => {
    const { problems } = await failure(built({ 'a.c': '#include <unistd.h>\nint a(void) { return b; }' }));
    expect(problems).toMatchObject([{ line: 2, message: "use of undeclared identifier 'b'" }]);
  });
});

test("Linux's own headers may be included, and do not hide the library's of the same name", async () => {
  const includes = ['linux/kernel.h', 'linux/stddef.h', 'sys/wait.h', 'stddef.h'].map((name) => `#include <${name}>\n`);
  const call = await callable({ 'a.c': `${includes.join('')}int size(void) { return sizeof(ptrdiff_t); }` });
  expect(call('size').value).toBe(4);
});

test('what no file defines is refused by name, and only when it is used', async () => {
  const call = await callable({
    'a.c':
      'extern int nowhere;\nint gone(void), broken(void);\nint a(void) { return gone(); }\nint b(void) { return nowhere; }\nint c(void) { return broken(); }\nint d(void) { return 1; }',
    'b.c': 'int broken(void) { return 1 }',
  });
  expect(() => call('a')).toThrow(/a\.c:3 calls gone, but neither the project nor Memory Lab defines/);
  expect(() => call('b')).toThrow('the code uses the variable nowhere, which none of its files defines');
  expect(() => call('c')).toThrow(/calls broken, whose file does not compile: .*b\.c:1:28: error: expected ';'/);
  expect(call('d').value).toBe(1);
});

test('an error has its place, with the column in characters', async () => {
  const error = await failure(
    built({ 'a.c': '#include "b.h"\nint f(void) { /* 中文 */ return y; }', 'b.h': '\nint x = ;' }),
  );
  expect(error.problems.map(({ file, line, column, message }) => [file.slice(-3), line, column, message])).toEqual([
    ['b.h', 2, 9, 'expected expression'],
    ['a.c', 2, 31, "use of undeclared identifier 'y'"],
  ]);
});

describe('the project', () => {
  test('a file outside it is not read', async () => {
    const folder = folderWith({ 'secret.h': 'SECRET_WORD', 'work/key.txt': 'SECRET_WORD' });
    symlinkSync(join(folder, 'secret.h'), join(folder, 'work', 'link.h'));
    const names = ['"../secret.h"', `"${join(folder, 'secret.h')}"`, '"link.h"', '<../secret.h>', 'NAME'];
    writeFileSync(
      join(folder, 'work', 'a.c'),
      `#define NAME "../secret.h"\n${names.map((name) => `#include ${name}`).join('\n')}`,
    );
    const { problems, message } = await failure(buildSource([join(folder, 'work', 'a.c')]));
    expect(problems.map(({ line }) => line)).toEqual([2, 3, 4, 5, 6]);
    expect(problems[0].message).toContain("../secret.h is outside this project's folder, work");
    expect(message).not.toContain('SECRET_WORD');
  });

  test.each([
    ['lab4/src/myOS/kernel/mem/a.c', ['lab4/src/Makefile', 'lab4/src/myOS/Makefile'], 'lab4'],
    ['class/alice/mm.c', ['class/alice/Makefile'], 'class/alice'],
    ['class/alice/mm.c', [], 'class/alice'],
    ['top/allocators/first/a.c', ['top/include/a.h'], 'top'],
    ['top/repo/a.c', ['top/repo/.git/HEAD', 'top/Makefile'], 'top/repo'],
  ])('of %s with %j begins at %s', (source, others, root) => {
    const folder = folderWith(Object.fromEntries([source, ...others].map((name) => [name, ''])));
    expect(projectRoot(join(folder, source))).toBe(join(folder, root));
  });
});

test.each([
  ['compileSeconds', 1, /has run for 1 s, which is the limit/],
  ['compilerBytes', 1024, /needs more than 1 KiB of memory/],
])('a compile that runs wild ends at the limit %s', async (limit, value, message) => {
  const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} + M${n}`).join('\n');
  const usual = LIMITS[limit];
  LIMITS[limit] = value;
  const error = await failure(built({ 'a.c': `#define M0 1\n${doubling}\nint x = M40;` })).finally(
    () => (LIMITS[limit] = usual),
  );
  expect(error.message).toMatch(message);
});

test('the cache serves what it kept, and ignores a damaged entry', async () => {
  const folder = folderWith();
  vi.stubEnv('MEMORY_LAB_CACHE', folder);
  let runs = 0;
  const ask = (text) =>
    cached({ args: ['x'], files: { '/a': text } }, async () => ({ output: undefined, messages: `run ${++runs}` }));
  expect([(await ask('a')).messages, (await ask('a')).messages]).toEqual(['run 1', 'run 1']);
  const entry = join(folder, readdirSync(folder)[0]);
  writeFileSync(entry, readFileSync(entry, 'latin1').replace('run 1', 'run 9'), 'latin1');
  expect([(await ask('a')).messages, (await ask('b')).messages]).toEqual(['run 2', 'run 3']);
});
