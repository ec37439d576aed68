import { mkdirSync, readdirSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { codeOnly } from '../../base/c-code';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { fileTrouble, writeWholeFile } from '../../base/whole-file';
import type { Finding } from '../../model/kernel-report';
import { isSourceFile } from '../../model/source-files';
import { SOURCE_MARKS } from '../../model/source-marks';
import { defines, readSource } from '../../student-code/c-text';

const LONGEST_LABEL = 60;

export interface Input {
  readonly path: string;
  /** For a C file, the folder outside which nothing is read. */
  readonly root?: string;
}

/**
 * A folder stands for the .elf and kernel.o files under it. If it has none, or `asSource` is set, it stands for the C
 * files that define an allocator. A folder with neither is kept, and is reported like an unusable kernel.
 */
export function findInputs(paths: readonly string[], asSource: boolean): Input[] {
  const found = paths.flatMap((path) => {
    const files = filesUnder(path).sort();
    const kernels = asSource ? [] : files.filter((file) => /\.elf$|[\\/]kernel\.o$/i.test(file));
    const inside = kernels.length > 0 ? kernels : files.filter(isAllocatorSource);
    return inside.length > 0 ? withRoots(path, inside) : [{ path }];
  });
  return [...new Map(found.map((input) => [input.path, input])).values()];
}

/**
 * A folder holds a class of students if two subfolders have a file of the same name. Then no student's code may use
 * another's.
 */
function withRoots(folder: string, files: readonly string[]): Input[] {
  const inputs = files.map((path) => {
    const [first = '', ...rest] = relative(folder, path).split(sep);
    return { path, root: rest.length > 0 ? join(folder, first) : folder };
  });
  const isClass = inputs.some((one) =>
    inputs.some((other) => one.root !== other.root && basename(one.path) === basename(other.path)),
  );
  return isClass ? inputs : files.map((path) => ({ path }));
}

/**
 * A file with the usual name counts even if it is too broken to recognise, so that no student is missing from the
 * table.
 */
export function isAllocatorSource(path: string): boolean {
  if (!isSourceFile(path)) return false;
  if (/^(dPartition|eFPartition)\./i.test(basename(path))) return true;
  try {
    const code = codeOnly(readSource(path));
    return Object.values(SOURCE_MARKS).some((names) => names.some((name) => defines(code, name)));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function filesUnder(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.name.startsWith('.') || ['node_modules', '__MACOSX'].includes(entry.name)) return [];
      return entry.isDirectory() ? filesUnder(path) : [path];
    });
  } catch {
    return [];
  }
}

/** Makes the folder, and gives each kernel a way to save its labs there under names that no other takes. */
export function labSaver(folder: string, kernels: readonly string[]) {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    const isFile = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new InputError(t('cannot write {0}: {1}', folder, isFile ? t('it is not a folder') : fileTrouble(error)));
  }
  const taken = new Set<string>();
  return (kernel: string) =>
    ({ allocator, kind }: Finding, text: string): string => {
      const stem = `${label(kernel, kernels)}-${allocator}-${kind}`;
      let name = stem;
      for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
      taken.add(name.toLowerCase());
      const path = join(folder, `${name}.memlab`);
      writeWholeFile(path, text);
      return path;
    };
}

/** The parts of its path that differ between kernels, such as the student's folder. If there are none, its name. */
function label(kernel: string, kernels: readonly string[]): string {
  const partsOf = (path: string) =>
    resolve(path)
      .replace(/\.(elf|o|c|cc|cpp|cxx)$/i, '')
      .split(sep);
  const parts = partsOf(kernel);
  const own = parts.filter((part) => !kernels.every((other) => partsOf(other).includes(part)));
  const name = (own.length > 0 ? own : parts.slice(-1)).join('-');
  return name.replace(/[^\p{L}\p{N}_-]+/gu, '_').slice(0, LONGEST_LABEL);
}
