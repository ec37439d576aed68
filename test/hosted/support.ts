import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildLabSource } from '../../src/backends/wasm/compiler/lab-source';
import { SOURCE_LABS } from '../../src/backends/wasm/lab/labs';
import { SourceTarget } from '../../src/backends/wasm/lab/source-target';
import { WasmMachine } from '../../src/backends/wasm/wasm-machine';
import { checkCode } from '../../src/check/check-code';
import { coremapCheck } from '../../src/check/coremap';
import { mallocCheck } from '../../src/check/malloc';
import { openSource } from '../../src/cli/kernel-check/open-source';
import { folderWith, ROOT } from '../support/cli';

export { lineOf, runOn } from '../own-code/support';

export const MM = readFileSync(join(ROOT, 'examples/c/mm.c'), 'utf8');
export const COREMAP = readFileSync(join(ROOT, 'examples/c/coremap.c'), 'utf8');

export function changed(text, from, to) {
  if (!text.includes(from)) throw new Error(`the source has no ${from}`);
  return text.replace(from, () => to);
}

/** The path of the first of these files. */
export function saved(files) {
  return join(folderWith(files), Object.keys(files)[0]);
}

/** A finding's `lab` is the lab's text. */
export function check(path) {
  const options = { seed: 1, seconds: 0, labs: [mallocCheck, coremapCheck], saveLab: (_finding, text) => text };
  return checkCode(path, () => openSource(path), options);
}

export async function targetOf(path, options = {}) {
  const machine = new WasmMachine(await buildLabSource([path]));
  const labs = [];
  for (const open of SOURCE_LABS) labs.push(await open(machine));
  machine.process.takeOutput();
  return new SourceTarget(machine, labs.filter(Boolean), options);
}

/** A machine for this source at 32 bits. `set` writes numbers, or lists of them, into its variables. */
export async function machineOf(files) {
  const machine = new WasmMachine(await buildLabSource([saved({ ...files, Makefile: 'CFLAGS = -m32\n' })]));
  const addressOf = (name) => machine.file.require(name).address;
  const set = (variables) => {
    for (const [name, value] of Object.entries(variables))
      machine.write(addressOf(name), Buffer.from(Uint32Array.from([value].flat(2)).buffer));
  };
  return { machine, set, addressOf };
}

/** Makes its value when it is first needed. */
export function once(make) {
  let value;
  return () => (value ??= make());
}
