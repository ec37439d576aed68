import { expect, test } from 'vitest';
import { byteDump } from '../../src/extension/trees/byte-dump';
import { labeller } from '../../src/extension/trees/byte-labels';
import { runLab } from '../support/lab';

async function dump(lab, address, length, space = 'virtual', before = undefined) {
  const { emulator, snapshot } = await runLab(lab);
  const lines = byteDump(
    address,
    emulator.readBytes(address, length, space),
    labeller(snapshot, { address, length, space }),
    before,
  );
  return lines.map((line) => line.replace(/ +/g, ' ').trim());
}

const PARTITION = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 5)
memset(a, 0x41, 5)`;

test('labels the handle, a header, a payload, padding and an EMB, and folds what repeats', async () => {
  expect(await dump(PARTITION, 0x105af0, 0x100)).toEqual([
    '0x00105af0 00 01 00 00 0x100 dPartition.size',
    '0x00105af4 04 5b 10 00 0x105b04 dPartition.firstFreeStart',
    '0x00105af8 0c 00 00 00 0xc header of a: size',
    '0x00105afc 41 41 41 41 AAAA payload of a',
    '0x00105b00 41 A payload of a',
    '0x00105b01 00 00 00 ... padding of a',
    '0x00105b04 ec 00 00 00 0xec EMB.size',
    '0x00105b08 00 00 00 00 0x0 EMB.nextStart',
    '0x00105b0c 00 00 00 00 .... free in dp',
    '… the same up to 0x00105bf0',
  ]);
});

test.each([
  ['first', ''],
  ['second', 'dPartitionFree(dp, x)'],
])('labels both fields of the %s EMB when they are overwritten', async (_, free) => {
  const lab = `let dp = dPartitionInit(malloc(0x100), 0x100)
let x = dPartitionAlloc(dp, 8)
let a = dPartitionAlloc(dp, 8)
${free}
memset(a, 0x41, 16)`;
  expect(await dump(lab, 0x105b10, 8)).toEqual([
    '0x00105b10 41 41 41 41 0x41414141 EMB.size (damaged)',
    '0x00105b14 41 41 41 41 0x41414141 EMB.nextStart',
  ]);
});

test('marks the lines that differ from the last stop', async () => {
  const before = Uint8Array.of(0, 1, 0, 0, 0xf8, 0x5a, 0x10, 0);
  expect((await dump(PARTITION, 0x105af0, 8, 'virtual', before)).map((line) => line.startsWith('*'))).toEqual([
    false,
    true,
  ]);
});

test('points out a damaged field', async () => {
  expect(await dump(`${PARTITION}\nwrite32(a + 12, 7)`, 0x105b08, 4)).toEqual([
    '0x00105b08 07 00 00 00 0x7 EMB.nextStart (damaged)',
  ]);
});

test("labels a flag, and a shell command's record", async () => {
  const flags = await dump('eFPartitionInit(malloc(0x100), 16, 2, layout: "flags")', 0x105af8, 4);
  expect(flags).toEqual(['0x00105af8 00 00 00 00 0x0 flag.used']);
  expect((await dump('malloc(1)', 0x1055bc, 8))[0]).toBe('0x001055bc 63 6d 64 00 cmd. cmd.cmd');
});

test("labels an index table's entries", async () => {
  const lab = 'dPartitionAlloc(dPartitionInit(malloc(0x100), 0x100, layout: "table"), 6)';
  expect((await dump(lab, 0x105af4, 8)).slice(1)).toEqual([
    '0x00105af6 08 00 0x8 entry.size',
    '0x00105af8 00 00 00 00 .... unused entries',
  ]);
});

test('labels PTEs, by physical address and through the directory that maps itself', async () => {
  const lab = 'boot(kernel: "paged")\nallocatePages(KERNEL, 1)';
  const entry = '07 00 20 00 0x200007 PTE 256 (0xc0100000) PWU';
  expect(await dump(lab, 0x101400, 8, 'physical')).toEqual([
    `0x00101400 ${entry}`,
    '0x00101404 00 00 00 00 0x0 empty PTE',
  ]);
  expect(await dump(lab, 0xfff00400, 4)).toEqual([`0xfff00400 ${entry}`]);
  expect(await dump(lab, 0x10000, 1, 'physical')).toEqual(['0x00010000 01 . bitmap of kernel']);
});

test('labels a partition when its frame is read', async () => {
  const lab = 'boot(kernel: "paged")\ndPartitionInit(allocatePages(KERNEL, 1), 0x100)';
  expect(await dump(lab, 0x200000, 4, 'physical')).toEqual(['0x00200000 00 01 00 00 0x100 dPartition.size']);
});
