/** Builds a student's source as its lab needs: an `mm.c` with its width and heap, and an allocator with its adapter. */
import { existsSync, realpathSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { codeOnly } from '../../../base/c-code';
import { InputError } from '../../../base/input-error';
import { defines, readSource } from '../../../student-code/c-text';
import { adapterPath } from '../../../student-code/coremap/adapter';
import { isMallocLab, MM_NAMES, mmFunctions } from '../../../student-code/malloc/functions';
import { survival } from '../../../student-code/malloc/trial';
import { declaredBits, likelyBits } from '../../../student-code/malloc/width';
import { SourceFile } from '../source-file';
import { WasmMachine } from '../wasm-machine';
import { type BuildOptions, buildSource } from './build';

/** Like `buildSource`. Every command builds through this. */
export async function buildLabSource(sources: readonly string[], given: BuildOptions = {}): Promise<SourceFile> {
  const texts = new Map(given.texts);
  const options = { ...given, texts };
  let mm: { path: string; code: string } | undefined;
  for (const source of sources) {
    const text = texts.get(resolve(source)) ?? readSource(source);
    const path = texts.has(resolve(source)) ? resolve(source) : realpathSync.native(source);
    const code = codeOnly(text);
    if (defines(code, MM_NAMES.init)) mm ??= { path, code };
    // Included at the end of the file, the adapter sees the file's static names, and no line number changes.
    const adapter = adapterPath(path);
    if (existsSync(adapter)) texts.set(path, `${text}\n#include "${basename(adapter)}"\n`);
  }
  const bits = given.bits ?? (mm && declaredBits(mm.path));
  if (!mm || bits === 32) return buildSource(sources, { ...options, bits });

  const likely = bits ?? likelyBits(mm.path, mm.code);
  const first = await tried(sources, { ...options, bits: likely });
  const mayBeOther = bits === undefined && first.share < 1;
  const second = mayBeOther ? await tried(sources, { ...options, bits: likely === 32 ? 64 : 32 }) : first;
  const { built } = second.share > first.share + MARGIN ? second : first;
  if (built instanceof InputError) throw built;
  return built;
}

/**
 * How much better the other width must do to be chosen.
 * A bug may show a little less often there by chance, but code that is written for that width does far better.
 */
const MARGIN = 0.25;

async function tried(sources: readonly string[], options: BuildOptions) {
  let built: SourceFile | InputError | undefined;
  try {
    built = await buildSource(sources, options);
    return isMallocLab(built) ? withBetterHeap(built) : { built, share: 1 };
  } catch (error) {
    if (!(error instanceof InputError) || options.signal?.aborted) throw error;
    return built ? { built, share: 0 } : { built: error, share: -1 };
  }
}

/** Code gets a high heap only if it does better with one, because its pointers then differ from our addresses. */
function withBetterHeap(file: SourceFile) {
  const tryOut = (built: SourceFile) => ({ built, ...survival(new WasmMachine(built), mmFunctions(built)) });
  const low = tryOut(file);
  if (low.share === 1 || file.build.bits === 32) return low;
  const high = tryOut(new SourceFile({ ...file.build, hasHighHeap: true }));
  return high.calls > low.calls ? high : low;
}
