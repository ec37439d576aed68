/**
 * What `dist/cli.js` is. Compiling the program takes longer than running a small lab, so `run` has a bundle of its
 * own, and V8's compiled form of it is kept beside it, as Python keeps its .pyc files.
 */
import { accessSync, constants, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** A hash of the bundle, from the build: V8 itself checks only the length of the source. */
declare const RUN_BUNDLE_HASH: string;

/** Each bundle is one function expression, in ASCII. */
type Bundle = (load: NodeJS.Require, folder: string) => void;

function compile(name: string, cachedData?: Buffer): Script {
  const filename = join(__dirname, name);
  return new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
}

function compileRun(): Script {
  const cache = join(
    __dirname,
    `run-${RUN_BUNDLE_HASH}-${process.platform}-${process.arch}-${process.versions.v8}.cache`,
  );
  const cachedData = attempt(() => readFileSync(cache));
  const script = compile('run.js', cachedData);
  // Saved at the end, it also has the functions that were compiled on their first call.
  if (!cachedData || script.cachedDataRejected)
    process.on('exit', (code) => code === 0 && attempt(() => save(script, cache)));
  return script;
}

function save(script: Script, cache: string): void {
  accessSync(__dirname, constants.W_OK);
  const draft = `${cache}.${process.pid}.cache`;
  writeFileSync(draft, script.createCachedData());
  renameSync(draft, cache);
}

/** The command works without its cache, only more slowly. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const runsOnEmulator = process.argv[2] === 'run' && !process.argv.some((word) => word.startsWith('--kernel'));
const script = runsOnEmulator ? compileRun() : compile('main.js');
(script.runInThisContext() as Bundle)(require, __dirname);
