import { spawn } from 'node:child_process';
import { expect } from 'vitest';
import { CLI, ENGLISH } from '../support/cli';

/** Starts the built command, without blocking the tests beside it. `child` is its process. */
export function command(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { env: ENGLISH, ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output })));
  return Object.assign(ended, { child });
}

/** Checks without a time limit, so that a busy machine gives the same results. Only the partitions, unless `args` say. */
export async function check(args, options) {
  const only = args.includes('--only') ? [] : ['--only', 'partitions'];
  const { status, stdout, stderr } = await command(['check', '--json', '--timeout', '0', ...only, ...args], options);
  return { status, stderr, report: JSON.parse(stdout) };
}

/** Its lab holds on the emulator, and fails on the kernel. */
export async function expectReproduced(lab, elf) {
  expect(await command(['run', lab])).toMatchObject({ status: 0 });
  expect(await command(['run', lab, '--kernel', elf])).toMatchObject({ status: 1 });
}
