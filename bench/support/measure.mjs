import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const CLI = join(import.meta.dirname, '..', '..', 'dist', 'cli.js');
/** Variables such as NODE_EXTRA_CA_CERTS slow every start of Node, which would make the ratios look too good. */
const ENVIRONMENT = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

export const memoryLab = (...args) => [process.execPath, CLI, ...args];
export const milliseconds = (seconds) => `${Math.round(seconds * 1000)} ms`;
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
export const times = (ratio) => `${ratio.toFixed(2)}x`;

function run([command, ...args], env = {}) {
  const began = performance.now();
  const { status, error, output } = spawnSync(command, args, {
    encoding: 'utf8',
    env: { ...ENVIRONMENT, ...env },
    maxBuffer: 1 << 28,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? output[2]}`);
  return { seconds, stdout: output[1], extra: output[3] };
}

/** Runs the commands in turn, so that a busy machine slows them equally. Gives the fastest run of each. */
export function race(commands, rounds = ROUNDS) {
  const best = commands.map(() => ({ seconds: Infinity }));
  for (let round = 0; round < rounds; round++) {
    commands
      .map((command) => run(command))
      .forEach((result, index) => {
        if (result.seconds < best[index].seconds) best[index] = result;
      });
  }
  return best;
}

/** The most memory that a Node command had resident, in bytes. */
export function peakMemory([node, ...args], env) {
  return Number(run([node, '--require', join(import.meta.dirname, 'peak-memory.cjs'), ...args], env).extra);
}

/** Builds baselines/NAME.c, and gives the executable's path. */
export function compile(name, scratch) {
  const executable = join(scratch, name);
  run([process.env.CC ?? 'cc', '-O2', '-o', executable, join(import.meta.dirname, '..', 'baselines', `${name}.c`)]);
  return executable;
}

/** A time means nothing unless both did the same work: each figure that C prints must be ours too. */
export function requireSameFigures(ours, baseline) {
  const figures = JSON.parse(ours.stdout);
  for (const [name, value] of Object.entries(JSON.parse(baseline.stdout))) {
    if (figures[name] !== value) throw new Error(`${name} is ${figures[name]}, but the C baseline has ${value}`);
  }
}
