import fc from 'fast-check';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/cli';
import { connect } from '../support/debugger';
import { LOOP, POOL } from './labs';

const COMMANDS =
  `initialize launch configurationDone restart threads continue next stepIn stepIn stepOut stepBack stepBack
  reverseContinue pause stackTrace scopes variables setVariable setExpression evaluate evaluate completions exceptionInfo source
  setBreakpoints setFunctionBreakpoints setExceptionBreakpoints setDataBreakpoints dataBreakpointInfo breakpointLocations
  readMemory writeMemory memoryLab/snapshot memoryLab/history memoryLab/travel memoryLab/lastWrite memoryLab/timeline
  memoryLab/setWatches memoryLab/setHex memoryLab/siteSource unheardOf`.split(/\s+/);

const number = fc.oneof({ weight: 6, arbitrary: fc.nat(12) }, fc.constantFrom(-1, 0.5, 2 ** 53, 0x105af8, null, 'x'));
const text = fc.constantFrom(
  'a',
  'dp',
  'total',
  'free(a)',
  'malloc(8)',
  'write32(dp + 4, 3)',
  'testdP2',
  '1 +',
  '',
  '0x105af4',
  'alloc',
  7,
  null,
);

function requestsFor(program) {
  const breakpoint = fc.record(
    { line: number, name: text, dataId: text, condition: text, hitCondition: text },
    { requiredKeys: ['line', 'name'] },
  );
  const fields = {
    program: fc.constant(program),
    source: fc.constant({ path: program }),
    breakpoints: fc.array(breakpoint, { maxLength: 2 }),
    filters: fc.subarray(['alloc', 'free', 'memory-error', 'x']),
    context: fc.constantFrom('repl', 'watch', 'hover'),
    space: fc.constantFrom('virtual', 'physical'),
    asAddress: fc.boolean(),
    data: fc.constant('qqqqqg=='),
    watches: fc.constantFrom([], [{}], [{ kind: 'write' }], [{ kind: 'free', allocator: 'x' }]),
    ...Object.fromEntries(['expression', 'name', 'value', 'text', 'memoryReference'].map((name) => [name, text])),
    ...Object.fromEntries(
      'frameId variablesReference sourceReference line column offset count first call samples address length'
        .split(' ')
        .map((name) => [name, number]),
    ),
  };
  const args = fc.oneof({ weight: 9, arbitrary: fc.record(fields) }, fc.constantFrom({}, undefined, null));
  return fc.record({ command: fc.constantFrom(...COMMANDS), args, waits: fc.boolean() });
}

test.each([1, 2, 3])('requests out of order, stale or malformed are all answered (round %i)', async (round) => {
  const program = join(folderWith({ 'a.memlab': POOL + LOOP }), 'a.memlab');
  const client = await connect();
  const answers = [];
  for (const { command, args, waits } of fc.sample(requestsFor(program), { seed: round, numRuns: 700 })) {
    const own = ['launch', 'restart'].includes(command) ? { program, stopOnEntry: true, views: true } : args;
    answers.push(client.send(command, own).catch(() => undefined));
    if (waits) await answers.at(-1);
  }
  await Promise.all(answers);
  expect(client.output).not.toContain('internal error');
  expect(client.events('stopped').length).toBeGreaterThan(20);
  await client.ask('disconnect');
  expect(await client.exited).toBe(0);
});
