import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSource } from '../../src/backends/wasm/compiler/build';
import { SOURCE_LABS } from '../../src/backends/wasm/lab/labs';
import { SourceTarget } from '../../src/backends/wasm/lab/source-target';
import { WasmMachine } from '../../src/backends/wasm/wasm-machine';
import { labExecution, runToEnd } from '../../src/runtime/interpreter/run';
import { openInput } from '../../src/runtime/scripts/input';
import { folderWith, ROOT } from '../support/cli';

export const DPARTITION = join(ROOT, 'examples', 'kernel', 'dPartition.c');

/** The example's dPartition.c with `from` replaced, as files for `folderWith`. */
export function planted(from = '', to = '') {
  const text = readFileSync(DPARTITION, 'utf8');
  if (!text.includes(from)) throw new Error(`the example has no ${from}`);
  return { 'dPartition.c': text.replace(from, to), 'kernel.h': readFileSync(join(DPARTITION, '../kernel.h')) };
}

export function lineOf(text, part) {
  const line = text.split('\n').findIndex((each) => each.includes(part)) + 1;
  if (line === 0) throw new Error(`no line has ${part}`);
  return line;
}

/** Compiles the first of these files. */
export function built(files, options) {
  return buildSource([join(folderWith(files), Object.keys(files)[0])], options);
}

/** A function that calls the compiled code by name. */
export async function callable(files, options) {
  const machine = new WasmMachine(await built(files, options));
  return Object.assign((name, ...args) => machine.call(machine.file.require(name).address, args), { machine });
}

/** As `openSource`, but the compiler stays loaded for the next test. */
export async function targetFor(files, options = {}) {
  const machine = new WasmMachine(await built(files));
  const labs = [];
  for (const open of SOURCE_LABS) labs.push(await open(machine));
  return new SourceTarget(machine, labs.filter(Boolean), options);
}

export async function runOn(target, text) {
  const [problems, output] = [[], []];
  target.reset();
  const { lab } = openInput({ name: 'a.memlab', bytes: Buffer.from(text) }, {}, target);
  const listener = { output: (piece) => output.push(piece), problem: (problem) => problems.push(problem) };
  await runToEnd(labExecution(lab, target, listener));
  return {
    problems: problems.map(({ kind, message }) => `${kind}: ${message}`),
    output: output.join('').replace(/^Mem(Start|Size).*\n/gm, ''),
  };
}
