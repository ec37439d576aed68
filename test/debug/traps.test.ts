/** The places where the protocol, its library and its clients trip an adapter. */
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { fileKey } from '../../src/debug/protocol/paths';
import { folderWith } from '../support/cli';
import { connect, launched, stoppedAt } from '../support/debugger';
import { LOOP, PAGED, POOL } from './labs';

const order = ({ log }) =>
  log.filter(({ type }) => type !== 'request').map(({ event, command }) => event ?? `(${command})`);

test('initialized follows the response, and nothing runs before configurationDone', async () => {
  const lab = await launched(POOL);
  await lab.ask('threads');
  expect(order(lab)).toEqual(['(initialize)', 'initialized', '(launch)', '(threads)']);
  expect(await lab.begin()).toEqual({ reason: 'terminated', exitCode: 0 });
});

test('breakpoints and configurationDone may come before the launch', async () => {
  const lab = await connect();
  lab.program = join(folderWith({ 'a.memlab': POOL }), 'a.memlab');
  expect(await lab.breakAt(4)).toMatchObject([{ verified: true, line: 5 }]);
  const [{ id }] = await lab.breakOn('nowhere');
  await lab.ask('configurationDone');
  await lab.ask('launch', { program: lab.program });
  expect(await lab.halt()).toMatchObject({ line: 5 });
  expect(lab.events('breakpoint')).toMatchObject([{ reason: 'changed', breakpoint: { id, verified: false } }]);
});

test('a request replaces its set and is answered in order; ids are unique across kinds', async () => {
  const lab = await launched(POOL);
  const replaced = await lab.breakAt(1);
  const lines = await lab.breakAt(8, 7);
  const [named] = await lab.breakOn('dPartitionFree');
  const [ticked] = await lab.tickBoxes('free');
  expect(lines.map(({ line }) => line)).toEqual([8, 7]);
  expect(new Set([...replaced, ...lines, named, ticked].map(({ id }) => id)).size).toBe(5);
  expect(await lab.begin()).toMatchObject({ hitBreakpointIds: [lines[1].id] });
  expect(await lab.go('continue')).toMatchObject({ hitBreakpointIds: [named.id, ticked.id] });
});

test('a step is answered before its stop, without continued; terminated comes once', async () => {
  const lab = await stoppedAt(2, POOL, { views: false, ownProcess: true });
  lab.log.length = 0;
  await lab.go('next');
  await lab.ask('disconnect');
  expect(await lab.exited).toBe(0);
  expect(order(lab)).toEqual(['(next)', 'stopped', '(stackTrace)', '(disconnect)', 'terminated']);
});

test('what is not built fails instead of reporting success', async () => {
  const lab = await stoppedAt(2, POOL);
  for (const command of ['goto', 'restartFrame', 'disassemble', 'modules', 'toString']) {
    await expect(lab.ask(command)).rejects.toThrow(`cannot do ${command}`);
  }
});

test('variable references expire on resume, and scope names stay', async () => {
  const lab = await stoppedAt(7, LOOP);
  const locals = await lab.scope('Locals');
  await lab.go('next');
  await expect(lab.children(locals)).rejects.toThrow(/earlier stop/);
  expect(await lab.values('Locals')).toEqual({ total: '0', i: '1' });
});

test('a client may count from 0 and give no path format; columns are UTF-16 units', async () => {
  const abilities = { linesStartAt1: false, columnsStartAt1: false, pathFormat: undefined };
  const lab = await launched('print(1)\nprint("😀"); print(2)', { abilities });
  expect(await lab.breakAt({ line: 1, column: 13 })).toMatchObject([{ line: 1, column: 13 }]);
  await lab.begin();
  expect(lab.frames[0]).toMatchObject({ line: 1, column: 13 });
});

test('an untitled source arrives as a URI with its text', async () => {
  const lab = await connect();
  lab.program = 'untitled:Untitled-1';
  await lab.ask('launch', { program: lab.program, text: POOL });
  await lab.breakAt(3);
  expect(await lab.begin()).toMatchObject({ line: 3 });
  expect(lab.frames[0].source).toEqual({ name: 'Untitled-1', path: 'untitled:Untitled-1' });
});

test('a path, its file and remote URIs and a link to it are one source', async () => {
  const folder = folderWith({ '实验 1/a b.memlab': POOL });
  const path = join(folder, '实验 1', 'a b.memlab');
  symlinkSync(join(folder, '实验 1'), join(folder, 'link'), 'junction');
  const lab = await connect({ pathFormat: 'uri' });
  await lab.ask('launch', { program: path });
  const uri = pathToFileURL(path);
  for (lab.program of [uri.href, `vscode-remote://wsl%2Bdebian${uri.pathname}`, join(folder, 'link', 'a b.memlab')]) {
    expect(await lab.breakAt(2)).toMatchObject([{ verified: true }]);
  }
  await lab.begin();
  expect(lab.frames[0].source.path).toBe(uri.href);
  expect(fileKey('C:\\Labs\\a.memlab')).toBe(fileKey('c:/Labs/a.memlab'));
});

test('the text is taken at launch; a breakpoint in a changed file waits for a restart', async () => {
  const lab = await stoppedAt(2, POOL);
  writeFileSync(lab.program, `print("new")\n${POOL}`);
  const changed = { source: { path: lab.program }, breakpoints: [{ line: 4 }], sourceModified: true };
  expect((await lab.ask('setBreakpoints', changed)).breakpoints).toMatchObject([
    { verified: false, message: expect.stringMatching(/Restart/) },
  ]);
  expect(await lab.go('next')).toMatchObject({ line: 3 });
  await lab.ask('restart');
  expect(await lab.halt()).toMatchObject({ reason: 'breakpoint', line: 4 });
});

test('with noDebug nothing stops', async () => {
  const lab = await launched(`${POOL}free(1)`, { noDebug: true, stopOnEntry: true });
  await lab.breakAt(2);
  await lab.tickBoxes('alloc', 'memory-error');
  expect(await lab.begin()).toEqual({ reason: 'terminated', exitCode: 1 });
});

test('readMemory takes a count of 0 and negative offsets, and counts the unreadable from the last good byte', async () => {
  const lab = await stoppedAt(4, PAGED);
  const read = (memoryReference, offset, count) => lab.ask('readMemory', { memoryReference, offset, count });
  expect(await read('0xc0100000', 0, 0)).toEqual({ address: '0xc0100000', data: '' });
  expect(await read('0xc0100004', -4, 1)).toEqual({ address: '0xc0100000', data: 'Bw==' });
  expect(await read('0xc04e7ffe', 0, 10)).toEqual({ address: '0xc04e7ffe', data: 'AAA=', unreadableBytes: 8 });
  expect(await read('0xbffffffc', 0, 100)).toMatchObject({ data: '', unreadableBytes: 4 });
  expect(await read('0x0', -8, 100)).toMatchObject({ data: '', unreadableBytes: 8 });
});

test('memory and invalidated go only to a client that declares them, and colour to none', async () => {
  const lab = await stoppedAt(6, POOL, { abilities: { supportsMemoryEvent: false, supportsInvalidatedEvent: false } });
  await lab.ask('readMemory', { memoryReference: '0x105afc', count: 4 });
  await lab.value('write32(a, 1); free(1)', 'repl');
  await lab.go('next');
  expect([...lab.events('memory'), ...lab.events('invalidated')]).toEqual([]);
  expect(lab.output).toMatch(/^console:1:16: error invalid-free/);
});

test('standard output carries the protocol and nothing else', async () => {
  const lab = await connect();
  let raw = '';
  lab.child.stdout.on('data', (data) => (raw += data));
  await lab.ask('launch', { program: 'untitled:1', text: 'print("页"); shell("testdP1"); free(1)', explain: true });
  await lab.begin();
  const bodies = raw.split(/Content-Length: \d+\r\n\r\n/).slice(1);
  expect(bodies.map((body) => JSON.parse(body).event)).toContain('terminated');
});

test('the adapter ends when its client goes away', async () => {
  const lab = await launched('while (true) { }', { ownProcess: true });
  await lab.ask('configurationDone');
  lab.child.stdin.end();
  expect(await lab.exited).toBe(0);
});

test("it speaks the client's language", async () => {
  const lab = await launched('let n = 0\nprint(1 / n)', { abilities: { locale: 'zh-cn' } });
  expect(await lab.begin()).toMatchObject({ text: '除以零' });
});
