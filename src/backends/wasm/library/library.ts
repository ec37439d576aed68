/** Answers the calls that a program makes of functions that it does not define. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { plainName } from '../../../debug-info/plain-name';
import { TYPE } from '../module/binary';
import { byteFunctions, heapFunctions, memlib } from './memory';
import { numbers } from './numbers';
import { printing } from './printing';
import type { LibraryFunction, Process } from './process';
import { ending, system, wasi } from './system';

const FUNCTIONS = new Map(
  Object.entries({ ...printing, ...byteFunctions, ...heapFunctions, ...memlib, ...ending, ...system, ...numbers }),
);
const WASI = new Map(Object.entries(wasi));

/** Code may read and write these, and nothing depends on what they hold. */
export const LIBRARY_VARIABLES = ['stdin', 'stdout', 'stderr', 'errno'];

/** C++ is linked with a real C library, but uses ours for these. */
export const WRAPPED_FOR_CPP = [...Object.keys({ ...heapFunctions, ...ending }), 'system'];

/** Ours is used even where a sibling file has one, since that would need the screen, the serial port or the disk. */
export function isSupplied(name: string): boolean {
  return FUNCTIONS.has(name) || LIBRARY_VARIABLES.includes(name);
}

type Import = (...args: (number | bigint)[]) => number | bigint;

/** By the import's index. */
export function libraryImports(process: Process): Record<string, Import> {
  const { module, build } = process.file;
  const entries = module.imports.map(({ module: from, name }, index): [string, Import] => {
    const known = from.startsWith('wasi') ? WASI.get(name) : FUNCTIONS.get(name.replace(/^__wrap_/, ''));
    const code = known ?? refusal(name, build.failures.get(name));
    const { parameters, results } = module.signatureOf(index);
    const isWide = results[0] === TYPE.i64;
    return [
      String(index),
      (...args) => {
        const result =
          code(
            process,
            ...args.map((value, at) => (parameters[at] === TYPE.i32 ? Number(value) >>> 0 : Number(value))),
          ) ?? 0;
        process.monitor.stack.top.linesSinceCall = 0;
        return isWide ? BigInt(result) : result;
      },
    ];
  });
  return Object.fromEntries(entries);
}

/** If we invented a result, it would look like a bug in the student's code. */
function refusal(name: string, failure: string | undefined): LibraryFunction {
  return ({ site }) => {
    const place = `${site.source ?? ''}:${site.line}`;
    throw new InputError(
      failure === undefined
        ? t('{0} calls {1}, but neither the project nor Memory Lab defines that function', place, plainName(name))
        : t('{0} calls {1}, whose file does not compile: {2}', place, plainName(name), failure),
    );
  };
}
