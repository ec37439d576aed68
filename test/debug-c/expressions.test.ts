import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/input-error';
import { Trigger } from '../../src/debug/breakpoints/trigger';
import { FrameEvaluator, flawAt } from '../../src/debug/c/inspection/frame-evaluator';
import { SourceFrame } from '../../src/debug/c/inspection/source-frame';
import { abortedIn, SAMPLE } from './stopped';

let sample;
const stopped = () => (sample ??= abortedIn(SAMPLE));

test.for([
  ['((EMB *)cur)->size', '16'],
  ['((struct EMB*) cur)->next->size + 1', '33'],
  ['（（EMB *）cur）->size', '16'],
  ['(*link)->size', '32'],
  ['**link', '{size: 32, next: 0x0, userData: 0}'],
  ['*link == &second && link[0] == first.next', '1'],
  ['sizeof(EMB) + sizeof first.size + sizeof(int[3]) + sizeof(char (*)[9])', '28'],
  ['sizeof *none + sizeof(none->size / 0)', '12'],
  ['offsetof(EMB, next) + (size_t)&((EMB *)0)->next', '8'],
  ['grid[1][2] + *grid[1] + 2[*grid]', '13'],
  ['grid', '{{1, 2, 3}, {4, 5, 6}}'],
  ['&heap[5] - heap', '5'],
  ['(char *)(&first + 1) - (char *)&first', '8'],
  ['GET_SIZE(HDRP(bp))', '16'],
  ['GET(HDRP(NEXT_BLKP(bp)))', '9'],
  ['MAX(MAX(1, size), FIELD(si))', '24'],
  ['HDRP', '#define HDRP(bp) ((char *)(bp) - WSIZE)'],
  ['EMB', 'EMB { unsigned long size; struct EMB * next; unsigned long userData; }, 8 bytes'],
  ['none == NULL', '1'],
  ['none && none->size', '0'],
  ['none ? none->size : 3', '3'],
  ['flags', '{used: 1, delta: -3, wide: 0x123456789a}'],
  ['flags.used - 2 < 0', '1'],
  ['state', 'USED'],
  ['(enum state)-1', 'BROKEN'],
  ['state == USED', '1'],
  ['letter', "65 'A'"],
  ["'\\n' + '\\x41' + name[5]", '84'],
  ['word', '"堆"'],
  ['"a\\101"[1]', "65 'A'"],
  ['ratio', '0.1'],
  ['ratio * 1.0', '0.10000000149011612'],
  ['third', '-0.375'],
  ['big', '0xffffffffffffffff'],
  ['-1 < 1u', '0'],
  ['-7 / 2 + -7 % 2 + 010', '4'],
  ['(uint8_t)260', '4'],
  ['count', '2'],
  ['size', '24'],
  ['calls', '3'],
  ['never', '(unset)'],
  ['later', '(unset)'],
  ['blank', '(unset)'],
  ['half', '{size: 1, next: (unset), userData: (unset)}'],
  ['len([size, count]) + 1K', '1026'],
])('%s is %s', async ([expression, expected]) => {
  expect(await (await stopped()).value(expression)).toBe(expected);
});

test.for([
  ['cur->size', 'cur is of type unsigned long, which has no members; cast it, as in ((struct … *)cur)->size'],
  ['*bp', 'bp is of type void *, so what it points at is not known; cast it'],
  ['first.sise', 'EMB has no member sise; did you mean size?'],
  ['first.colour', 'EMB has no member colour; it has size, next, userData'],
  ['(EBM *)cur', 'there is no type EBM; did you mean EMB?'],
  ['(EMB)cur', 'nothing can be cast to EMB; cast to EMB *'],
  ['lnik', 'lnik is not known here; did you mean link?'],
  ['GONE', 'GONE is not known here'],
  ['TOO_LATE', 'TOO_LATE is not known here'],
  ['MAX(1)', 'the macro MAX takes 2 arguments, not 1'],
  ['none->size', 'none->size cannot be read: the pointer is NULL'],
  ['*(int *)0xfffffff0', 'there is no memory at 0xfffffff0'],
  ['never + 1', 'never is unset'],
  ['secret + 1', 'the size of struct hidden is not known'],
  ['size / (count - 2)', 'division by zero'],
  ['1 << 32', 'C does not define a shift of int by 32 bits'],
  ['ratio % 2', '% does not work on a floating-point number'],
  ['&flags.used', 'flags.used has no address'],
  ['first + 1', 'first is of type EMB, which is not a number or a pointer'],
  ['first.size = 1', 'to compare, write =='],
  ['first.size++', '++ would change the machine'],
  ['look(cur, 1)', 'look cannot be called here'],
  ['malloc(8)', 'would change the machine'],
  ['(size + 1', 'the closing ) is missing'],
  ['size +', 'the expression is not complete'],
  ['size count', 'count cannot follow size'],
  ['('.repeat(5000), 'too long or too deeply nested'],
  [`${'MAX(1, '.repeat(40)}1${')'.repeat(40)}`, 'too long or too deeply nested'],
])('%#: a mistake is named', async ([expression, message]) => {
  const refused = await (await stopped()).value(expression).catch((error) => error);
  expect(refused).toBeInstanceOf(InputError);
  expect(refused.message).toContain(message);
});

test('a condition and a log message are answered at once', async () => {
  const { file, machine } = await stopped();
  const evaluator = new FrameEvaluator(SourceFrame.innermost(file, machine.position));
  const lines = [];
  const stops = (options) => new Trigger(options).stops(1, evaluator, (line) => lines.push(line));
  expect(stops({ condition: '(*link)->size > size' })).toBe(true);
  expect(stops({ condition: 'ratio > 1' })).toBe(false);
  expect(stops({ logMessage: '{first.size} of {state}, {none->size + 1}' })).toBe(false);
  expect(lines).toEqual(['16 of USED, {none->size cannot be read: the pointer is NULL}']);
  expect(() => stops({ condition: 'never' })).toThrow('the condition never failed: never is unset');
  const flaw = (condition) => flawAt(file, [machine.frames()[0].site.address], new Trigger({ condition }));
  expect(['((EMB *)cur)->size', 'len(holes(cur)) > 1K', 'cur->'].map(flaw)).toEqual([
    undefined,
    undefined,
    'the expression is not complete',
  ]);
});

test('any text gets a value or a message, and changes nothing', async () => {
  const { value, machine, inspection } = await stopped();
  const marks = '( ) ( ) [ ] * * & -> . + - / % << >> < == && || ! ~ ? : , = # " \\ sizeof offsetof';
  const words = 'EMB struct int long unsigned void double first next size link grid flags wide bp none never look self';
  const others =
    'name third big MAX GET FIELD NULL USED 0 1 -1 1e308 0xffffffffffffffff \'a\' "s" constructor __proto__';
  const token = fc.constantFrom(...`${marks} ${words} ${others}`.split(' '));
  const text = fc.oneof(
    fc.array(token, { maxLength: 7 }).map((list) => list.join(' ')),
    wellFormed(token),
    fc.string({ unit: 'binary' }),
  );
  const before = machine.read(0, machine.staticEnd);
  const property = fc.asyncProperty(text, async (expression) => {
    const answer = await value(expression).catch((error) => error);
    expect(typeof answer === 'string' || answer instanceof InputError, answer.stack).toBe(true);
    expect(await inspection.completions({ text: expression, column: expression.length + 1 })).toBeInstanceOf(Array);
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 300) });
  expect(machine.read(0, machine.staticEnd).equals(before)).toBe(true);
});

/** Right in its grammar, so that it comes as far as the types. */
function wellFormed(token) {
  const leaf = token.filter(
    (each) => /^[\w'"]./.test(each) && !/^(EMB|struct|int|long|unsigned|void|double)$/.test(each),
  );
  const shapes = '*A;&A;-A;~A;A[B];A+B;A-B;A/B;A<<B;A<B;A?B:A;A->next;sizeof A;(int)A;(EMB*)A;(void)A;(float)A'.split(
    ';',
  );
  return fc.letrec((tie) => ({
    any: fc.oneof({ maxDepth: 3 }, leaf, tie('made')),
    made: fc
      .tuple(fc.constantFrom(...shapes), tie('any'), tie('any'))
      .map(([shape, a, b]) => `(${shape.replace(/\b[AB]\b/g, (name) => (name === 'A' ? a : b))})`),
  })).made;
}

describe.for([32, 64])('with pointers of %i bits', (bits) => {
  const TYPES = [
    'char',
    'unsigned char',
    'short',
    'unsigned short',
    'int',
    'unsigned',
    'long',
    'unsigned long',
    'long long',
    'unsigned long long',
    '_Bool',
  ];
  const VARIABLES = `${TYPES.map((type, index) => `${type} v${index} = (${type})0x${'9bf3c5a7e1d4f286'.slice(index % 3)}ull;`).join(' ')}
    struct { int a : 3; unsigned b : 7; unsigned c : 32; } bits = { -2, 99, 0xfffffff0 };
    enum { LOW, HIGH } level = HIGH; float f = 1.1f; double d = -2.7;`;
  const LITERALS = [
    '0',
    '7',
    '1u',
    '3l',
    '5ul',
    '2ll',
    '0x7fffffff',
    '0x80000000',
    '2147483648',
    '0xffffffffff',
    '017',
    "'z'",
  ];
  const pick = (list) => fc.constantFrom(...list);
  const { whole, real } = fc.letrec((tie) => ({
    integer: fc.oneof(
      { maxDepth: 3 },
      pick([...TYPES.map((_, index) => `v${index}`), ...LITERALS, 'bits.a', 'bits.b', 'bits.c', 'level', 'HIGH']),
      tie('whole'),
    ),
    whole: fc.oneof(
      // Without brackets, so that precedence is tested too.
      fc
        .tuple(tie('integer'), pick('+ - * & | ^ < >= == != && ||'.split(' ')), tie('integer'))
        .map((parts) => parts.join(' ')),
      fc
        .tuple(tie('integer'), pick(['/ 7', '% 5u', '/ -3ll', '>> 3', '<< 9', '>> 1ull']))
        .map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(pick(['-', '~', '!', '+', ...TYPES.map((type) => `(${type})`)]), tie('integer'))
        .map((parts) => parts.join(' ')),
      fc.tuple(tie('integer'), tie('integer'), tie('integer')).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    ),
    real: fc
      .tuple(
        pick(['f', 'd', '2.5f', '1e-3', '(int)d']),
        pick('+ - * <'.split(' ')),
        pick(['v0', 'v3', 'v4', 'v5', 'f', 'd / 3', 'f / 3']),
      )
      .map((parts) => parts.join(' ')),
  }));

  test('seeded expressions have the value, size and sign that the compiler gives them', async () => {
    const expressions = [...fc.sample(whole, 250), ...fc.sample(real, 40)];
    const results = expressions.map((text, index) => `__auto_type r${index} = ${text};`).join('\n');
    const { file, machine } = await abortedIn(
      `#pragma clang diagnostic ignored "-Wparentheses"\nvoid abort(void);\n${VARIABLES}\nvoid start(void) {\n${results}\nabort();\n}`,
      bits,
    );
    const described = (text) =>
      SourceFrame.innermost(file, machine.position).read((values) => {
        const { type, scalar } = values.evaluation.operand(values.expression(text));
        return `${scalar} in ${type.size} bytes, ${type.isSigned ?? type.kind}`;
      });
    expect(expressions.map((text) => `${text}: ${described(text)}`)).toEqual(
      expressions.map((text, index) => `${text}: ${described(`r${index}`)}`),
    );
    expect(described('sizeof(long)')).toBe(`${bits / 8} in ${bits / 8} bytes, false`);
  });
});
