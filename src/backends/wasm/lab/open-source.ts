/** From the paths that a user gives to a target that labs and traces can run on. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { BuildOptions } from '../compiler/build';
import { buildLabSource } from '../compiler/lab-source';
import { releaseToolchain } from '../compiler/toolchain';
import { WasmMachine } from '../wasm-machine';
import { SOURCE_LABS } from './labs';
import type { SourceLab } from './source-lab';
import { type SourceOptions, SourceTarget } from './source-target';

export interface OpenOptions extends SourceOptions, Pick<BuildOptions, 'signal' | 'texts'> {
  readonly fit?: unknown;
}

/** Throws a CompileError or another InputError. */
export async function openSource(paths: readonly string[], options: OpenOptions = {}): Promise<SourceTarget> {
  if (options.fit !== undefined) {
    throw new InputError(t('the option {0} works only on the emulator; here your own code decides this', 'fit'));
  }
  const { signal, texts, againstEmulator, isDebugged } = options;
  const file = await buildLabSource(paths, { signal, texts }).finally(releaseToolchain);
  const machine = new WasmMachine(file);
  const labs: SourceLab[] = [];
  for (const open of SOURCE_LABS) {
    const lab = await open(machine);
    if (lab) labs.push(Object.freeze(lab));
  }
  machine.process.takeOutput();
  return new SourceTarget(machine, labs, { againstEmulator, isDebugged });
}

/** The lab that runs when the C file itself is run. `name` is how the lab refers to that file. */
export function workloadOf({ labs, source }: SourceTarget, name: string): string {
  const calls = labs.map((lab) => lab.workload()).filter(Boolean);
  const body = calls.length > 0 ? calls.join('\n') : anyWorkload(source);
  return `// @source ${name}\n// ${t('F5 on that file runs these calls. You can change them.')}\n\n${body}`;
}

/** For a file that matches no known lab: calls its `main`, or else lists its functions. */
function anyWorkload({ functions }: SourceTarget['source']): string {
  const calls = [...functions.values()].reverse().map(({ name, parameters }) => {
    const isMain = name === 'main';
    return `${isMain ? '' : '// '}${name}(${parameters.map((each) => (isMain ? 0 : each.name)).join(', ')})\n`;
  });
  return `// ${t('A lab can call any function of the file:')}\n${calls.join('')}`;
}
