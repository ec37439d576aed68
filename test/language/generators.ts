import fc from 'fast-check';

const oneOf = (words) => fc.constantFrom(...words.split(' '));
const seq = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));
const many = (item, separator) => fc.array(item, { maxLength: 3 }).map((items) => items.join(separator));

const space = fc.constantFrom('', '', ' ', '  ', '\t', ' /* c */ ');
const mayBreak = fc.oneof(space, fc.constantFrom('\n', ' // c\n ', '\n\n\n'));
const name = oneOf('a b 块 test error of');

const grammar = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'expression' },
    fc.oneof(name, oneOf(`0 42 0x2A 4K true "s" "a,//b" 'c' “引”`)),
    seq(tie('expression'), ' ', oneOf('+ - * / % & | ^ << >> == != < <= && ||'), ' ', mayBreak, tie('expression')),
    seq(oneOf('- + ! ~'), ' ', tie('expression')),
    seq('(', mayBreak, tie('expression'), mayBreak, ')'),
    seq('[', mayBreak, many(seq(tie('expression'), mayBreak), ','), ']'),
    seq('print', space, '(', many(seq(mayBreak, tie('expression')), ','), ')'),
    seq('hex(value', space, ':', mayBreak, tie('expression'), ')'),
    seq(name, space, fc.oneof(seq('[', tie('expression'), ']'), oneOf('.base ++ --'))),
    seq('(', tie('expression'), '?', mayBreak, tie('expression'), ':', mayBreak, tie('expression'), ')'),
    seq('(function', space, '(p)', space, '{ return p })'),
  ),
  block: seq('{', mayBreak, many(tie('statement'), '\n'), mayBreak, '}'),
  body: seq(mayBreak, fc.oneof(tie('block'), seq(' ', tie('statement')))),
  statement: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'statement' },
    seq(space, name, space, oneOf('= += <<='), mayBreak, tie('expression'), fc.constantFrom('', ';', ' ;')),
    seq('expect ', tie('expression')),
    seq('{let x', space, '=', space, tie('expression'), '}'),
    seq('if', space, '(', tie('expression'), ')', tie('body')),
    seq('if(a)', tie('block'), mayBreak, 'else', tie('body')),
    seq('while (', tie('expression'), ')', tie('body')),
    seq('for(let i=0;', space, 'i<3;i++)', tie('body')),
    seq('for (let x of ', tie('expression'), ')', tie('body')),
    seq('{function f(p,q)', mayBreak, tie('block'), '}'),
    seq('expect error "overflow"', mayBreak, tie('block')),
  ),
}));

/** Labs without errors, untidily laid out. */
export const labs = seq(
  'let a;let b;let 块;let test;let error;let of\n',
  many(fc.oneof(grammar.statement, seq('test "t"', space, grammar.block)), '\n'),
);

const scraps = fc.oneof(
  oneOf(
    `( ) [ ] { } , ; : . ? = * & -> " ' “ ” /* // # \\ let if else for of function return expect error test int char* void sizeof (int) 0x 1.5 × 😀 malloc( fit:`,
  ),
  fc.constantFrom('\n', '\r', ' ', '', ' int a, ', 'void f(int a) {', 'int a[] = {'),
  fc.string({ unit: 'binary', maxLength: 2 }),
);

/** Those labs with pieces cut out and scraps put in. */
export const damagedLabs = fc
  .tuple(labs, fc.array(fc.tuple(fc.nat(), fc.nat(6), scraps), { minLength: 1, maxLength: 6 }))
  .map(([lab, changes]) =>
    changes.reduce((text, [at, cut, scrap]) => {
      const start = at % (text.length + 1);
      return (text.slice(0, start) + scrap + text.slice(start + cut)).toWellFormed();
    }, lab),
  );

export const scrapHeaps = fc.array(scraps, { maxLength: 40 }).map((all) => all.join(' '));

/** A tree without its places. */
export function shape(statements) {
  return JSON.stringify(statements, (key, value) => (key === 'span' ? undefined : value));
}
