import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/base/limits';
import { analyse, checkedLab } from '../../src/language/analyse';
import { LabParser } from '../../src/language/parser/parse';
import { runLab } from '../support/lab';
import { damagedLabs, labs, scrapHeaps, shape } from './generators';
import { rounds } from '../support/rounds';

const tree = (text) => {
  const { lab, syntaxErrors } = analyse(text);
  expect(syntaxErrors).toEqual([]);
  return shape(lab.statements);
};
const problems = (text, options) =>
  analyse(text, options).diagnostics.map(({ span, message }) => `${span.line}:${span.column} ${message}`);

test("the grammar passes Chevrotain's validation", () => {
  expect(() => new LabParser(true)).not.toThrow();
});

test.each([
  ['a + b * c - d', '(a + (b * c)) - d'],
  ['a || b && c | d ^ e & f == g < h << i + j', 'a || (b && (c | (d ^ (e & (f == (g < (h << (i + j))))))))'],
  ['a / b / c', '(a / b) / c'],
  ['-a[0] * !b.c', '(-(a[0])) * (!(b.c))'],
  ['a = b += c ? d : e ? f : g', 'a = (b += (c ? d : (e ? f : g)))'],
  ['a+++b', '(a++) + b'],
  ['a +\n b', 'a + b'],
  ['a =\n\n// why\n b', 'a = b'],
  ['a\n(b)\n[c]', 'a; (b); [c]'],
  ['a++\n++b', 'a++; ++b'],
  ['f(a\n+ b,\n[c\n,d,],\n)', 'f(a + b, [c, d])'],
  ['f(function () {\n a\n b\n})', 'f(function () { a; b })'],
  ['a /* one\n two */ b', 'a; b'],
  ['function f()\n{\n return\n 1\n}', 'function f() { return; 1 }'],
  ['if (a)\n b\n\nelse\n if (c) d;\nelse e', 'if (a) b; else if (c) d; else e'],
  ['for (\nlet i = 0;\ni < 3;\ni++\n)\n f()', 'for (let i = 0; i < 3; i++) f()'],
  ['f(c ? a : b, x: c ? a : b)', 'f((c ? (a) : b), x: (c ? a : b))'],
  ["f(0X2a, 0b101010, 0o52, 42u, 0x2AUL, '*', 4_2)", 'f(42, 42, 42, 42, 42, 42, 42)'],
  ['f(4k, 4K, 4KB, 4KiB, 0x4kb, 128M, 4G, 007)', 'f(4096, 4096, 4096, 4096, 4096, 134217728, 4294967296, 7)'],
  ['"\\x41\\u0041\\101\\\'"', '"AAA\'"'],
  ['cafe\u0301', 'caf\u00e9'],
])('%j reads as %j', (text, plain) => {
  expect(tree(text)).toBe(tree(plain));
});

test('else belongs to the nearest if', () => {
  const [outer] = analyse('if (a) if (b) c else d').lab.statements;
  expect([outer.otherwise, outer.body.otherwise.kind]).toEqual([undefined, 'expression']);
});

test('spans take in the parentheses of their parts', () => {
  const text = 'expect (1 + 2) * (3) == -(4)';
  const { left, right } = analyse(text).lab.statements[0].condition;
  expect([left, left.left, right].map(({ span }) => text.slice(span.start, span.end))).toEqual([
    '(1 + 2) * (3)',
    '1 + 2',
    '-(4)',
  ]);
});

test.each([
  'let test = 1; let error = test; let of = [error]\nfor (let x of of) expect error == x',
  'let long = 1; let size_t = 2; let short = (long) - 1\nif (long) short = long * size_t\nprint((long * short))',
  'let malloc = 1; let NULL = 2; print(malloc, NULL)',
  'let constructor = 1; let __proto__ = constructor; print(__proto__)',
  'f(); function f() { return later }\nlet later = 1',
  'test "t" { print(later) }\nlet later = 1',
  'createTask(function: function () {})',
  'let f = function (a) {}\nf = function () {}\nf()',
  'let a = 1\nif ((a = 2)) print((a & 1) == 0, a & (1 == 0))',
  'let byte = 1; let n = 2\nprint([\n  byte * n,\n])',
  '#include <stdio.h>',
  '',
])('%j has no problem', (text) => {
  expect(problems(text)).toEqual([]);
});

test.each([
  ['let = 3', "1:5 a name is missing after 'let'"],
  ['let if = 3', "1:5 'if' is a keyword"],
  ['let a =\nlet b = a', "1:7 a value is missing after '='"],
  ['print(1,, 2)', "1:9 ',' does not belong here"],
  ['print(1) print(2)', "1:10 the statement is complete before 'print'"],
  ['print "a"', '1:7 a call needs its arguments in parentheses'],
  ['let a = 1\n  && 2', "2:3 a statement cannot begin with '&&'"],
  ['let a = 1\n  + 2', '2:3 this line is a separate statement'],
  ['else {}', "1:1 this 'else' has no 'if'"],
  ['if (1)', '1:6 a statement is missing'],
  ['print(1 ? 2)', "1:12 a ':' is missing"],
  ['function f() {\n  if (1) {\n    print(1)\n}', "2:10 this '{' is never closed"],
  ['print(1)\n}', "2:1 this '}' has no opening bracket"],
  ['print([1, 2)', "1:7 this '[' is never closed"],
  ['print("a)', '1:7 this string has no closing quote'],
  ['/* a\nb', '1:1 this comment is never closed'],
  ['print(1.5)', '1:7 1.5 is not written as an integer'],
  ['print(9007199254740992)', '1:7 9007199254740992 is too large'],
  ['print(10h)', '1:7 10h is not a number; in hexadecimal, write 0x10'],
  ['print(0b12)', '1:7 0b12 is not a number'],
  ['print(￥)', '1:7 the character ￥ (U+FFE5)'],
  ['let p = 0\n*p = 1', '2:1 a lab cannot dereference a pointer'],
  ['let p = 0\n*(char *)p = 1', '2:1 a lab cannot dereference a pointer'],
  ['let p = 0\nprint(p->size)', "2:8 a lab has no '->'"],
  ['print(2 ** 3)', "1:10 a value is missing after '*'"],
  ['print(8、2、1)', "1:8 '、' is read as a comma"],
  ['switch (1) {}', "1:1 a lab has no 'switch'"],
  ['test merging {}', '1:1 a test is written'],
  ['expect error {}', '1:8 name the kind of error'],
  ['1 = 2', '1:1 only a variable'],
  ['memTest(0, 2).size = 2', "1:1 a record's fields"],
  ['break', "1:1 'break' is allowed only inside a loop"],
  ['while (1) { function f() { continue } }', "1:28 'continue' is allowed only"],
  ['test "t" { return }', "1:12 'return' is allowed only"],
  ['if (1) { test "t" {} }', '1:10 a test is allowed only at the top level'],
  ['test "t" {}\ntest "t" {}', '2:1 the test at line 1 has the same name'],
  ['print(a)\nlet a = 1', "1:7 'a' is used before line 2"],
  ['{ let a = 1 }\nprint(a)', "2:7 'a' is not defined here; the one at line 1"],
  ['NULL = 1', "1:1 'NULL' is built in"],
  ['print(malloc)', "1:7 'malloc' is a built-in, so it can only be called"],
  ['malloc()', "1:1 the argument 'size' of malloc(size) is missing"],
  ['malloc(1, 2)', '1:11 there are too many arguments for malloc(size)'],
  ['malloc(1, size: 2)', "1:11 the argument 'size' is given twice"],
  ['memTest(start: 1, 2)', '1:19 an argument without a name cannot follow'],
  ['malloc("8")', "1:8 the argument 'size' of malloc must be an integer, not a string"],
  ['dPartitionInit(0, 64, align: 3)', "1:30 the argument 'align' of dPartitionInit must be one of 4, 8, not 3"],
  ['function f(a) {}\nf()', "2:1 the argument 'a' of f(a) is missing"],
  ['function f(a, a) {}', "1:15 'a' is already declared"],
  ['expect 1 < 2 < 3', '1:8 comparisons cannot be chained'],
])('%j: %s', (text, problem) => {
  expect(problems(text)).toEqual([expect.stringContaining(problem)]);
});

test('each broken line is reported once, and spoils no other', () => {
  const text =
    'let a = malloc(8 +)\nfunction f(x y) {\n  return x +\n}\nfor (let i = 0; i < ; i++) { f(a, i); break }\nif (a {\n} else {\n  print(b)\n}';
  expect(analyse(text).diagnostics.map(({ span }) => span.line)).toEqual([1, 2, 3, 5, 6, 8]);
});

test('at a prompt, known names are in scope and may be declared again', () => {
  expect(problems('let b = a; let b = 2; a = b; a == b', { outer: ['a'] })).toEqual([]);
  expect(problems('sise', { outer: ['size'] })).toEqual([expect.stringContaining("did you mean 'size'?")]);
});

test('checkedLab throws the first syntax error, with its place, and returns warnings', () => {
  expect(() => checkedLab('nothing()\n  let 1')).toThrow(expect.objectContaining({ place: { line: 2, column: 7 } }));
  expect(checkedLab('1 == 1').warnings).toHaveLength(1);
});

describe('limits', () => {
  const { nesting, expressionLength } = LIMITS;
  const wrap = (open, core, close) => (n) => open.repeat(n) + core + close.repeat(n);
  const value = (make) => (n) => `let a = [0]; function f(x) { return f }\nlet v = ${make(n)}`;

  test.each([
    ['parentheses', value(wrap('(', '1', ')')), nesting],
    ['lists', value(wrap('[', '1', ']')), nesting],
    ['arguments', value(wrap('f(', '1', ')')), nesting],
    ['blocks', wrap('{', 'print()', '}'), nesting],
    ['ifs', wrap('if (1) {', 'print()', '}'), nesting],
    ['bodies without braces', wrap('if (1) ', 'print()', ''), nesting],
    ['functions', value(wrap('function () { return ', '1', '}')), nesting / 2],
    ['conditionals', value(wrap('0 ? 0 : ', '1', '')), nesting],
    ['assignments', value(wrap('a = ', '1', '')), nesting],
    ['sums', value(wrap('1 + ', '1', '')), expressionLength],
    ['signs', value(wrap('!', '1', '')), expressionLength],
    ['calls', value(wrap('', 'f', '(1)')), expressionLength],
    ['parameters', (n) => `function f(${Array.from({ length: n }, (_, i) => `p${i}`)}) {}`, 255],
    ['else-ifs', wrap('if (0) {} else ', '{}', ''), expressionLength],
  ])('%s run at the limit, and are refused past it', async (_, make, limit) => {
    expect((await runLab(make(limit))).ok).toBe(true);
    for (const n of [limit + 1, 20_000])
      expect(problems(make(n))).toEqual([expect.stringContaining('which is the limit')]);
  });

  test('chains inside one another count together', () => {
    expect(problems(`print(${wrap('(', '1', `${'+1'.repeat(900)})`)(90)})`)).toEqual([
      expect.stringContaining('chained'),
    ]);
  });

  test('a long list is no chain', () => {
    expect(problems(`print([${'-1 + 2, '.repeat(20_000)}])`)).toEqual([]);
  });

  test('a file past the limit is refused', () => {
    expect(problems(' '.repeat(LIMITS.labFileBytes))).toEqual([]);
    expect(problems(' '.repeat(LIMITS.labFileBytes + 1))).toEqual([expect.stringContaining('larger than 4 MiB')]);
  });

  test('so is one that is too dense to fit in memory', () => {
    expect(problems('a\n'.repeat(750_001))).toEqual([
      expect.stringContaining('750001:1 this lab has more than 1500000'),
    ]);
  });

  test('a flood of mistakes is cut off', () => {
    expect(problems('let 1\n'.repeat(5000))).toHaveLength(100);
  });
});

describe('fuzzing', () => {
  test('every lab of the grammar is accepted', () => {
    fc.assert(
      fc.property(labs, (text) => void checkedLab(text)),
      { numRuns: 500 },
    );
  });

  test('any text gets problems with true places, in plain words', () => {
    fc.assert(
      fc.property(fc.oneof(damagedLabs, scrapHeaps), (text) => {
        for (const { span, message } of analyse(text).diagnostics) {
          const lines = text.slice(0, span.start).split(/\r\n|[\r\n\x85\u2028\u2029]/);
          expect([span.line, span.column]).toEqual([lines.length, lines.at(-1).length + 1]);
          expect(span.start <= span.end && span.end <= text.length).toBe(true);
          expect(message).not.toMatch(/undefined|token|line-end|terminator| ''[ .]|\{\d\}/);
        }
      }),
      { numRuns: rounds(3000) },
    );
  });
});
