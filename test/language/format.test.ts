import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse } from '../../src/language/analyse';
import { applyEdits } from '../../src/language/diagnostic';
import { formatEdits } from '../../src/language/format';
import { damagedLabs, labs, scrapHeaps, shape } from './generators';
import { rounds } from '../support/rounds';

const format = (text) => applyEdits(text, formatEdits(text, '  '));

const TIDY = `// A comment
let a = [1, -2][0] - -f(x: !b, y: c ? 1 : 2).base   // aligned
let sum = a +
  b
for (;;) ++a
if (a &&
  b) {
  /* kept
        as is */
  a++
} else if (b) {}

if (a)
  if (b)
    a--
  else
    b--
else
  print(a)
addNewCmd("x", function () {
  return (a)
}, "y")
let holes = [
  [0, 1],
  // last
]
function f(p)
{
  expect error "overflow" { f(p) }
}
`;

test('a tidy lab stays as it is, and comes back from losing its indentation', () => {
  expect(format(TIDY)).toBe(TIDY);
  expect(format(TIDY.replace(/^ +(?!.*as is)/gm, ''))).toBe(TIDY);
});

test.each([
  ['\n\nlet  a=f( 1,2 ) ;;  \n\n\n\nif(a){\n\na ++\n\n}', 'let a = f(1, 2);;\n\nif (a) {\n  a++\n}\n'],
  ['{\r\na// b  \r\n}', '{\r\n  a // b\r\n}\r\n'],
  ['print（“你好，世界”，４Ｋ，‘a’）；\u3000／／ 注释，', 'print("你好，世界", 4K, \'a\'); // 注释，\n'],
  ['print(“say "hi"”)', 'print(“say "hi"”)\n'],
  ['{\nprint( 1 +* 2 )\nprint( 1 )\n}', '{\n  print( 1 +* 2 )\n  print(1)\n}\n'],
  [' \n', ''],
])('%j becomes %j', (text, formatted) => {
  expect(format(text)).toBe(formatted);
});

test('formatting keeps the tree and the comments, and a second time changes nothing', () => {
  const essence = (text) => {
    const { lab, comments, syntaxErrors } = analyse(text);
    return [syntaxErrors.length > 0 || shape(lab.statements), comments.map(({ image }) => image.trim())];
  };
  fc.assert(
    fc.property(fc.oneof(labs, damagedLabs, scrapHeaps), (text) => {
      const once = format(text);
      expect(essence(once)).toEqual(essence(text));
      expect(format(once)).toBe(once);
    }),
    { numRuns: rounds(2000) },
  );
});
