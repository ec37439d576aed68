import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { HitCount } from '../../src/debug/breakpoints/hit-count';
import { folderWith } from '../support/cli';
import { connect, launched } from '../support/debugger';

const TIMES = [10, 20, 30, 40, 50, 60];

describe('a hit count', () => {
  test.each([
    ['3', [30]],
    ['= 3', [30]],
    ['==3', [30]],
    [' > 3 ', [40, 50, 60]],
    ['>= 3', [30, 40, 50, 60]],
    ['< 3', [10, 20]],
    ['<= 3', [10, 20, 30]],
    ['% 3', [30, 60]],
    ['% 1', TIMES],
    ['0x2', [20]],
    ['<= 10', TIMES],
    ['0', []],
  ])('%j stops at %j, forwards and then backwards', (text, stops) => {
    const hits = new HitCount(text);
    expect(TIMES.filter((time) => hits.count(time))).toEqual(stops);
    expect(TIMES.toReversed().filter((time) => hits.count(time))).toEqual(stops.toReversed());
  });

  test.each(['% 0', '=> 3', '>', 'three', '3 4', '!= 3'])('%j is refused', (text) => {
    expect(() => new HitCount(text)).toThrow('a hit count must look like');
  });

  test('forgets the hits of a dropped future, and no others', () => {
    const hits = new HitCount('3');
    for (const time of TIMES) hits.count(time);
    hits.forgetAfter(10);
    expect([35, 45, 55].map((time) => hits.count(time))).toEqual([false, true, false]);
  });
});

const LOOP = 'for (let i = 0; i < 4; i++) {\n  malloc(8)\n}\nprint("end")';

test('a breakpoint that is asked for again keeps its id and its count; a changed one does not', async () => {
  const lab = await launched(LOOP);
  const even = { line: 2, hitCondition: '% 2' };
  const [first, last] = await lab.breakAt(even, 4);
  await lab.begin();
  const [changed, again] = await lab.breakAt({ line: 4, condition: 'true' }, even);
  expect([again.id, changed.id > last.id]).toEqual([first.id, true]);
  await lab.go('continue');
  expect(await lab.value('i')).toBe('3');
});

test('an unusable option leaves its breakpoint unverified, and a blank one is none', async () => {
  const lab = await launched(LOOP);
  const answers = await lab.breakAt(
    { line: 2, hitCondition: 'often' },
    { line: 2, condition: '1 +' },
    { line: 4, condition: ' ', hitCondition: ' ' },
  );
  expect(answers.map(({ verified, message }) => [verified, Boolean(message)])).toEqual([
    [false, true],
    [false, true],
    [true, false],
  ]);
  expect(await lab.begin()).toMatchObject({ line: 4 });
});

test('a log message shows strings bare and mistakes in braces, and prints again after a restart', async () => {
  const lab = await launched(LOOP);
  await lab.breakAt({ line: 2, hitCondition: '1', logMessage: '{"i"} is {i}, {1 / i}' }, 4);
  await lab.begin();
  await lab.go('restart');
  expect(lab.output.match(/^i is 0, \{.*zero\}$/gm)).toHaveLength(2);
});

test('lines may be given in the old form, and a function with its parentheses', async () => {
  const lab = await launched(LOOP);
  await lab.ask('setBreakpoints', { source: { path: lab.program }, lines: [4] });
  await lab.breakOn(' malloc (size)');
  expect(await lab.begin()).toMatchObject({ line: 2 });
  await lab.breakOn();
  expect(await lab.go('continue')).toMatchObject({ line: 4 });
});

test("one source's breakpoints do not replace another's, and only an asked column is answered", async () => {
  const lab = await launched('let a = 1; let b = 2\nprint(a + b)');
  const [inline, plain] = await lab.breakAt({ line: 1, column: 12 }, 2);
  expect([inline.column, plain.column]).toEqual([12, undefined]);
  await lab.ask('setBreakpoints', { source: { path: `${lab.program}.other` }, breakpoints: [] });
  expect(await lab.begin()).toMatchObject({ line: 1, hitBreakpointIds: [inline.id] });
});

test('a launch tells of the earlier breakpoints that it changes, and of no others', async () => {
  const lab = await connect({}, { ownProcess: false });
  lab.program = join(folderWith({ 'a.memlab': 'malloc(8)\nmalloc(8)' }), 'a.memlab');
  const [moved] = await lab.breakAt(1, { line: 2, hitCondition: 'often' });
  await lab.ask('setExceptionBreakpoints', { filters: ['alloc'] });
  await lab.ask('launch', { program: lab.program, text: '\nmalloc(8)' });
  expect(lab.events('breakpoint')).toEqual([
    { reason: 'changed', breakpoint: { id: moved.id, verified: true, line: 2 } },
  ]);
  await lab.breakAt();
  expect(await lab.begin()).toMatchObject({ line: 2 });
});
