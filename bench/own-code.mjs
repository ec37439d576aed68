// A student's C: the speed of its hooked calls, of a step late in a run, and of F5.
import { buildSync } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { CLI, megabytes, memoryLab, milliseconds, peakMemory } from './support/measure.mjs';
import { Session } from './support/session.mjs';

const ROOT = join(import.meta.dirname, '..');
const MACHINE = `
  export { buildSource } from './backends/wasm/compiler/build';
  export { WasmMachine } from './backends/wasm/wasm-machine';`;
const LAB = `let dp = dPartitionInit(malloc(0x1000), 0x1000)
for (let i = 0; i < 50000; i++) { dPartitionFree(dp, dPartitionAlloc(dp, 16)) }
dPartitionAlloc(dp, 16)`;
const CALLS = 1_000_000;

export default async function ownCode(scratch) {
  for (const name of ['dPartition.c', 'kernel.h']) cpSync(join(ROOT, 'examples', 'kernel', name), join(scratch, name));
  const source = join(scratch, 'dPartition.c');
  process.env.MEMORY_LAB_CACHE = join(scratch, 'cache');
  const [first, edited] = await starts(scratch, source);
  const [rate, step] = [await callsPerSecond(scratch, source), await slowestStep(scratch, source)];
  const peak = peakMemory(memoryLab('run', source), { MEMORY_LAB_CACHE: join(scratch, 'empty') });
  return [
    {
      work: 'Hooked calls of C',
      measured: `${(Math.round(rate / 1000) * 1000).toLocaleString('en')} a second`,
      target: '500,000',
      met: rate >= 500_000,
    },
    {
      work: 'A step in C after 100,000 calls, slowest of 20',
      measured: milliseconds(step),
      target: '50 ms',
      met: step < 0.05,
    },
    { work: 'F5 on C, the first time', measured: milliseconds(first), target: '5 s', met: first < 5 },
    { work: 'F5 on C, after an edit', measured: milliseconds(edited), target: '1.5 s', met: edited < 1.5 },
    { work: 'Compiling and running C', measured: megabytes(peak), target: '700 MB', met: peak < 700e6 },
  ];
}

/** As the extension does it: one lasting process compiles, and then a new session runs to its first stop. */
async function starts(scratch, source) {
  let began = performance.now();
  const compiler = spawn(process.execPath, [CLI, 'check', '--serve']);
  const replies = createInterface(compiler.stdout);
  const seconds = [];
  for (const round of [1, 2]) {
    appendFileSync(source, `int edit${round};\n`);
    compiler.stdin.write(`${JSON.stringify({ build: [source] })}\n`);
    await once(replies, 'line');
    const session = new Session(scratch, LAB);
    await session.runTo(2, { source });
    seconds.push((performance.now() - began) / 1000);
    await session.close();
    began = performance.now();
  }
  compiler.stdin.end();
  return seconds;
}

async function callsPerSecond(scratch, source) {
  const outfile = join(scratch, 'machine.cjs');
  const stdin = { contents: MACHINE, resolveDir: join(ROOT, 'src') };
  const define = { __dirname: JSON.stringify(dirname(CLI)) };
  buildSync({ stdin, outfile, define, bundle: true, platform: 'node', mainFields: ['module', 'main'] });
  const { buildSource, WasmMachine } = createRequire(import.meta.url)(outfile);
  const machine = new WasmMachine(await buildSource([source]));
  const [init, alloc, free] = ['Init', 'Alloc', 'Free'].map(
    (role) => machine.file.require(`dPartition${role}`).address,
  );
  const dp = machine.call(init, [machine.room.start, 0x1000]).value;
  const began = performance.now();
  for (let calls = 0; calls < CALLS; calls += 2) {
    if (machine.call(free, [dp, machine.call(alloc, [dp, 16]).value]).value !== 1) throw new Error('a free failed');
  }
  return CALLS / ((performance.now() - began) / 1000);
}

async function slowestStep(scratch, source) {
  const session = new Session(scratch, LAB);
  await session.runTo(3, { source });
  const seconds = [];
  for (const command of ['stepIn', 'stepBack'])
    for (let step = 0; step < 10; step++) seconds.push(await session.timed(command));
  await session.close();
  return Math.max(...seconds);
}
