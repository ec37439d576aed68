import { expect, test } from 'vitest';
import { refusal, runTrace } from '../support/trace';

const calls = (run) =>
  run.calls.map(({ name, args, line }) => `${line} ${name}${name === 'free' ? '' : ` ${args.at(-1)}`}`);

test('a valgrind log is replayed, whatever else it holds', async () => {
  const log = `==9== Memcheck, a memory error detector
--9-- malloc(10) = 0x4A1000
the program prints /* this, and 1 2 3
no line end--9-- calloc(3,4) = 0x4A1050
--9-- free(0x0)
--9-- realloc(0x0,5)malloc(5) = 0x4A10A0
--9-- realloc(0x4A1000,20) = 0x4A10F0
--9-- realloc(0x4A10A0,0)free(0x4A10A0)
--9--  = 0
--9-- memalign(al 64, size 7) = 0x4A1180
--9-- _Znwm(8)Warning: set address range perms
--9--  = 0x4A1200
--9-- _ZdlPvm(0x4A1200)
--9-- malloc(99999999999999999999) = 0x0
--9-- malloc_usable_size(0x4A1180) = 7
==9== HEAP SUMMARY:
`;
  const run = await runTrace(log);
  expect(calls(run)).toEqual([
    '2 malloc 10',
    '4 malloc 12',
    '6 malloc 5',
    '7 realloc 20',
    '8 free',
    '10 malloc 7',
    '12 malloc 8',
    '13 free',
  ]);
  expect(run).toMatchObject({ kind: 'malloc-trace', ok: true, peakLive: 47, liveAtEnd: 3, warnings: [] });
});

test('an mtrace log is replayed, with a realloc as one operation', async () => {
  const log = `= Start
@ ./a:[0x1156] + 0x5550a0 0x10
@ /lib/libc.so.6:(strdup+1a)[0x9a] + 0x5550c0 0
@ ./a:[0x1160] < 0x5550a0
@ ./a:[0x1160] > 0x5550e0 0x30
@ ./a:[0x1170] ! 0x5550e0 0xffffffffffff
@ ./a:[0x1178] + (nil) 0xffffffffffff
- 0x5550c0
@ ./a:[0x1180] + 0x5550a0 0x8
= End
`;
  const run = await runTrace(log);
  expect(calls(run)).toEqual(['2 malloc 16', '3 malloc 0', '5 realloc 48', '8 free', '9 malloc 8']);
  expect(run).toMatchObject({ ok: true, peakLive: 56, liveAtEnd: 2, warnings: [] });
});

test("the program's double free is a memory error", async () => {
  const { problems } = await runTrace('--1-- malloc(8) = 0x10\n--1-- free(0x10)\n--1-- free(0x10)\n');
  expect(problems).toMatchObject([{ kind: 'double-free', site: { line: 3 } }]);
});

test.each([
  ['= Start\n@ a:[0x1] - 0x99\n@ a:[0x1] + 0x10 0x8\n', 'not allocated in the log'],
  ['--1-- malloc(8) = 0x10\n--2-- free(0x10)\n', 'only the first is replayed'],
  ['--1-- malloc(8)\n--1-- malloc(8) = 0x10\n', 'has no result'],
])('what is left out of %j gets a warning', async (text, message) => {
  expect(await runTrace(text)).toMatchObject({ ops: 1, warnings: [{ message: expect.stringContaining(message) }] });
});

test.each([
  ['= Start\n= End\n', '1:1 this file has no operations'],
  ['= Start\n@ a:[0x1] + 0x10\n', '2:1 this line of an mtrace log is incomplete'],
  ['--1-- malloc(8) = 0x10\n--1-- free(0x1', '2:1 this line of a valgrind log is incomplete'],
])('%j is refused', async (text, message) => {
  expect(await refusal(text)).toContain(message);
});
