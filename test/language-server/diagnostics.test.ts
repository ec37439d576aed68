import { expect, test } from 'vitest';
import { Client, sharedClient } from './client';

const client = sharedClient();

async function fixes(lab, range = lab.diagnostics[0].range) {
  return lab.ask('codeAction', { range, context: { diagnostics: [] } });
}

test.each([
  ['let size = 8\nmaloc(size)', 'maloc', "did you mean 'malloc'?", 'let size = 8\nmalloc(size)'],
  ['let size = 8\nprint(szie)', 'szie', "did you mean 'size'?", 'let size = 8\nprint(size)'],
  ['total = 8', 'total', "a new variable begins with 'let'", 'let total = 8'],
  ['print(null)', 'null', "did you mean 'NULL'?", 'print(NULL)'],
  ['let a = 1\nlet a = 2', 'a', 'already declared at line 1', 'let a = 1\na = 2'],
  ['coremapInit(9, fti: "best")', 'fti', "did you mean 'fit'?", 'coremapInit(9, fit: "best")'],
  ['coremapInit(9, fit: "bset")', '"bset"', 'must be one of "first", "next"', 'coremapInit(9, fit: "best")'],
  ['coremapInit(9, fit: "best-fit")', '"best-fit"', 'did you mean "best"?', 'coremapInit(9, fit: "best")'],
  ['coremapInit(9, fit: best)', 'best', 'needs quotes', 'coremapInit(9, fit: "best")'],
  ['coremapInit(9, fit = "best")', 'fit', 'with a colon', 'coremapInit(9, fit: "best")'],
  ['expect error "double free" {}', '"double free"', 'no such kind', 'expect error "double-free" {}'],
  ['print(stats(heap()).larget)', 'larget', 'has no field', 'print(stats(heap()).largest)'],
  ['let m = memTest(0, 2)\nprint(m.sise)', 'sise', 'it has start, size', 'let m = memTest(0, 2)\nprint(m.size)'],
  ['// pages\npde(0)', 'pde', 'belongs to the paged kernel', '// pages\nboot(kernel: "paged")\npde(0)'],
  ['test "t" {\r\n  pde(0)\r\n}', 'pde', 'paged kernel', 'test "t" {\r\n  boot(kernel: "paged")\r\n  pde(0)\r\n}'],
  ['boot(kernel: "paged")\nmalloc(8)', 'malloc', 'flat kernel', 'boot(kernel: "flat")\nmalloc(8)'],
  ['expect 7 & 1 == 1', '7 & 1 == 1', "'==' is evaluated before '&'", 'expect (7 & 1) == 1'],
  ['expect 1 == (7) & 1', '1 == (7) & 1', "'==' is evaluated before '&'", 'expect 1 == ((7) & 1)'],
  ['expect 7 & (1 | 2) != 0', '7 & (1 | 2) != 0', "'!=' is evaluated", 'expect (7 & (1 | 2)) != 0'],
  ['let a = 1\nif (a = 2) {}', '=', "to compare, write '=='", 'let a = 1\nif (a == 2) {}'],
  ['1 == 2', '1 == 2', "begin with 'expect'", 'expect 1 == 2'],
  ['while (0); {}', ';', 'an empty body', 'while (0) {}'],
  ['print(010)', '010', 'ambiguous', 'print(10)'],
  ['print(0×10)', '0×10', 'write 0x10', 'print(0x10)'],
  ['print(4 KB)', '4 KB', 'without a space', 'print(4KB)'],
  ["print('hi')", "'hi'", 'double quotes', 'print("hi")'],
  ['print("C:\\dir")', '\\d', 'not an escape', 'print("C:\\\\dir")'],
  ['print(1\nprint(2)', '(', 'never closed', 'print(1)\nprint(2)'],
  ['print(1))', ')', 'no opening bracket', 'print(1)'],
  ['print([1 2])', '2', 'a comma', 'print([1, 2])'],
  ['if 1 > 0 {}', 'if', 'in parentheses', 'if (1 > 0) {}'],
  ['for (let x in [1]) {}', 'in', 'for (let x of list)', 'for (let x of [1]) {}'],
  ['for (x of [1]) {}', 'x', "needs 'let'", 'for (let x of [1]) {}'],
  ['let a = 1, b = 2', ',', "its own 'let'", 'let a = 1; let b = 2'],
  ['let a = {1, 2}', '{', 'square brackets', 'let a = [1, 2]'],
  ['expct 1 == 1', 'expct', "did you mean 'expect'?", 'expect 1 == 1'],
  ['fucntion f() {}', 'fucntion', "did you mean 'function'?", 'function f() {}'],
  ['whiel (0) {}', 'whiel', "did you mean 'while'?", 'while (0) {}'],
  ['expect 1 and 2', 'and', "as '&&'", 'expect 1 && 2'],
  ['expect 1 ≠ 2', '≠', "as '!='", 'expect 1 != 2'],
  ['#define N 10', '#define N 10', 'defines nothing', 'let N = 10'],
  ['unsigned long x = malloc(8);', 'unsigned long', "declare 'x' with 'let'", 'let x = malloc(8);'],
  ['char *p = (char *)malloc(8);', 'char *', "declare 'p' with 'let'", 'let p = malloc(8);'],
  ['char* p = (char*) malloc(8);', 'char*', 'no types', 'let p = malloc(8);'],
  ['ｃｈａｒ ＊p ＝ （char ＊）malloc（8）；', 'ｃｈａｒ ＊', 'no types', 'let p ＝ malloc（8）；'],
  ['EMB *e = (EMB *)(unsigned long)heap();', 'EMB *', 'no types', 'let e = heap();'],
  ['EMB *e;', 'EMB *', 'no types', 'let e;'],
  ['long a = 1,b,\n  *c = 2;', 'long', 'no types', 'let a = 1; let b;\n  let c = 2;'],
  ['if (not 1) {}', 'not', "as '!'", 'if (! 1) {}'],
  ['struct map *m;', 'struct map *', 'no types', 'let m;'],
  ['const uint32_t n = 4', 'const uint32_t', 'no types', 'let n = 4'],
  ['int *v = malloc(3 * sizeof(short));', 'int *', 'no types', 'let v = malloc(3 * 2);'],
  ['int a = 1, *b, c[2];', 'int', 'no types', 'let a = 1; let b; let c = [0, 0];'],
  ['int a[] = {\n  1, 2,\n};', 'int', 'no types', 'let a = [\n  1, 2,\n];'],
  ['for (int i = 0; i < 3; i++) {}', 'int', 'no types', 'for (let i = 0; i < 3; i++) {}'],
  ['void f(int a, char *b[])\n{}', 'void', "begin with 'function'", 'function f(a, b)\n{}'],
  ['int main(void) { return 0; }', 'int', "begin with 'function'", 'function main() { return 0; }'],
  ['void f(int);', 'void f(int);', 'no prototypes', ''],
  ['free((void *)0)', '(void *)', 'no casts', 'free(0)'],
])('%j has one problem, which its quick fix removes', async (text, marked, message, fixed) => {
  const lab = await client.open(text);
  expect(lab.diagnostics.map(({ range, message }) => [lab.textOf(range), message])).toEqual([
    [marked, expect.stringContaining(message)],
  ]);
  const [first] = await fixes(lab);
  expect(lab.edited(first.edit)).toBe(fixed);
  expect((await client.open(fixed)).diagnostics).toEqual([]);
});

test('all the C in a file is rewritten at once', async () => {
  const lab = await client.open(
    'void testMalloc(void) {\n  char *a = (char *)malloc(19);\n  int i;\n  for (i = 0; i < 17; i++) write8(a + i, 42);\n  free((unsigned long)a);\n}\n',
  );
  const all = (await fixes(lab)).find(({ title }) => title === 'Rewrite all 4 lines of C in this file');
  expect(lab.edited(all.edit)).toBe(
    'function testMalloc() {\n  let a = malloc(19);\n  let i;\n  for (i = 0; i < 17; i++) write8(a + i, 42);\n  free(a);\n}\n',
  );
});

test('a fix is offered anywhere on its line, and on no other', async () => {
  const lab = await client.open('print(1)\nchar *p = malloc(8)');
  const at = (line, character) => fixes(lab, { start: { line, character }, end: { line, character } });
  expect([(await at(0, 2)).length, (await at(1, 19)).length]).toEqual([0, 1]);
});

test.each([
  'test "a" { boot(kernel: "paged"); pde(0) }\ntest "b" { malloc(8) }',
  'function start() { boot(kernel: "paged") }\nstart()\npde(0)',
  'function look() { return pde(0) }\ntest "a" { boot("paged"); look() }',
  'let which = "paged"\nboot(kernel: which)\npde(0)',
  'function pde(v) { return v }\npde(0)',
  'let m = memTest(0, 2)\nm = stats(heap())\nprint(m.largest)',
])('%j is not accused', async (text) => {
  expect((await client.open(text)).diagnostics).toEqual([]);
});

test('problems follow the typing, and go when the lab is closed', async () => {
  const { uri, diagnostics } = await client.open('print("😀", a)');
  expect(diagnostics).toMatchObject([{ severity: 1, range: { start: { line: 0, character: 12 } } }]);
  const changed = client.nextDiagnostics(uri);
  const start = { line: 0, character: 0 };
  await client.connection.sendNotification('textDocument/didChange', {
    textDocument: { uri, version: 2 },
    contentChanges: [{ range: { start, end: start }, text: 'let a = 1\na\n' }],
  });
  expect(await changed).toMatchObject({ version: 2, diagnostics: [{ severity: 2 }] });
  const closed = client.nextDiagnostics(uri);
  await client.connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
  expect((await closed).diagnostics).toEqual([]);
  expect(
    await client.connection.sendRequest('textDocument/hover', { textDocument: { uri }, position: start }),
  ).toBeNull();
});

test.each([
  [{ locale: 'zh-cn', args: ['lsp'] }, '未定义'],
  [{ args: ['--lang', 'zh-cn', 'lsp'] }, '未定义'],
  [{ locale: 'zh-cn', args: ['lsp', '--lang', 'en'] }, 'not defined'],
])('with %j it says %s, and exits 0 after shutdown', async (options, words) => {
  const own = await new Client().start(options);
  expect((await own.open('print(nothing)')).diagnostics[0].message).toContain(words);
  expect(await own.stop()).toBe(0);
});
