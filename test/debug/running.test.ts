import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { launched, stoppedAt } from '../support/debugger';
import { LOOP, POOL } from './labs';

describe('stepping', () => {
  test('over, in and out of functions', async () => {
    const lab = await launched(LOOP, { stopOnEntry: true });
    expect(await lab.begin()).toMatchObject({ reason: 'entry', line: 5 });
    const lines = [];
    for (const step of ['next', 'next', 'next', 'next', 'stepIn', 'next', 'stepOut', 'next'])
      lines.push((await lab.go(step)).line);
    expect(lines).toEqual([6, 7, 6, 7, 2, 3, 7, 6]);
  });

  test('Step Out shows what was returned', async () => {
    const lab = await stoppedAt(2, LOOP);
    expect(lab.frames.map(({ name, line }) => [name, line])).toEqual([
      ['twice', 2],
      ['lab.memlab', 7],
    ]);
    await lab.go('stepOut');
    expect(await lab.values('Locals')).toEqual({ '(returned)': '0', total: '0', i: '0' });
  });

  test('the session stays open at the end for a user who was stepping', async () => {
    const lab = await stoppedAt(9, LOOP);
    expect(await lab.go('next')).toMatchObject({ reason: 'step', description: 'at the end: no memory errors' });
    expect(await lab.value('total')).toBe('90');
    expect(await lab.go('stepBack')).toMatchObject({ line: 9 });
    await lab.go('next');
    expect(await lab.go('continue')).toEqual({ reason: 'terminated', exitCode: 0 });
  });

  test('it goes from the set-up into the test, and on to the next test', async () => {
    const lab = await launched('let a = 1\ntest "one" {\n  print(a)\n}\ntest "two" {\n  expect a == 2\n}', {
      stopOnEntry: true,
    });
    const stops = [await lab.begin(), await lab.go('next'), await lab.go('next'), await lab.go('next')];
    expect(stops.map(({ frame, line }) => `${frame}:${line}`)).toEqual([
      'set-up of "one":1',
      'test "one":3',
      'set-up of "two":1',
      'test "two":6',
    ]);
    await lab.go('next');
    expect(lab.events('memoryLab/test')).toMatchObject([
      { name: 'one', problems: [] },
      { name: 'two', problems: [{ actual: '1', expected: '2', site: { line: 6 } }] },
    ]);
  });

  test('a trace steps line by line, and into its calls', async () => {
    const trace = await launched('2 3\na 0 16\n\na 1 32\nf 0\n', { file: 'small.rep' });
    expect(await trace.breakAt(3)).toMatchObject([{ verified: true, line: 4 }]);
    expect(await trace.begin()).toMatchObject({ reason: 'breakpoint', line: 4 });
    expect(await trace.go('next')).toMatchObject({ line: 5 });
    await trace.go('stepIn');
    expect(trace.frames).toHaveLength(2);
    await trace.go('stepBack');
    expect(await trace.go('stepBack')).toMatchObject({ line: 4 });
    expect(trace.state.snapshot.allocators.at(-1).blocks).toHaveLength(1);
  });
});

describe('line breakpoints', () => {
  test('move to the next statement, or say why they cannot', async () => {
    const lab = await launched(POOL);
    const answers = await lab.breakAt(4, 99, { line: 2, condition: 'a +' }, { line: 3, hitCondition: 'often' });
    expect(answers).toMatchObject([
      { verified: true, line: 5 },
      { verified: false, message: expect.stringMatching(/Nothing runs/) },
      { verified: false, message: expect.any(String) },
      { verified: false, message: expect.stringMatching(/hit count/) },
    ]);
    expect(await lab.begin()).toMatchObject({ reason: 'breakpoint', line: 5, hitBreakpointIds: [answers[0].id] });
  });

  test.each([
    [{ condition: 'i % 4 == 3' }, [3, 7]],
    [{ hitCondition: '3' }, [2]],
    [{ hitCondition: '>= 9' }, [8, 9]],
    [{ hitCondition: '% 4' }, [3, 7]],
    [{ condition: 'twice(i) > 9', hitCondition: '2' }, [6]],
  ])('%j stops at %j, forwards and backwards', async (options, counters) => {
    const lab = await launched(LOOP);
    await lab.breakAt({ line: 7, ...options }, 9);
    const seen = [];
    for (let stop = await lab.begin(); stop.line === 7; stop = await lab.go('continue'))
      seen.push(Number(await lab.value('i')));
    expect(seen).toEqual(counters);
    while ((await lab.go('reverseContinue')).line === 7) expect(Number(await lab.value('i'))).toBe(seen.pop());
    expect(seen).toEqual([]);
  });

  test('a hit count that is set late counts from the start when going back', async () => {
    const lab = await stoppedAt(9, LOOP);
    await lab.breakAt({ line: 7, hitCondition: '3' });
    await lab.go('reverseContinue');
    expect(await lab.value('i')).toBe('2');
  });

  test('a log message prints once and does not stop', async () => {
    const lab = await launched(LOOP);
    await lab.breakAt({ line: 7, condition: 'i > 7', logMessage: 'i={i} {nothing} {hex(total)}' }, 9);
    await lab.begin();
    await lab.go('reverseContinue');
    await lab.go('continue');
    expect(lab.output).toMatch(/^i=8 \{nothing is not known here.*\} 0x38\ni=9 .* 0x48\n$/);
  });

  test('a condition that fails stops, and says why', async () => {
    const lab = await launched(POOL);
    await lab.breakAt({ line: 3, condition: 'malloc(8) > 0' });
    expect(await lab.begin()).toMatchObject({ line: 3 });
    expect(lab.output).toMatch(/the condition malloc\(8\) > 0 failed: this would change/);
  });

  test('a column picks one of the statements of a line', async () => {
    const lab = await launched('let n = 0\nn = 1; n = 2; n = 3');
    const { breakpoints } = await lab.ask('breakpointLocations', { source: { path: lab.program }, line: 2 });
    expect(breakpoints.map(({ column }) => column)).toEqual([1, 8, 15]);
    await lab.breakAt({ line: 2, column: 16 });
    await lab.begin();
    expect(await lab.value('n')).toBe('2');
  });
});

describe('breakpoints on calls', () => {
  test('the group alloc stops before each allocation, and not for what boot allocates', async () => {
    const lab = await launched(POOL);
    await lab.breakOn('alloc');
    const seen = [];
    for (let stop = await lab.begin(); stop.reason === 'function breakpoint'; stop = await lab.go('continue')) {
      seen.push([stop.line, (await lab.values('Arguments')).size]);
    }
    expect(seen).toEqual([
      [1, '256'],
      [2, '16'],
      [3, '32'],
    ]);
  });

  test('a condition sees the arguments, and passes over calls that lack one', async () => {
    const lab = await launched(
      `let size = 0\nlet h = eFPartitionInit(malloc(0x40), 8, 2)\neFPartitionAlloc(h)\nmalloc(0x41)\nprint(1)`,
    );
    await lab.tickBoxes({ filterId: 'alloc', condition: 'size > 0x40' });
    expect(await lab.begin()).toMatchObject({ reason: 'function breakpoint', line: 4 });
    expect(await lab.ask('exceptionInfo', { threadId: 1 })).toMatchObject({
      exceptionId: 'alloc',
      description: 'malloc(0x41)',
    });
  });

  test("a lab's function and any built-in can be named; a wrong name gets a suggestion", async () => {
    const lab = await launched(LOOP);
    const answers = await lab.breakOn({ name: 'twice', condition: 'n == 4' }, 'print', 'mallok');
    expect(answers.map(({ message }) => message)).toEqual([
      undefined,
      undefined,
      'There is no function mallok. Did you mean malloc?',
    ]);
    expect(await lab.begin()).toMatchObject({ frame: 'twice' });
    expect(await lab.values('Locals')).toEqual({ n: '4' });
    expect(await lab.go('continue')).toMatchObject({ line: 9 });
    expect(lab.output).toBe('');
  });

  test('errors, failed expectations and lack of memory stop; what expect error consumes does not', async () => {
    const lab = await launched(
      'let a = malloc(8)\nfree(a)\nexpect error "double-free" { free(a) }\nfree(a)\nexpect a == 1\nmalloc(1G)\nprint(1)',
    );
    await lab.tickBoxes('memory-error', 'expect', 'out-of-memory');
    const stops = [await lab.begin(), await lab.go('continue'), await lab.go('continue')];
    expect(stops.map(({ line, description }) => [line, description])).toEqual([
      [4, 'double-free'],
      [5, 'expect'],
      [6, 'out-of-memory'],
    ]);
    expect(stops[0].text).toMatch(/line 1.*line 2/);
    expect(await lab.go('continue')).toEqual({ reason: 'terminated', exitCode: 1 });
  });

  test('page faults and evictions stop', async () => {
    const lab = await launched(
      'boot(kernel: "paged", frames: 1)\nlet p = reservePages(USER, 2)\nread8(p)\nread8(p)\nread8(p + 4K)\nprint(1)',
    );
    await lab.tickBoxes('page-fault');
    expect(await lab.begin()).toMatchObject({ description: 'page-fault', line: 3 });
    await lab.tickBoxes('evict');
    expect(await lab.go('continue')).toMatchObject({ description: 'evict', line: 5 });
  });
});

describe('the session', () => {
  test('a mistake in the lab stops, can be stepped back from, and then ends with 2', async () => {
    const lab = await launched('let n = 0\nprint(1 / n)');
    expect(await lab.begin()).toMatchObject({ reason: 'exception', line: 2, text: 'division by zero' });
    await lab.go('stepBack');
    await lab.go('continue');
    expect(await lab.go('continue')).toEqual({ reason: 'terminated', exitCode: 2 });
    expect(lab.output).toBe('lab.memlab:2:7: error: division by zero\n');
  });

  test('a lab that cannot be read fails the launch with its place', async () => {
    await expect(launched('let a = 1\nprint(b)')).rejects.toThrow(/lab\.memlab:2:7: /);
  });

  test('an endless lab can be paused, and stepped back in', async () => {
    const lab = await launched('let n = 0\nwhile (true) {\n  n++\n  if (n == 1000) { print("going") }\n}');
    await lab.ask('configurationDone');
    await lab.waitForEvent('output');
    expect(await lab.go('pause')).toMatchObject({ reason: 'pause' });
    await lab.breakAt(3);
    await lab.go('reverseContinue');
    const n = Number(await lab.value('n'));
    await lab.go('reverseContinue');
    expect(Number(await lab.value('n'))).toBe(n - 1);
  });

  test('a print-heavy lab sends a bounded amount', async () => {
    const lab = await launched('for (let i = 0; i < 300000; i++) { print(i) }');
    await lab.begin();
    expect(lab.output.split('\n').length).toBeLessThan(21_000);
    expect(lab.output).toMatch(/Output is hidden/);
  });

  test('the timeout ends an endless lab', async () => {
    const lab = await launched('while (true) { }', { noDebug: true, timeout: 0.1 });
    expect(await lab.begin()).toEqual({ reason: 'terminated', exitCode: 2 });
    expect(lab.output).toMatch(/^lab\.memlab:1:1: error: still running/);
  });

  test('restart reads the file again and keeps the breakpoints', async () => {
    const lab = await launched('let a = 1\nprint(a)\nprint(0)');
    await lab.breakAt(2);
    await lab.begin();
    writeFileSync(lab.program, 'let a = 2\n\nprint(a)');
    await lab.ask('restart');
    expect(await lab.halt()).toMatchObject({ reason: 'breakpoint', line: 3 });
    expect(await lab.value('a')).toBe('2');
    expect(lab.events('terminated')).toEqual([]);
  });

  test('explain prints each decision once, however it is stepped through', async () => {
    const straight = await launched(POOL, { explain: true });
    await straight.begin();
    const stepped = await stoppedAt(8, POOL, { explain: true });
    for (const step of ['stepIn', 'stepIn', 'stepBack', 'stepOut', 'reverseContinue', 'continue'])
      await stepped.go(step);
    expect(straight.output).toMatch(/^dPartitionFree\(0x105af0, 0x105b10\)\n {2}\S/m);
    expect(stepped.output).toBe(straight.output);
  });
});

describe('the prompt', () => {
  test('takes shell commands and statements, and survives a mistake', async () => {
    const prompt = await launched(undefined);
    await prompt.begin();
    expect(await prompt.value('let p = malloc(8)', 'repl')).toBe('p = 0x105af0');
    expect(await prompt.value('p', 'repl')).toBe('0x105af0');
    await expect(prompt.value('free(p); 1 / 0', 'repl')).rejects.toThrow(/division by zero/);
    await expect(prompt.value('testdp2', 'repl')).rejects.toThrow(/did you mean testdP2/);
    expect(await prompt.value('testdP2', 'repl')).toBe('');
    expect(prompt.output).toContain('EMB(start=0x105af8, size=0x14, nextStart=0x105b64)');
    expect(prompt.state.calls).toBeGreaterThan(10);
    expect(prompt.halts).toEqual([]);
  });

  test('breakpoints stop a shell command, whose source can be stepped through', async () => {
    const prompt = await launched(undefined);
    await prompt.breakOn('dPartitionFree');
    await prompt.begin();
    await prompt.value('testdP2', 'repl');
    const { line } = await prompt.halt();
    const { content } = await prompt.ask('source', { sourceReference: prompt.frames[0].source.sourceReference });
    expect(content.split('\n')[line - 1]).toContain('dPartitionFree(');
    await prompt.breakOn();
    expect(await prompt.go('continue')).toMatchObject({ description: 'at the prompt' });
    expect(await prompt.value('malloc(8)', 'repl')).toBe('0x105af0');
  });

  test('an endless entry becomes a run that can be paused', async () => {
    const prompt = await launched(undefined);
    await prompt.begin();
    await prompt.value('let n = 0; while (true) { n++ }', 'repl');
    expect(prompt.events('continued')).toHaveLength(1);
    expect(await prompt.go('pause')).toMatchObject({ reason: 'pause' });
    expect(Number(await prompt.value('n'))).toBeGreaterThan(0);
  });
});

test("a condition sees a trace's variables, whose counts stay decimal", async () => {
  const trace = await launched('a 0 16\na 1 5000\nf 1\n', { file: 'small.rep' });
  await trace.tickBoxes({ filterId: 'free', condition: 'ops == 2 && id == 1' });
  expect(await trace.begin()).toMatchObject({ line: 3 });
  expect(await trace.values('Locals')).toMatchObject({ size: '5000', address: expect.stringMatching(/^0x/) });
});

test('a function breakpoint takes a function that a variable holds', async () => {
  const lab = await launched('let f = function (a) { return a }\nf(1)');
  await lab.breakOn('f');
  expect(await lab.begin()).toMatchObject({ frame: 'f' });
});

test('a pause that is sent together with its continue is not lost', async () => {
  const lab = await stoppedAt(1, 'let i = 0\nwhile (true) { i++ }');
  lab.child.stdin.cork();
  const answers = [lab.ask('continue'), lab.ask('pause')];
  lab.child.stdin.uncork();
  await Promise.all(answers);
  expect(await lab.halt()).toMatchObject({ reason: 'pause' });
});
