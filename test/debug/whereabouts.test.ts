import { describe, expect, test } from 'vitest';
import { stopSentences } from '../../src/model/session-state';
import { connect, launched, stoppedAt } from '../support/debugger';
import { POOL } from './labs';

const told = (lab) => stopSentences(lab.state).join(' ');

describe('stopAtEnd', () => {
  test('keeps the run open to travel in, gives its verdict once, and ends on Continue', async () => {
    const lab = await launched(`${POOL}expect a < b\nexpect b > 0`, { stopAtEnd: true });
    expect(await lab.begin()).toMatchObject({ description: 'at the end: 2 expectations passed, no memory errors' });
    expect(await lab.go('stepBack')).toMatchObject({ line: 11 });
    expect(await lab.go('memoryLab/travel', { call: 3 })).toMatchObject({ line: 2 });
    expect(told(lab)).toBe('dPartitionAlloc(dp, 0x10) returned 0x105afc.');
    await lab.go('continue');
    expect(told(lab)).toBe('Finished: 2 expectations passed, no memory errors.');
    expect(await lab.go('continue')).toEqual({ reason: 'terminated', exitCode: 0 });
    expect(lab.output).toBe('freeing\ndone\nFinished: 2 expectations passed, no memory errors.\n');
  });

  test.each([
    ['lab.memlab', 'expect 1 == 2\nexpect true\nfree(8)', '1 of 2 expectations failed, 1 memory error'],
    ['lab.memlab', 'expect error "invalid-free" { free(8) }', '1 expectation passed, no unexpected memory errors'],
    ['lab.memlab', '// nothing', 'no memory errors'],
    ['pages.refs', '1 2 3', 'no memory errors'],
  ])('judges %s with %j', async (file, text, verdict) => {
    const lab = await launched(text, { file, stopAtEnd: true });
    expect((await lab.begin()).description).toBe(`at the end: ${verdict}`);
  });

  test.each([{}, { stopAtEnd: true, noDebug: true }])('is off with %j', async (options) => {
    expect(await (await launched(POOL, options)).begin()).toEqual({ reason: 'terminated', exitCode: 0 });
  });
});

test('a stop says whether it is before, inside or after its call', async () => {
  const lab = await launched(POOL);
  await lab.tickBoxes({ filterId: 'free', condition: 'address == b' });
  expect(await lab.begin()).toMatchObject({ reason: 'function breakpoint', line: 8 });
  expect(told(lab)).toBe('Next call: dPartitionFree(dp, 0x105b10).');
  await lab.go('stepIn');
  expect(lab.state.where).toMatchObject({ kind: 'inside', call: 'dPartitionFree(dp, 0x105b10)' });
  expect(told(lab)).toBe('the header at 0x105b0c says that the block has 0x24 bytes.');
  expect((await lab.values('Locals')).size).toBe('0x24');
  await lab.go('stepOut');
  expect(lab.state.where).toMatchObject({ kind: 'after', brief: 'returned 1' });
  await lab.go('next');
  expect(told(lab)).toBe('');
});

test('a page fault stops as a breakpoint, and says what happened', async () => {
  const lab = await launched('boot(kernel: "paged", frames: 2)\nread8(reservePages(USER, 1))');
  await lab.tickBoxes('page-fault');
  expect(await lab.begin()).toMatchObject({ reason: 'breakpoint', line: 2 });
  expect(told(lab)).toMatch(/^page fault on a read.*\. read8\(0x8048000\) returned 0\.$/);
});

test('travelling from an error tells the client that it has left it', async () => {
  const lab = await launched('let p = malloc(8)\nwrite32(p, 1)\nfree(p + 4)');
  await lab.tickBoxes('memory-error');
  await lab.begin();
  await lab.go('memoryLab/lastWrite', { address: 0x105af0, length: 4, space: 'virtual' });
  expect(lab.events('continued')).toHaveLength(1);
  expect(told(lab)).toMatch(/^0x105af0 was written\. write32\(0x105af0, 0x1\) returned/);
});

test('a client with its own list of filters is offered no other, and is told of a bad condition', async () => {
  const ownFilters = [{ filterId: 'free' }, { filterId: 'alloc', condition: 'size >' }];
  const lab = await launched(POOL, { abilities: { ownFilters } });
  expect(lab.capabilities.exceptionBreakpointFilters).toEqual([]);
  expect(await lab.begin()).toMatchObject({ line: 7 });
  expect(lab.output).toMatch(/^The check box alloc will not stop this run: \S/);
});

test.each([
  ['MemS', POOL],
  ['pool', 'boot(kernel: "paged")\nprint("free")\nprint("done")'],
])("only the kernel's boot lines are routine output: %s", async (boot, text) => {
  const lab = await launched(text);
  await lab.begin();
  expect(lab.events('output').map(({ output, routine }) => [output.slice(0, 4), routine])).toEqual([
    [boot, true],
    ['free', undefined],
    ['done', undefined],
  ]);
});

test('a let at the console shows its value, also when a breakpoint has stopped it', async () => {
  expect(await (await stoppedAt(3, POOL)).value('let a = 1; let q = [a]', 'repl')).toBe('a = 1, q = [1]');
  const prompt = await launched(undefined);
  await prompt.breakOn('alloc');
  await prompt.begin();
  expect(await prompt.value('let p = malloc(32)', 'repl')).toBe('');
  await prompt.halt();
  await prompt.go('continue');
  expect(prompt.output).toBe('p = 0x105af0\n');
});

test('a launch that fails on a mistake gives its place', async () => {
  const client = await connect();
  await expect(client.ask('launch', { program: 'untitled:a.memlab', text: '\nlet x = y' })).rejects.toThrow();
  expect(client.log.find(({ success }) => success === false).body.place).toEqual({ line: 2, column: 9 });
});

test('an outline is Chinese for a Chinese client, with its lines in place', async () => {
  const lab = await stoppedAt(2, POOL, { lang: 'zh-cn' });
  await lab.go('stepIn');
  const { content } = await lab.ask('source', { sourceReference: lab.frames[0].source.sourceReference });
  expect(content.split('\n')[3]).toBe('  for (沿 nextStart 的每个空闲区 hole) {');
});
