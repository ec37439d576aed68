import { mkdirSync, readdirSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { fileTrouble, writeWholeFile } from '../../base/whole-file';
import type { Finding } from '../../model/kernel-report';

const LONGEST_LABEL = 60;

/** A folder stands for the .elf files under it. One without any stays, to be reported like any unusable kernel. */
export function findKernels(paths: readonly string[]): string[] {
  const found = paths.flatMap((path) => {
    const inside = elfFilesUnder(path).sort();
    return inside.length > 0 ? inside : [path];
  });
  return [...new Set(found)];
}

function elfFilesUnder(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
      if (entry.isDirectory()) return elfFilesUnder(path);
      return /\.elf$/i.test(entry.name) ? [path] : [];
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

/** The parts of its path that not all have, such as the student's folder; failing that, its name. */
function label(kernel: string, kernels: readonly string[]): string {
  const partsOf = (path: string) =>
    resolve(path)
      .replace(/\.elf$/i, '')
      .split(sep);
  const parts = partsOf(kernel);
  const own = parts.filter((part) => !kernels.every((other) => partsOf(other).includes(part)));
  const name = (own.length > 0 ? own : parts.slice(-1)).join('-');
  return name.replace(/[^\p{L}\p{N}_-]+/gu, '_').slice(0, LONGEST_LABEL);
}
