import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { KernelFile } from '../../src/backends/qemu/kernel-file';
import { Guest } from '../../src/backends/qemu/guest/guest';
import { Qemu } from '../../src/backends/qemu/process/qemu';
import { ENGLISH, folderWith } from '../support/cli';
import { command } from './command';
import { buildKernel, inFree, lineOf } from './variants';

/** Those that run; a zombie has ended. */
function processes() {
  const lines = execFileSync('ps', ['-Aww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' }).trim().split('\n');
  const fields = lines.map((line) => line.trim().split(/\s+/));
  return fields.flatMap(([pid, parent, state, ...args]) =>
    state[0] === 'Z' ? [] : [{ pid: +pid, parent: +parent, args }],
  );
}

/** A check that is under way, with its own temporary folder. */
async function checking(temporary = folderWith()) {
  const ended = command(['check', buildKernel(), '--json', '--progress', '--timeout', '0'], {
    env: { ...ENGLISH, TMPDIR: temporary },
  });
  onTestFinished(() => void ended.child.kill());
  while (!String(await once(ended.child.stderr, 'data')).includes('Trying'));
  const children = processes().filter(({ parent }) => parent === ended.child.pid);
  const qemu = children.find(({ args }) => args[0].includes('qemu-system'));
  const leftOver = () => [
    ...processes().filter(({ pid }) => children.some((child) => child.pid === pid)),
    ...readdirSync(temporary),
  ];
  return { ended, qemu, leftOver };
}

test.for(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s cancels the check, and nothing is left', async (signal) => {
  const { ended, leftOver } = await checking();
  ended.child.kill(signal);
  const { status, stdout } = await ended;
  expect(JSON.parse(stdout)).toEqual({ ok: false, error: { message: 'the check was cancelled' } });
  expect(status).toBeGreaterThan(128);
  await expect.poll(leftOver).toEqual([]);
});

test('nothing is left when the command is killed outright', async () => {
  const { ended, qemu, leftOver } = await checking();
  expect(qemu.args.join(' ')).toMatch(/-nodefaults .*-net none .*id=gdb,path=gdb /);
  ended.child.kill('SIGKILL');
  await expect.poll(leftOver, { timeout: 20_000 }).toEqual([]);
});

test('a QEMU that dies is a dropped line; it is on loopback where no unix socket fits', async () => {
  const deep = join(folderWith(), '很长, 很长 '.repeat(8));
  mkdirSync(deep);
  const { ended, qemu, leftOver } = await checking(deep);
  expect(qemu.args.join(' ')).toMatch(/id=gdb,host=127\.0\.0\.1,port=\d+,nodelay=on/);
  process.kill(qemu.pid, 'SIGKILL');
  expect(await ended).toMatchObject({ status: 2, stderr: expect.stringContaining('dropped the connection') });
  await expect.poll(leftOver).toEqual([]);
});

test('a QEMU that does not start is quoted, and leaves nothing', async () => {
  const folder = folderWith({ qemu: '#!/bin/sh\necho "no such machine" >&2\nexit 1\n', 'tmp/.keep': '' });
  const run = () =>
    command(['check', buildKernel(), '--qemu', './qemu'], {
      cwd: folder,
      env: { ...ENGLISH, TMPDIR: join(folder, 'tmp') },
    });
  expect(await run()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot start QEMU .*permission denied/),
  });
  chmodSync(join(folder, 'qemu'), 0o755);
  expect(await run()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot start QEMU .*no such machine/),
  });
  expect(readdirSync(join(folder, 'tmp'))).toEqual(['.keep']);
});

test("the example's prompt answers on the serial port", async () => {
  let said = '';
  const qemu = await Qemu.start({ kernel: KernelFile.open(buildKernel()), onSerial: (bytes) => (said += bytes) });
  onTestFinished(() => qemu.stop());
  const running = qemu.stub.resume();
  await expect.poll(() => said, { timeout: 20_000 }).toContain('> ');
  qemu.type('pages 1000\rtranslate 0xC0400000\rfree 8\r');
  await expect.poll(() => said, { timeout: 20_000 }).toMatch(/0xc0100000\r\n.*\r\n0x500000\r\n.*\r\nrefused/);
  qemu.stub.interrupt();
  expect(await running).toEqual({ reason: 'interrupt' });
  const { cr3 } = await qemu.stub.registers();
  expect((await qemu.stub.read(cr3 + 4 * 769, 4, 'physical')).readUInt32LE(0) & ~0x60).toBe(0x501007);
  expect(await qemu.stub.readAvailable(0xc04e7ffc, 8)).toHaveLength(4);
});

test('a disk image boots from any path, and is never written', async () => {
  const sector = Buffer.alloc(1024 * 1024);
  // Writes this sector to the next with the BIOS, sends the status in AH plus "A" to COM1, and stays.
  Buffer.from('b80103 bb007c b90200 ba8000 cd13 88e0 0441 baf803 ee ebfe'.replaceAll(' ', ''), 'hex').copy(sector);
  sector.writeUInt16LE(0xaa55, 510);
  const image = join(folderWith({ '磁盘, file=x.img': sector }), '磁盘, file=x.img');
  let said = '';
  const qemu = await Qemu.start({
    kernel: KernelFile.open(buildKernel()),
    image,
    onSerial: (bytes) => (said += bytes),
  });
  const running = qemu.stub.resume().catch((error) => error.message);
  await expect.poll(() => said, { timeout: 20_000 }).toBe('A');
  await qemu.stop();
  expect(await running).toContain('closed');
  expect(readFileSync(image).equals(sector)).toBe(true);
});

test('a failure is blamed on the line that caused it, across files but not inside memset', async () => {
  const memset = 'void memset(char *to, int byte, int n) { while (n--) *to++ = byte; }\nvoid pMemInit';
  const elf = buildKernel([['heap.c', 'void pMemInit', memset], ...inFree('memset(0x40000000, 0, 4);')]);
  const kernel = KernelFile.open(elf);
  const guest = await Guest.boot({ kernel, entry: 'prompt' });
  onTestFinished(() => guest.stop());
  const { value } = await guest.call(kernel.require('malloc').address, [8]);
  const { site, stack } = await guest.call(kernel.require('free').address, [value]);
  expect(stack.map((frame) => frame.function)).toEqual(['memset', 'dPartitionFreeFirstFit', 'dPartitionFree', 'free']);
  expect(site).toMatchObject({ function: 'dPartitionFreeFirstFit', line: lineOf(elf, 'dPartition.c', 'memset') });
});

test('a guest stops at a chosen entry, reports a page fault, and can be called again', async () => {
  const kernel = KernelFile.open(buildKernel());
  const guest = await Guest.boot({ kernel, entry: 'prompt' });
  onTestFinished(() => guest.stop());
  const call = (name, ...args) => guest.call(kernel.require(name).address, args);
  expect(await call('dPartitionInit', 0x4000_0000, 256)).toMatchObject({
    kind: 'fault',
    vector: 14,
    address: 0x4000_0000,
    site: { function: 'dPartitionInit' },
  });
  const first = await call('malloc', 16);
  expect(await call('malloc', 16)).toEqual({ kind: 'returned', value: first.value + 20 });
  await guest.restore();
  expect(await call('malloc', 16)).toEqual(first);
});
