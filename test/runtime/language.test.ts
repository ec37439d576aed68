import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runLab } from '../support/lab';

const printed = async (text) => (await runLab(text)).output.trimEnd();
const mistakeIn = (text) =>
  runLab(text).then(
    () => 'no mistake',
    ({ place, message }) => `${place.line}:${place.column}: ${message}`,
  );

describe('expressions', () => {
  test.each([
    ['1 + 2 * 3 - 4', '3'],
    ['-7 / 2, -7 % 2, 7 / -2, 0 / -5, -4 % 2, 0 * -1', '-3 -1 -3 0 0 0'],
    ['9007199254740991 / 3', '3002399751580330'],
    ['~0, -1 & 0xFF, 1 << 31, 3 << 31, 0x80000000 >> 31', '4294967295 255 2147483648 2147483648 1'],
    ['hex([1 << 39, 4G | 1, 4G ^ 5G, 0x7fffc7177908 >> 12])', '[0x8000000000, 0x100000001, 0x40000000, 0x7fffc7177]'],
    ['hex([0x500001234 & ~0xfff, ~0xfff & 0x500001234, 0x1234 & ~0xfff])', '[0x500001000, 0x500001000, 0x1000]'],
    ['~4G, ~~4G, 5G & -4G, 0 << 4G, 4G >> 4G', '-4294967297 4294967296 4294967296 0 0'],
    ['1 < 2, 2 <= 1, !5, true + true, true == 1', 'true false false 2 true'],
    ['0 && 1 / 0, 2 || 1 / 0, 2 && 3', 'false true true'],
    ['1 ? 2 : 1 / 0', '2'],
    ['10 - (1 ? 2 : 3), 10 - (0 ? 2 : 3), 1 + 4G', '8 7 4294967297'],
    ['"a" + 1 + [2, "b"], "a" < "b", "abc"[1]', 'a1[2, "b"] true 98'],
    ['[1, [2]] == [1, [2]], [1] == [1, 2], [1] == 1, "1" == 1', 'true false false false'],
    ['hex(255), hex(-16), hex([[1, 16]]), len("页表"), len([])', '0xff -0x10 [[0x1, 0x10]] 2 0'],
    ['NULL, PAGE_SIZE, USER, KERNEL', '0 4096 0 1'],
  ])('%s', async (expression, text) => {
    expect(await printed(`print(${expression})`)).toBe(text);
  });

  test('bit operators on a wide value agree with exact arithmetic', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.bigInt(2n ** 32n, 2n ** 48n),
        fc.bigInt(0n, 2n ** 48n),
        fc.bigInt(0n, 60n),
        async (a, b, n) => {
          const lab = `let a = ${a}; let b = ${b}; print(a & b, b | a, a ^ b, a >> ${n}, a << ${n % 5n}, a &= ~b)`;
          expect(await printed(lab)).toBe([a & b, b | a, a ^ b, a >> n, a << (n % 5n), a & ~b].join(' '));
        },
      ),
    );
    expect(await mistakeIn('print(1 << 53)')).toContain('too large');
  });

  test('division and remainder agree with exact arithmetic', async () => {
    await fc.assert(
      fc.asyncProperty(fc.maxSafeInteger(), fc.integer().filter(Boolean), async (a, b) => {
        expect(await printed(`print((${a}) / (${b}), (${a}) % (${b}))`)).toBe(
          `${BigInt(a) / BigInt(b)} ${BigInt(a) % BigInt(b)}`,
        );
      }),
    );
  });

  test('assignments and updates are expressions, and evaluate their target once', async () => {
    const lab = 'let i = 0; let xs = [5, 6]; xs[i++] += 10; let j = 0; print(i, xs, ++i, i--, j = i + 1, j <<= 2)';
    expect(await printed(lab)).toBe('1 [15, 6] 2 2 2 8');
  });

  test('lists that hold themselves can be printed and compared', async () => {
    expect(await printed('let a = [1]; push(a, a); let b = [1]; push(b, b); print(a, a == b)')).toBe('[1, […]] true');
  });
});

describe('statements', () => {
  test.each([
    [
      'for (let i = 0; i < 5; i++) { let k = i; if (k == 1) { continue }; if (k == 3) { break }; printf("%d", k) }',
      '02',
    ],
    [
      'for (let x of [1, 2, 3]) { for (let y of [1, 2]) { if (y > x) { break }; printf("%d%d ", x, y) } }',
      '11 21 22 31 32',
    ],
    ['let n = 3; while (n) { n-- }; if (n) { print("a") } else if (!n) { print("b") } else { print("c") }', 'b'],
    ['let a = 0; let b = 0; for (let c of [1, 0]) { c ? (a = 5) : (b = 6) }; print(a, b)', '5 6'],
    ['let x = 1; { let x = x + 1; print(x) }; print(x)', '2\n1'],
    [
      'print(even(10))\nfunction even(n) { return n == 0 || odd(n - 1) }\nfunction odd(n) { return n != 0 && even(n - 1) }',
      'true',
    ],
    [
      'function counter() { let n = 0; return function () { return ++n } }\nlet c = counter(); c(); print(c(), counter()())',
      '2 1',
    ],
    ['function f(a, b) { return a - b }\nprint(f(b: 1, a: 5))', '4'],
    ['function f() { for (let x of [7]) { return x } }\nfunction g() { }\nprint(f(), g())', '7 0'],
    ['let len = 3; let PAGE_SIZE = 2; print(len * PAGE_SIZE)', '6'],
    [
      'seed(3); let a = [random(100), random(100)]; seed(3); print(a == [random(100), random(100)], a[0] != a[1])',
      'true true',
    ],
  ])('%s', async (lab, text) => {
    expect(await printed(lab)).toBe(text);
  });
});

test.each([
  ['"%d|%5d|%-5d|%05d|%+d", -1, 42, 42, -42, 7', '-1|   42|42   |-0042|+7'],
  ['"%u %x %X %08x %#x %p %lx", -1, 255, 255, 0xbeef, 16, 16, 4G', '4294967295 ff FF 0000beef 0x10 0x10 100000000'],
  ['"%s|%4s|%-4s|%.2s|%c%c|100%%", [1], "a", "a", "abc", 65, "页"', '[1]|   a|a   |ab|A页|100%'],
])('printf(%s)', async (args, text) => {
  expect(await printed(`printf(${args})`)).toBe(text);
});

describe('expectations and tests', () => {
  test('a failed expectation shows both sides, and the run goes on', async () => {
    const run = await runLab('let a = 0x105afc\nexpect a == 0x105b00\nexpect a < 0\nexpect !a\nprint("on")');
    expect(run).toMatchObject({ ok: false, output: 'on\n' });
    expect(run.problems).toMatchObject([
      { kind: 'expect', site: { line: 2, column: 1 }, actual: '0x105afc', expected: '0x105b00' },
      { message: 'a < 0 is false: the left side is 0x105afc, the right side is 0' },
      { message: '!a is false' },
    ]);
  });

  test('expect error fails when its error does not come, also when the block is left by a jump', async () => {
    const run = await runLab(
      'while (true) { expect error "overflow" { break } }\nfunction f() { expect error "overflow" { return } }\nf()',
    );
    expect(run.problems.map(({ site }) => site.line)).toEqual([1, 2]);
  });

  test('each test runs after a fresh run of the whole top level', async () => {
    const run = await runLab(`
      let xs = [random(1000)]
      test "a" { push(xs, 1); print(xs[0]); expect len(xs) == 3 }
      test "b" { print(xs[0]); expect len(xs) == 3 }
      push(xs, 2)`);
    expect(run.tests).toEqual([
      { name: 'a', ok: true },
      { name: 'b', ok: false },
    ]);
    expect(new Set(run.output.trim().split('\n')).size).toBe(1);
  });
});

test.each([
  ['let a = 0\nprint(4 / a)', /^2:7: division by zero/],
  ['let xs = [1]\nxs[1] = 2', /^2:1: index 1 is out of range/],
  ['let p = 5\nprint(p[0])', /^2:7: .*read32/],
  ['let a = 4G * 4G', /^1:9: .*2\^53/],
  ['function f(x) { return x + [] }\nf(1)', /^1:24: \+ works on integers, not on a list/],
  ['function f(x) { x() }\nf(1)', /^1:17: x cannot be called/],
  ['function f(x) { x(1) }\nf(function () { })', /^1:17: .*too many arguments/],
  ['function f(n) { return random(n) }\nf("a")', /^1:24: .*must be an integer/],
  ['f()\nlet x = 1\nfunction f() { return x }', /^3:23: x is used before its let/],
  ['function f(x) { if (x) { } }\nf("a")', /^1:21: a condition must be/],
  ['let f = "%d %d"; printf(f, 1)', /^1:18: printf has no value for %d/],
  ['let f = "%f"; printf(f, 1)', /^1:15: .*not %f/],
  ['function f() { f() }\nf()', /^1:16: calls may nest at most 10000 deep/],
])('the mistake in %j has its place', async (lab, message) => {
  expect(await mistakeIn(lab)).toMatch(message);
});

test('the timeout names the line of an endless loop', async () => {
  await expect(runLab('let a = 0\nwhile (true) { }', { timeoutSeconds: 0.05 })).rejects.toMatchObject({
    place: { line: 2 },
  });
});

test('lastError outlasts reads and writes, but not the next kernel call', async () => {
  const lab =
    'let p = malloc(8); malloc(1G); write8(p, read8(p)); let kept = lastError(); free(p); expect [kept, lastError()] == ["out-of-memory", ""]';
  expect((await runLab(lab)).errors).toEqual([]);
});

test('probing written RAM by the smallest grain finds the bad byte, and leaves the contents', async () => {
  const lab =
    'boot(badMemory: 0x6000800); let p = malloc(100M); memset(p, 1, 64M); expect [memTest(1M, 2).size, read8(p)] == [0x5f00800, 1]';
  expect((await runLab(lab)).errors).toEqual([]);
});
