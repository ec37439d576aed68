import { spawn } from 'node:child_process';
import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith, ROOT } from '../support/cli';
import { connect, launched } from '../support/debugger';
import { AS_METHODS, diskImageOf, isRunning, qemusOf, sourceOf, WITH_CATCH_ALL } from './live-support';
import { buildKernel, copyKernel, inFree, lineOf } from './variants';

const soon = (read) => expect.poll(read, { timeout: 60_000 });
const watched = (kernel, options) => launched(undefined, { kernel, ...options });
const type = (client, line) => client.ask('evaluate', { expression: line, context: 'repl' });
const stack = ({ frames }) => frames.map(({ name }) => name);
const heapOf = ({ state }) => state.snapshot.allocators[0];

async function atPrompt(client) {
  await client.ask('configurationDone');
  await soon(() => client.output).toContain('> ');
  return client;
}

test('the console is the serial port, and the alloc box stops once a request, with arguments and caller', async () => {
  const elf = buildKernel();
  const client = await atPrompt(await watched(elf));
  await type(client, 'malloc 24');
  await soon(() => client.output).toMatch(/malloc 24\n0x\w+\n> $/);
  await expect(client.ask('stackTrace', { threadId: 1 })).rejects.toThrow('the kernel is running');

  await client.tickBoxes({ filterId: 'alloc', condition: 'size > 16' }, 'free');
  await type(client, 'malloc 8\nmalloc 100');
  const caller = lineOf(elf, 'prompt.c', 'malloc(takeNumber');
  expect(await client.halt()).toMatchObject({
    reason: 'function breakpoint',
    text: `malloc(size: 100), called from prompt.c:${caller} (run)`,
  });
  expect(stack(client)).toEqual(['malloc', 'run', 'prompt', 'osStart', '_start']);
  expect(client.frames[1]).toMatchObject({ line: caller, source: { path: sourceOf(elf, 'prompt.c') } });
  expect(await client.values('Arguments')).toEqual({ size: '100' });
  expect(client.state).toMatchObject({ canTravel: false, snapshot: { kernel: 'real', notes: [] } });
  const { start, blocks, site } = heapOf(client);
  expect([site.name, ...blocks.map((block) => [block.address - start, block.size, block.site.line])]).toEqual([
    'pMemHandler',
    [12, 24, caller],
    [40, 8, caller],
  ]);

  const address = `0x${(start + 52).toString(16)}`;
  expect(await client.go('stepOut')).toMatchObject({ frame: 'run', line: caller, description: `returned ${address}` });
  expect(await client.values('Locals')).toEqual({ '(returned)': address });
  expect(await client.values('Locals', '(returned)')).toMatchObject({ allocator: 'pMemHandler', size: '100' });
  expect(await client.value('len(blocks(heap())) + read32(pMemHandler + 8)')).toBe('31');
  await expect(client.value('malloc(8)')).rejects.toThrow(/would change the machine/);
  const { data } = await client.ask('readMemory', { memoryReference: 'physical:0x100ffc', count: 4 });
  expect(Buffer.from(data, 'base64').readUInt32LE(0) & ~0x60).toBe(0x100007);

  expect(await client.value('((dPartition *)pMemHandler)->size > 100', 'repl')).toBe('1');
  await expect(type(client, 'holes2')).rejects.toThrow('to send it to the serial port, type > holes2');
  await type(client, `> free ${start + 40}`);
  expect(await client.go('continue')).toMatchObject({ frame: 'free' });
  await client.go('stepOut');
  expect(heapOf(client).holes.map((hole) => hole.start - start)).toEqual([36, 156]);
  const { calls } = await client.ask('memoryLab/history', { first: 1, count: 9 });
  expect(calls.map(({ text }) => text.replace(/\(.*/, ''))).toEqual([
    'dPartitionInit',
    ...Array(3).fill('dPartitionAlloc'),
    'dPartitionFree',
  ]);
});

test('line breakpoints, hit counts, logpoints and stepping by line, with C variables', async () => {
  const elf = buildKernel();
  const line = (text) => lineOf(elf, 'dPartition.c', text);
  const client = await watched(elf, { stopOnEntry: true });
  expect(await client.begin()).toMatchObject({ reason: 'entry', frame: 'osStart' });
  client.program = sourceOf(elf, 'dPartition.c');
  const bound = await client.breakAt(
    { line: line('This also keeps the rounding'), hitCondition: '2' },
    { line: line('return block + HEADER'), logMessage: 'cut {needed}, header {read32(block)}' },
    9999,
  );
  expect(bound).toMatchObject([
    { verified: true, line: line('if (size == 0') },
    { verified: true },
    { verified: false },
  ]);
  await type(client, 'malloc 8\nmalloc 30');
  expect(await client.go('continue')).toMatchObject({ reason: 'breakpoint', hitBreakpointIds: [bound[0].id] });
  expect(client.output).toContain('cut 12, header 12\n');
  expect(stack(client).slice(0, 3)).toEqual(['dPartitionAllocFirstFit', 'dPartitionAlloc', 'malloc']);
  expect(await client.go('next')).toMatchObject({ reason: 'step', line: line('unsigned long needed') });
  await client.go('next');
  expect(await client.values('Locals')).toMatchObject({ needed: '36' });
  const hole = `0x${heapOf(client).holes[0].start.toString(16)}`;
  expect(await client.values('Locals', 'partition')).toMatchObject({ firstFreeStart: hole });
  expect(await client.value('partition->firstFreeStart', 'hover')).toBe(hole);
  expect(await client.go('next')).toMatchObject({ line: line('while (*link != END') });
  expect(await client.go('stepIn')).toMatchObject({ frame: 'emb' });
  expect(await client.values('Arguments')).toEqual({ address: hole });
  expect(await client.go('stepOut')).toMatchObject({ frame: 'dPartitionAllocFirstFit' });
  expect(await client.go('next')).toMatchObject({ line: line('unsigned long block = *link') });

  await client.breakAt();
  await client.ask('continue', { threadId: 1 });
  await soon(() => client.output).toMatch(/malloc 30\n0x\w+\n> $/);
  expect(await client.go('pause')).toMatchObject({ reason: 'pause' });
  expect(stack(client)).toContain('readLine');
});

test('a moved source is found and an edited one named; what is not built is withdrawn, or unverified', async () => {
  const elf = copyKernel(buildKernel([], `-fdebug-prefix-map=${ROOT}=/elsewhere`), folderWith());
  utimesSync(elf, 0, 0);
  const client = await watched(elf, { stopOnEntry: true });
  client.program = sourceOf(elf, 'heap.c');
  expect(await client.breakAt(1)).toMatchObject([{ verified: true }]);
  expect(client.output).toContain('heap.c has changed since the kernel was built');
  await client.breakAt();
  expect(client.events('capabilities')[0].capabilities).toMatchObject({
    supportsStepBack: false,
    supportsSetVariable: false,
    supportsDataBreakpoints: false,
  });
  client.program = join(folderWith({ 'other.c': 'int x;' }), 'other.c');
  const refused = [
    ...(await client.breakAt(1)),
    ...(await client.breakOn('dPartitionAloc')),
    ...(await client.tickBoxes('evict')),
  ];
  expect(refused.map(({ verified, message }) => verified || message)).toEqual([
    expect.stringContaining('not part of the code'),
    expect.stringContaining('Did you mean dPartitionAlloc?'),
    expect.stringContaining('is for labs'),
  ]);
  await client.begin();
  await expect(client.ask('stepBack', { threadId: 1 })).rejects.toThrow('cannot do stepBack');
});

test("a disk image: the MemoryManager's methods, its pools, the real CR3 and the screen", async () => {
  const elf = buildKernel(AS_METHODS.edits, AS_METHODS.cflags);
  const client = await launched(undefined, { image: diskImageOf(elf), symbols: elf });
  await client.breakOn('alloc', { name: 'MemoryManager::releasePages', condition: 'n == 10 && count == 10' });
  expect(await client.begin()).toMatchObject({ reason: 'function breakpoint' });
  expect(stack(client).slice(0, 2)).toEqual(['MemoryManager::allocatePages', 'first_thread']);
  expect(await client.values('Arguments')).toMatchObject({ type: '1', count: '100' });
  expect(await client.go('continue')).toMatchObject({ frame: 'MemoryManager::releasePages' });
  const { pools, pageTables } = client.state.snapshot;
  expect(pools.map(({ id, runs }) => [id, runs[0].used && runs[0].count])).toEqual([
    ['kernel', 100],
    ['user', false],
    ['kernelVirtual', 100],
  ]);
  expect(pools[2].blocks).toMatchObject([
    { address: 0xc0100000, site: { line: lineOf(elf, 'osStart.c', 'KERNEL, 100') } },
  ]);
  expect(pageTables.directory.find(({ index }) => index === 768).table.slice(355, 357)).toEqual([0x263007, 0]);
  await client.ask('continue', { threadId: 1 });
  await soon(() => client.output).toBe('done\n');
  await client.go('pause');
  expect(client.state.snapshot.pools[2].blocks).toMatchObject([{ address: 0xc010a000 }]);
});

test('a kernel that calls too often is left to run, and its blocks are read from the bytes', async () => {
  const busy = `malloc(40); unsigned long arena = malloc(64); dPartitionInit(arena, 64);
    for (int i = 0; i < 1000; i++) free(malloc(8));
    eFPartitionAlloc(eFPartitionInit(malloc(80), 20, 3)); free(arena);`;
  const client = await atPrompt(await watched(buildKernel([['osStart.c', '    pagingInit();', busy]])));
  await client.go('pause');
  expect(heapOf(client).blocks.map(({ size }) => size)).toEqual([40, 80]);
  expect(client.state.snapshot.allocators.slice(1)).toMatchObject([
    { kind: 'eFPartition', parent: heapOf(client).id, blocks: [{ size: 20 }], holes: [{ size: 20 }, { size: 20 }] },
  ]);
  expect(client.state.snapshot.notes).toEqual([expect.stringContaining('more than 300 calls')]);
});

test.for([
  [
    'a triple fault',
    [],
    '*(volatile int *)0x40000000 = 1;',
    /^A triple fault at PLACE.* page fault was on address 0x40000000\.$/,
  ],
  [
    'a page fault',
    WITH_CATCH_ALL,
    '*(volatile int *)0x40000000 = 1;',
    /^A CPU fault at PLACE.* a page fault on address 0x40000000\.$/,
  ],
  [
    'a division by zero',
    WITH_CATCH_ALL,
    'block /= start - start / dp * start;',
    /^A CPU fault at PLACE.* division by zero\.$/,
  ],
])('%s is a stop on its line', async ([, edits, statement, message]) => {
  const elf = buildKernel([...edits, ...inFree(statement), ['osStart.c', '    prompt();', '    free(malloc(8));']]);
  const line = lineOf(elf, 'dPartition.c', statement);
  const client = await watched(elf);
  const text = expect.stringMatching(message.source.replace('PLACE', `dPartition.c:${line} `));
  expect(await client.begin()).toMatchObject({ reason: 'exception', line, text });
  expect(stack(client).slice(0, 3)).toEqual(['dPartitionFreeFirstFit', 'dPartitionFree', 'free']);
  expect(await client.ask('exceptionInfo', { threadId: 1 })).toMatchObject({ description: text });
  const [qemu] = qemusOf(client.child.pid);
  if (edits.length > 0) return;
  expect(await client.go('continue')).toEqual({ reason: 'terminated', exitCode: 1 });
  expect(isRunning(qemu)).toBe(false);
});

test('a kernel that never boots, and a QEMU that dies, end the session with their own messages', async () => {
  const stuck = await watched(buildKernel([['start.S', '    call osStart', '3:  jmp 3b']]));
  const ending = stuck.begin();

  const client = await atPrompt(await watched(buildKernel()));
  await client.go('pause');
  await client.ask('continue', { threadId: 1 });
  for (const pid of qemusOf(client.child.pid)) process.kill(pid, 'SIGKILL');
  expect(await client.halt()).toEqual({ reason: 'terminated', exitCode: 2 });
  expect(client.output).toContain('the gdb stub dropped the connection');

  expect(await ending).toEqual({ reason: 'terminated', exitCode: 2 });
  expect(stuck.output).toMatch(/does not boot: it has not reached osStart after 10 s, and is at start.S:\d+/);
  expect(qemusOf(stuck.child.pid)).toEqual([]);
});

test.for([
  ['a disconnect', (client) => client.ask('disconnect')],
  ['a restart', (client) => client.ask('restart')],
  ['an editor that goes away', (client) => client.child.stdin.end()],
  ['an adapter that is killed', (client) => client.child.kill('SIGKILL')],
])('QEMU is gone after %s', async ([, leave]) => {
  const client = await atPrompt(await watched(buildKernel()));
  const qemus = qemusOf(client.child.pid);
  expect(qemus).not.toEqual([]);
  await leave(client);
  await soon(() => qemus.filter(isRunning)).toEqual([]);
});

test('attaching finds the heap and its blocks, and leaves the guest running without breakpoints', async () => {
  const elf = buildKernel();
  const stub = join(folderWith(), 'gdb');
  const options = `-display none -net none -monitor none -serial stdio -gdb unix:${stub},server=on,wait=off`;
  const qemu = spawn('qemu-system-i386', ['-kernel', elf, ...options.split(' ')]);
  onTestFinished(() => void qemu.kill('SIGKILL'));
  let said = '';
  qemu.stdout.on('data', (bytes) => (said += bytes));
  const command = async (line) => {
    const answers = said.split('> ').length;
    qemu.stdin.write(`${line}\r`);
    await soon(() => said.split('> ').length).toBe(answers + 1);
  };
  await soon(() => existsSync(stub) && said).toContain('> ');
  await command('malloc 40');

  const client = await connect();
  await client.ask('attach', { stub, symbols: elf, views: true });
  await client.tickBoxes('alloc');
  await client.ask('configurationDone');
  const answered = command('malloc 16');
  expect(await client.halt()).toMatchObject({ frame: 'malloc' });
  expect(await client.value('size * 2', 'repl')).toBe('32');
  expect(heapOf(client)).toMatchObject({ site: { name: 'pMemHandler' }, blocks: [{ size: 40 }] });
  expect(client.state.snapshot.notes).toEqual([expect.stringContaining('before attaching')]);
  await client.ask('disconnect');
  await answered;
  await command('malloc 8');
});

test('a lab on a kernel is debugged like any other, and a difference from the emulator is a stop', async () => {
  const kernel = buildKernel([['dPartition.c', '        mergeWithNext(before);\n', '']]);
  const client = await launched('let a = malloc(8)\nlet b = malloc(8)\nfree(a); free(b)\nmalloc(16)\n', {
    kernel,
    againstEmulator: true,
  });
  expect(client.events('capabilities')[0].capabilities).toMatchObject({ supportsStepBack: false });
  await client.breakAt(2);
  await client.begin();
  expect(await client.go('next')).toMatchObject({ line: 3 });
  expect(heapOf(client).blocks.map(({ site }) => site.name)).toEqual(['a', 'b']);
  expect(await client.value('read32(b - 4)')).toBe('12');
  expect(await client.value('len(holes(heap()))', 'repl')).toBe('1');
  const [qemu] = qemusOf(client.child.pid);
  expect(await client.go('continue')).toMatchObject({
    reason: 'exception',
    line: 4,
    text: expect.stringContaining('start + 0x18 on the kernel, but start + 0xc'),
  });
  let halt;
  while ((halt = await client.go('continue')).reason !== 'terminated');
  expect([halt.exitCode, isRunning(qemu)]).toEqual([1, false]);
});

test('a launch that is cancelled while the kernel boots leaves no QEMU', async () => {
  const client = await connect();
  const program = join(folderWith({ 'a.memlab': 'malloc(8)' }), 'a.memlab');
  const kernel = buildKernel([['start.S', '    call osStart', '3:  jmp 3b']]);
  const launching = client.ask('launch', { program, kernel }).catch((error) => error.message);
  await soon(() => qemusOf(client.child.pid)).not.toEqual([]);
  const qemus = qemusOf(client.child.pid);
  await client.ask('disconnect');
  expect(await launching).toContain('the session has ended');
  expect(qemus.filter(isRunning)).toEqual([]);
});
