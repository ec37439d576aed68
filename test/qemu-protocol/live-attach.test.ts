import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { frame, PacketReader } from '../../src/backends/qemu/gdb/packets';
import { words } from '../../src/backends/qemu/gdb/registers';
import { folderWith } from '../support/cli';
import { connect, launched } from '../support/debugger';
import { CODE, elfFixture } from './elf-fixture';

const NAMES = 'eax ecx edx ebx esp ebp esi edi eip eflags cs cr0 cr3 cr4'.split(' ');
const DESCRIPTION = `l<target>${NAMES.map((name) => `<reg name="${name}" bitsize="32"/>`).join('')}</target>`;
const STACK = 0x3000;

/** A machine that runs until it is interrupted or told to `stopAt`. Its directory, at 0x1000, has a table and a 4 MiB page. */
async function mockMachine(registers = {}) {
  const memory = Buffer.alloc(0x4000);
  words([0x2007, 0x400087]).copy(memory, 0x1000);
  words([0, 0x5003]).copy(memory, 0x2000);
  words([0, 0x8000, 0x40]).copy(memory, STACK);
  const machine = { asked: [], registers: { esp: STACK, cr0: 0x80000011, cr3: 0x1000, ...registers } };
  const answer = (packet) => {
    if (packet.startsWith('qXfer')) return DESCRIPTION;
    if (packet === 'g') return words(NAMES.map((name) => machine.registers[name] ?? 0)).toString('hex');
    const [address, length] = packet
      .slice(1)
      .split(',')
      .map((text) => parseInt(text, 16));
    if (packet[0] === 'm') return address < memory.length ? memory.toString('hex', address, address + length) : 'E14';
    return packet === 'c' ? undefined : packet === 's' ? 'T05' : 'OK';
  };
  const server = createServer({ noDelay: true }, (socket) => {
    const reader = new PacketReader();
    const send = (reply) => reply && socket.write(`+${frame(reply)}`, 'latin1');
    machine.drop = () => socket.destroy();
    machine.stopAt = (eip) => ((machine.registers.eip = eip), send('T05'));
    socket.on('error', () => undefined).setEncoding('latin1');
    socket.on('data', (text) => {
      for (const { body } of reader.read(text)) send(answer(machine.asked[machine.asked.push(body) - 1]));
      if (text.includes('\x03')) send('T02');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return Object.assign(machine, { port: server.address().port });
}

async function attached({ port }, name, options = {}) {
  const client = await connect();
  const symbols = join(folderWith({ 'myOS.elf': elfFixture({ name }) }), 'myOS.elf');
  // No QEMU is needed to attach, and none is found here.
  await client.ask('attach', {
    stub: `localhost:${port}`,
    symbols,
    views: true,
    qemu: join(symbols, 'none'),
    ...options,
  });
  return client;
}

const running = (machine) => expect.poll(() => machine.asked.at(-1), { timeout: 30_000 }).toBe('c');

test("a method stops by its plain name, with a lab's names for its arguments; leaving removes the breakpoints", async () => {
  const machine = await mockMachine();
  const client = await attached(machine, '_ZN13MemoryManager13allocatePagesE15AddressPoolTypei');
  await client.breakOn({ name: 'MemoryManager::allocatePages', condition: 'type == 0x40' });
  await client.ask('configurationDone');
  await running(machine);
  machine.stopAt(CODE);
  await expect.poll(() => machine.asked.filter((packet) => packet === 'c').length, { timeout: 30_000 }).toBe(2);
  // It stops after the prologue, which has pushed ebp.
  Object.assign(machine.registers, { esp: STACK - 4, ebp: STACK - 4 });
  machine.stopAt(CODE + 6);
  expect(await client.halt()).toMatchObject({ frame: 'MemoryManager::allocatePages', line: 11 });
  expect(await client.values('Arguments')).toEqual({ this: '0x8000', type: '64', n: '0' });
  expect(client.frames[0].source).toEqual({ name: 'a.c', presentationHint: 'deemphasize' });
  await client.ask('continue', { threadId: 1 });
  await running(machine);
  await client.ask('disconnect');
  expect(
    machine.asked
      .filter((packet) => /^[zZD]/.test(packet))
      .slice(-3)
      .sort(),
  ).toEqual(['D', 'z0,100000,1', 'z0,100006,1']);
});

test('the page tables are read from CR3, 4 MiB pages included', async () => {
  const client = await attached(await mockMachine(), 'main', { stopOnEntry: true });
  expect(await client.begin()).toMatchObject({ reason: 'entry' });
  const { directory } = client.state.snapshot.pageTables;
  expect(directory.map(({ value, table }) => [value, table?.[1]])).toEqual([
    [0x2007, 0x5003],
    [0x400087, undefined],
  ]);
  expect(await client.value('[pte(0x1234), pde(4M)]')).toBe('[0x5003, 0x400087]');
  expect((await client.tickBoxes('alloc'))[0]).toMatchObject({
    verified: false,
    message: expect.stringContaining('no function'),
  });
});

test('PAE tables are not misread', async () => {
  const client = await attached(await mockMachine({ cr4: 0x20 }), 'main', { stopOnEntry: true });
  await client.begin();
  expect(client.state.snapshot.pageTables).toBeUndefined();
  expect(client.state.snapshot.notes).toEqual([expect.stringContaining('PAE')]);
});

test('a stub that drops the line ends the session with its message', async () => {
  const machine = await mockMachine();
  const client = await attached(machine, 'dPartitionInit');
  await client.ask('configurationDone');
  await running(machine);
  machine.drop();
  expect(await client.halt()).toEqual({ reason: 'terminated', exitCode: 2 });
  expect(client.output).toBe('the gdb stub dropped the connection; QEMU has ended or was closed\n');
});

test('launches that cannot work say why', async () => {
  const kernel = join(folderWith({ 'myOS.elf': elfFixture() }), 'myOS.elf');
  const refusals = [
    [undefined, { image: 'hd.img' }, '"symbols" is missing'],
    [undefined, { stub: 70000, symbols: kernel }, '"stub" must be a port'],
    [undefined, { kernel, againstEmulator: true }, 'needs "program"'],
    [undefined, { kernel, qemu: join(kernel, 'none') }, 'QEMU was not found'],
    ['1 2 3 1 2', { kernel, file: 'pages.txt' }, 'only a lab can run on a real kernel'],
    ['malloc(8)', { kernel, fit: 'best' }, 'the option fit works only on the emulator'],
  ];
  for (const [text, options, message] of refusals) await expect(launched(text, options)).rejects.toThrow(message);
});
