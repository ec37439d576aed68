import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith } from '../support/cli';
import { connect } from '../support/debugger';
import { built, lineOf, planted } from './support';

const LAB = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x20)
dPartitionFree(dp, a)
dPartitionFree(dp, b)
`;

/** `at` gives the line of the C that has a text. */
async function session(files = planted(), options = {}) {
  await built(files);
  const folder = folderWith({ ...files, 'lab.memlab': LAB });
  const source = join(folder, 'dPartition.c');
  const client = await connect({}, { ownProcess: false });
  client.program = join(folder, 'lab.memlab');
  await client.ask('launch', {
    program: client.program,
    source,
    views: true,
    ...(options.call?.(null, source) ?? options),
  });
  const at = (text) => lineOf(files['dPartition.c'], text);
  const breakInC = async (...breakpoints) =>
    (await client.ask('setBreakpoints', { source: { path: source }, breakpoints })).breakpoints;
  return { client, at, breakInC, folder };
}

test("Step Into enters the C, with the lab's frame at the bottom, typed locals and C expressions", async () => {
  const { client, at } = await session();
  await client.breakAt(3);
  await client.begin();
  expect(await client.go('stepIn')).toMatchObject({
    frame: 'dPartitionAlloc',
    line: at('return dPartitionAllocFirstFit'),
  });
  await client.go('stepIn');
  expect(client.frames.map(({ name }) => name)).toEqual(['dPartitionAllocFirstFit', 'dPartitionAlloc', 'lab.memlab']);
  expect(await client.values('Locals')).toMatchObject({ partition: expect.stringContaining('unset') });
  for (const text of ['size == 0 ||', 'unsigned long needed', '*link = &partition', 'while (*link', 'block = *link'])
    expect((await client.go('next')).line).toBe(at(text));
  expect(await client.variable('Locals', 'partition', 'size')).toMatchObject({ value: '256', type: 'unsigned long' });
  const asked = ['((EMB *)*link)->size', 'sizeof(EMB)', 'link[-1] - needed', 'HEADER + size'];
  expect(await Promise.all(asked.map((text) => client.value(text)))).toEqual(['228', '8', '220', '36']);
  expect(await client.value('hex(a)', 'watch', { frameId: client.frames[2].id })).toBe('"0x105afc"');
  expect(await client.ask('memoryLab/mark', { expression: '*link' })).toEqual({ found: true });
  expect(client.state.snapshot.focus).toMatchObject({ kind: 'node', address: 0x105b0c });
  expect(await client.go('stepOut')).toMatchObject({ frame: 'lab.memlab', line: 3 });
});

test('breakpoints in C take conditions, and are met backwards across calls', async () => {
  const { client, at, breakInC } = await session();
  const line = at('*link = rest;');
  expect(await breakInC({ line, condition: 'emb_size_typo ==' })).toMatchObject([{ verified: false }]);
  await breakInC({ line, condition: '((EMB *)rest)->size < 200' });
  expect(await client.begin()).toMatchObject({ reason: 'breakpoint', line });
  expect([await client.value('size'), client.frames.at(-1).line]).toEqual(['32', 3]);
  await breakInC({ line });
  expect(await client.go('reverseContinue')).toMatchObject({ reason: 'breakpoint', line });
  expect([await client.value('size'), client.frames.at(-1).line]).toEqual(['16', 2]);
  const hole = () => client.state.snapshot.allocators.at(-1).holes[0].start;
  expect(hole()).toBe(0x105af8);
  await client.go('next');
  expect(hole()).toBe(0x105b0c);
  await client.go('stepBack');
  expect(await client.go('stepBack')).toMatchObject({
    frame: 'dPartitionAllocFirstFit',
    line: at('emb(block)->size = needed'),
  });
  await breakInC();
  await client.breakOn('mergeWithNext');
  expect(await client.go('continue')).toMatchObject({
    reason: 'function breakpoint',
    line: at('unsigned long next ='),
  });
});

test('a data breakpoint and Who Wrote This land on the line that wrote, after the write', async () => {
  const { client, at, breakInC } = await session();
  await breakInC({ line: at('while (*link') });
  await client.begin();
  await breakInC();
  const watch = async (name) => {
    const { dataId } = await client.ask('dataBreakpointInfo', { name, frameId: client.frames[0].id });
    await client.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
  };
  await watch('partition->firstFreeStart');
  expect(await client.go('continue')).toMatchObject({ reason: 'data breakpoint', line: at('*link = rest;') });
  expect(await client.value('*link')).toBe('0x105b0c');
  // Once its function has returned, a local's bytes are another's.
  await watch('needed');
  await client.breakAt(5);
  expect(await client.go('continue')).toMatchObject({ reason: 'breakpoint', line: 5 });
  expect(await client.ask('memoryLab/lastWrite', { address: 0x105afc, length: 4, space: 'virtual' })).toEqual({
    found: true,
  });
  expect(await client.halt()).toMatchObject({
    frame: 'dPartitionFreeFirstFit',
    line: at('emb(block)->nextStart = after'),
  });
});

test('a bad write stops on its line, once, and the lines before it can be stepped back to', async () => {
  const { client, at } = await session(planted('rest = block + needed;', 'rest = block + needed * 100;'));
  const stop = await client.begin();
  expect(stop).toMatchObject({
    reason: 'exception',
    line: at('emb(rest)->size = left'),
    text: expect.stringContaining('past the end of its memory'),
  });
  expect((await client.go('stepBack')).line).toBe(at('needed * 100'));
  expect([await client.value('needed'), (await client.values('Locals')).rest]).toEqual([
    '20',
    expect.stringContaining('unset'),
  ]);
  expect((await client.go('continue')).reason).toBe('exception');
  expect(await client.go('continue')).toMatchObject({ reason: 'step', frame: 'lab.memlab' });
  expect(await client.go('continue')).toEqual({ reason: 'terminated', exitCode: 1 });
});

test('a C file runs by itself, with a workload that is written once and then left alone', async () => {
  const { client, folder } = await session(planted(), (source) => ({ program: source, source: undefined }));
  expect(await client.begin()).toEqual({ reason: 'terminated', exitCode: 0 });
  expect(readFileSync(join(folder, 'dPartition.workload.memlab'), 'utf8')).toMatch(
    /^\/\/ @source dPartition\.c\n[^]*dPartitionFree/,
  );
  const edited = await session({ ...planted(), 'dPartition.workload.memlab': 'print(endOf)' }, (source) => ({
    program: source,
  })).catch((error) => error);
  expect(edited.message).toMatch(/dPartition\.workload\.memlab:1:7/);
});

test('any walk back and forth in C ends in the state of a straight run', async () => {
  const { client } = await session(planted(), { stopOnEntry: true });
  const state = async () => {
    const places = client.frames.map(({ name, line }) => `${name}:${line}`);
    const { data } = await client.ask('readMemory', { memoryReference: '0x105af0', count: 0x100 });
    const { snapshot, call, where } = client.state;
    return JSON.stringify([places, call, where?.kind, await client.values('Locals'), data, snapshot.allocators]);
  };
  const straight = [];
  for (await client.begin(); client.state.where?.kind !== 'end'; await client.go('stepIn'))
    straight.push(await state());
  straight.push(await state());
  expect(straight.length).toBeGreaterThan(80);

  const move = fc.constantFrom('stepIn', 'stepIn', 'next', 'stepOut', 'stepBack', 'stepBack', 'stepBack');
  const walk = fc.asyncProperty(fc.nat(5), fc.array(move, { minLength: 15, maxLength: 30 }), async (call, moves) => {
    await client.go('memoryLab/travel', { call });
    for (const each of moves) {
      if (client.state.where?.kind !== 'end' || each === 'stepBack') await client.go(each);
      if (client.frames.length > 1) expect(straight).toContain(await state());
    }
    while (client.state.where?.kind !== 'end') await client.go('next');
    expect(await state()).toBe(straight.at(-1));
  });
  await fc.assert(walk, { numRuns: 8 });
});
