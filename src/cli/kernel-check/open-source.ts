import { statSync } from 'node:fs';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { BuildOptions } from '../../backends/wasm/compiler/build';
import { buildLabSource } from '../../backends/wasm/compiler/lab-source';
import { WasmMachine } from '../../backends/wasm/wasm-machine';
import type { CheckedCode } from '../../check/core/lab-check';
import { LAB_CHECKS } from '../../check/labs';
import { SOURCE_MARKS } from '../../model/source-marks';

export const SOURCE_LABS = LAB_CHECKS.filter(({ name }) => name in SOURCE_MARKS);

/** A C file, to be checked as WebAssembly. */
export async function openSource(path: string, options: BuildOptions = {}): Promise<CheckedCode> {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(t('{0} has no C file that defines an allocator', path));
  }
  const file = await buildLabSource([path], options);
  return {
    file,
    isSource: true,
    warnings: file.problems,
    at64Bits: () => openSource(path, { ...options, bits: 64 }),
    open: () => new WasmMachine(file),
  };
}
