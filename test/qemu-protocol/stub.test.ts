import { once } from 'node:events';
import { createServer } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { InputError } from '../../src/base/input-error';
import { frame, PacketReader } from '../../src/backends/qemu/gdb/packets';
import { words } from '../../src/backends/qemu/gdb/registers';
import { Stub } from '../../src/backends/qemu/gdb/stub';

const reg = (name) => `<reg name="${name}" bitsize="32"/>`;
const FILES = {
  'target.xml': '<target><xi:include href="core.xml"/></target>',
  'core.xml': `${'eax ecx edx ebx esp ebp esi edi eip eflags cs'.split(' ').map(reg).join('')}<!-- ${reg('cs_base')} -->${reg('cr3')}`,
};

/** A stub with 16 KiB of memory. `override(packet, socket)` may answer first, or give null for no answer. */
async function mockStub(override = () => undefined) {
  const memory = Buffer.alloc(0x4000);
  const asked = [];
  let eip = 0x800;
  const answer = (packet) => {
    const [address, length] = (packet.slice(1).match(/^[\da-f]+,[\da-f]+/)?.[0] ?? '')
      .split(',')
      .map((text) => parseInt(text, 16));
    const [, file, from] = /^qXfer:features:read:(.*):(\w+),/.exec(packet) ?? [];
    if (file)
      return (FILES[file].length > parseInt(from, 16) + 100 ? 'm' : 'l') + FILES[file].substr(parseInt(from, 16), 100);
    if (packet === 'g') return words([0, 1, 2, 3, 4, 5, 6, 7, eip, 9, 8, 0x100000]).toString('hex');
    if (/^[mM]/.test(packet) && (length > 2048 || address + length > memory.length)) return 'E14';
    if (packet[0] === 'm') return memory.toString('hex', address, address + length);
    if (packet[0] === 'M') memory.write(packet.split(':')[1], address, 'hex');
    if (packet === 's') return (eip++, 'T05thread:01;');
    return packet === 'c' ? null : 'OK';
  };
  const server = createServer({ noDelay: true }, (socket) => {
    const reader = new PacketReader();
    socket.on('error', () => undefined).setEncoding('latin1');
    socket.on('data', (text) => {
      const packets = reader.read(text).map(({ kind, body }) => body ?? kind);
      for (const packet of text.includes('\x03') ? [...packets, 'interrupt'] : packets) {
        asked.push(packet);
        const given = override(packet, socket);
        const reply = given !== undefined ? given : packet === 'interrupt' ? 'T02' : answer(packet);
        if (reply !== null) socket.write(`+${frame(reply)}`, 'latin1');
      }
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const address = { host: '127.0.0.1', port: server.address().port };
  const attach = async (answerMs) => {
    const stub = await Stub.attach(address, answerMs);
    onTestFinished(() => stub.close());
    asked.length = 0;
    return stub;
  };
  return { attach, asked, server };
}

const silently = (action) => (action(), null);

test('registers are found by the description, without those in its comments', async () => {
  const stub = await (await mockStub()).attach();
  expect(await stub.registers()).toMatchObject({ esp: 4, eip: 0x800, cr3: 0x100000 });
});

test('memory goes in chunks, and a read ends at the first page that is missing', async () => {
  const stub = await (await mockStub()).attach();
  const bytes = Buffer.from(Array.from({ length: 9000 }, (_, index) => index % 251));
  await stub.write(0x4000 - 9000, bytes);
  expect(await stub.readAvailable(0x4000 - 9000, 20_000)).toEqual(bytes);
  await expect(stub.read(0x3ffe, 4)).rejects.toThrow('address 0x4000 is not mapped');
  await expect(stub.write(0x4000, bytes)).rejects.toThrow('address 0x4000 is not mapped');
});

test('reads made at once each get their own address space, and detaching restores it', async () => {
  const { attach, asked } = await mockStub();
  const stub = await attach();
  await Promise.all([stub.read(0, 1, 'physical'), stub.read(1, 1), stub.read(2, 1, 'physical')]);
  await stub.detach();
  expect(asked.join(' ').replaceAll('Qqemu.PhyMem', '')).toBe('Mode:1 m0,1 Mode:0 m1,1 Mode:1 m2,1 Mode:0 D');
});

test.each([
  ['is repeated if QEMU ran nothing', 2, { steps: 3, eip: 0x801 }],
  ['ends on a jump to itself', Infinity, { steps: 4, eip: 0x800 }],
])('a step %s', async (_, idleSteps, expected) => {
  let steps = 0;
  const { attach } = await mockStub((packet) => (packet === 's' && ++steps <= idleSteps ? 'T05' : undefined));
  const stub = await attach();
  expect(await stub.step()).toEqual({ reason: 'trap' });
  expect({ steps, eip: (await stub.registers()).eip }).toEqual(expected);
});

test('it steps off a breakpoint, skips console output, and tells the stops apart', async () => {
  const stops = ['T05thread:01;watch:0000000000001234;', 'T03', 'S05'];
  const { attach, asked } = await mockStub((packet, socket) =>
    packet === 'c' ? (socket.write(frame('O6869')), stops.shift()) : undefined,
  );
  const stub = await attach();
  await stub.setBreakpoint(0x800);
  await stub.setBreakpoint(0x800);
  expect(await stub.resumeFromBreakpoint()).toEqual({ reason: 'watch', watched: 0x1234 });
  expect(asked).toEqual(['Z0,800,1', 'g', 'z0,800,1', 's', 'g', 'Z0,800,1', 'c']);
  expect([await stub.resume(), await stub.resume()]).toEqual([{ reason: 'shutdown' }, { reason: 'trap' }]);
});

test('an interrupt stops the machine, also when it comes before the machine has started', async () => {
  const { attach, asked } = await mockStub();
  const stub = await attach();
  const early = stub.resume();
  stub.interrupt();
  expect(await early).toEqual({ reason: 'interrupt' });
  const late = stub.resume();
  await expect.poll(() => asked).toEqual(['c']);
  stub.interrupt();
  expect(await late).toEqual({ reason: 'interrupt' });
});

test('a stop that nobody asked for, a garbled answer and a lost question are all got over', async () => {
  const mishaps = [(socket) => socket.write('-'), (socket) => socket.write(`${frame('T02')}$00#00`)];
  const { attach, asked } = await mockStub((packet, socket) => {
    if (packet[0] === 'm') return silently(() => mishaps.shift()(socket));
    return packet === 'resend' ? '2a' : undefined;
  });
  expect([...(await (await attach()).read(0, 1))]).toEqual([42]);
  expect(asked.slice(1)).toEqual(['m0,1', 'm0,1', 'resend']);
});

test.for([
  ['closes the line', (socket) => socket.destroy(), 'dropped the connection'],
  ['says that it has ended', (socket) => socket.write(frame('W00')), 'dropped the connection'],
  ['sends only garbage', (socket) => socket.write('$a#00'.repeat(9)), 'does not use gdb'],
])('a stub that %s fails every call from then on', async ([, misbehave, message]) => {
  const stub = await (
    await mockStub((packet, socket) => (packet === 'c' ? silently(() => misbehave(socket)) : undefined))
  ).attach();
  await expect(stub.resume()).rejects.toThrow(message);
  await expect(stub.registers()).rejects.toThrow(message);
});

test('a silent stub, a 64-bit one and a closed port each get their own message', async () => {
  await expect((await mockStub(() => null)).attach(300)).rejects.toThrow('gave no answer in 0.3 s');
  const { attach, server } = await mockStub((packet) => (packet.startsWith('qXfer') ? `l${reg('rip')}` : undefined));
  await expect(attach()).rejects.toThrow('use qemu-system-i386');
  await once(server.close(), 'close');
  await expect(attach()).rejects.toThrow('no gdb stub answers at 127.0.0.1:');
});

test('whatever a stub answers, a session ends well or with a message', async () => {
  let answers = [];
  const { attach } = await mockStub((packet) => answers.shift() ?? (packet === 'c' ? 'S05' : undefined));
  const odd = fc.oneof(
    fc.constantFrom(
      '',
      'E',
      'E01',
      'OK',
      'm',
      'l',
      'xx',
      '0',
      'ff'.repeat(3000),
      'T',
      'Twatch:',
      'W00',
      'l<!--',
      'l<reg >',
    ),
    fc.constant('l<xi:include href="target.xml"/>'),
    fc.string().filter((text) => !/^[OST]/i.test(text)),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.option(odd, { freq: 2 }), { maxLength: 25, size: 'max' }),
      fc.nat(16),
      async (list, sane) => {
        answers = [...Array(sane).fill(null), ...list];
        let stub;
        try {
          stub = await attach();
          expect((await stub.readAvailable(0x7f0, 32, 'physical')).length).toBeLessThanOrEqual(32);
          await stub.setBreakpoint(0x800);
          await stub.resumeFromBreakpoint();
          await stub.setRegisters(await stub.registers());
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
        stub?.close();
      },
    ),
    { numRuns: 300 },
  );
});
