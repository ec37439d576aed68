import { expect, test } from 'vitest';
import { launched } from '../support/debugger';
import { isRunning, qemusOf, sourceOf } from './live-support';
import { buildKernel, inFree, lineOf } from './variants';

const LAB = 'let a = malloc(8)\nlet b = malloc(40)\nfree(a)\nfree(b)\n';
const stack = ({ frames }) => frames.map(({ name }) => name);

async function breakInC(client, elf, ...breakpoints) {
  const source = { path: sourceOf(elf, 'dPartition.c') };
  return (await client.ask('setBreakpoints', { source, breakpoints })).breakpoints;
}

test("Step Into enters the kernel's C, and steps go through it and back to the lab", async () => {
  const kernel = buildKernel();
  const client = await launched(LAB, { kernel });
  await client.breakAt(2);
  await client.begin();
  expect(await client.go('stepIn')).toMatchObject({ reason: 'step', frame: 'malloc' });
  expect(await client.values('Arguments')).toEqual({ size: '40' });
  await client.go('stepIn');
  await client.go('stepIn');
  expect(stack(client)).toEqual(['dPartitionAllocFirstFit', 'dPartitionAlloc', 'malloc', 'lab.memlab']);
  expect(client.frames.at(-1).line).toBe(2);
  const { line } = client.frames[0];
  expect((await client.go('next')).line).toBeGreaterThan(line);
  expect(await client.value('((EMB *)((dPartition *)dp)->firstFreeStart)->size > size', 'repl')).toBe('1');
  expect(await client.value('read32(a - 4) + size', 'repl')).toBe('52');

  const inLab = { frameId: client.frames.at(-1).id };
  expect(await client.value('len(blocks(heap()))', 'repl', inLab)).toBe('1');
  await expect(client.value('malloc(8)', 'repl', inLab)).rejects.toThrow('Step Out first');

  expect(await client.go('stepOut')).toMatchObject({ frame: 'dPartitionAlloc' });
  const returned = (await client.values('Locals'))['(returned)'];
  await client.go('stepOut');
  expect(await client.go('stepOut')).toMatchObject({ frame: 'lab.memlab', line: 2 });
  expect(await client.go('next')).toMatchObject({ frame: 'lab.memlab', line: 3 });
  expect(await client.value('b')).toBe(returned);
  expect(await client.go('continue')).toEqual({ reason: 'terminated', exitCode: 0 });
});

test('breakpoints in C take conditions and log messages, in every test of a lab, and not at the console', async () => {
  const kernel = buildKernel();
  const line = (text) => lineOf(kernel, 'dPartition.c', text);
  const client = await launched(`test "one" {\n${LAB}}\ntest "two" {\n${LAB}}\n`, { kernel });
  const bound = await breakInC(
    client,
    kernel,
    { line: line('unsigned long block = *link'), condition: 'size > 16 && *link != 0' },
    { line: line('return block + HEADER'), logMessage: 'cut {((EMB *)block)->size}' },
    { line: line('unsigned long before = 0'), condition: 'start ->' },
  );
  expect(bound.map(({ verified, message }) => verified || message)).toEqual([
    true,
    true,
    'the expression is not complete',
  ]);
  expect(await client.begin()).toMatchObject({ reason: 'breakpoint', hitBreakpointIds: [bound[0].id] });
  expect([stack(client).at(-1), await client.value('size'), client.output]).toEqual(['test "one"', '40', 'cut 12\n']);

  await client.breakOn({ name: 'dPartitionFree', hitCondition: '2' });
  expect(await client.go('continue')).toMatchObject({ reason: 'function breakpoint', frame: 'dPartitionFree' });
  await client.go('stepOut');
  expect(await client.go('stepOut')).toMatchObject({ frame: 'test "one"' });
  expect(await client.value('malloc(100) != NULL', 'repl')).toBe('true');
  expect(await client.go('continue')).toMatchObject({ reason: 'breakpoint' });
  expect(stack(client).at(-1)).toBe('test "two"');

  const qemus = qemusOf(client.child.pid);
  await client.ask('disconnect');
  await expect.poll(() => qemus.filter(isRunning), { timeout: 60_000 }).toEqual([]);
});

test('a call can read what is typed for the serial port, and be paused in an endless loop', async () => {
  const wait = 'do __asm__ volatile("inb %%dx" : "=a"(key) : "d"(0x3fd)); while (!(key & 1));';
  const read = '__asm__ volatile("inb %%dx" : "=a"(key) : "d"(0x3f8));';
  // The boot has sent an Enter, for kernels that wait for a key.
  const kernel = buildKernel(
    inFree(`char key; do { ${wait} ${read} } while (key == '\\r');\n    while (key) {\n        dp++;\n    }`),
  );
  const client = await launched(LAB, { kernel });
  await client.breakOn('dPartitionFree');
  await client.begin();
  expect(await client.value('> k', 'repl')).toContain('sent');
  const line = lineOf(kernel, 'dPartition.c', 'dp++');
  await breakInC(client, kernel, { line, logMessage: 'got {key}' });
  await client.ask('continue', { threadId: 1 });
  await expect.poll(() => client.output, { timeout: 60_000 }).toContain("got 107 'k'");
  expect(await client.go('pause')).toMatchObject({ reason: 'pause', line });
});

test('a launch can stop in one call of the lab, at a line or at its start', async () => {
  const kernel = buildKernel();
  const place = {
    file: sourceOf(kernel, 'dPartition.c'),
    line: lineOf(kernel, 'dPartition.c', 'return block + HEADER'),
  };
  const atLine = await launched(LAB, { kernel, stopAt: { call: 2, ...place, message: 'too small' } });
  expect(await atLine.begin()).toMatchObject({ reason: 'exception', text: 'too small', line: place.line });
  expect([await atLine.value('size'), atLine.frames.at(-1).line]).toEqual(['40', 2]);

  const atStart = await launched(LAB, { kernel, stopAt: { call: 4 } });
  expect(await atStart.begin()).toMatchObject({ frame: 'free' });
  expect(atStart.frames.at(-1).line).toBe(4);
  expect(await atStart.go('continue')).toMatchObject({
    frame: 'lab.memlab',
    description: expect.stringContaining('at the end'),
  });
});
