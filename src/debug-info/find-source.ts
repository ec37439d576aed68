import { readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';

const LEVELS_UP = 3;
const MOST_SUBFOLDERS = 100;
const LONGEST_TAIL = 12;

/**
 * The file on this machine for a path that the compiler recorded, perhaps in WSL or a virtual machine.
 * If that path does not exist, it is the file near the ELF whose path has the longest ending in common with it.
 */
export function findSource(recorded: string, elfPath: string): string | undefined {
  const asWindowsSeesIt = recorded.replace(/^\/(?:mnt\/|cygdrive\/)?([a-z])\//, '$1:/');
  const asWslSeesIt = recorded.replace(/^([a-z]):\//i, (_, drive: string) => `/mnt/${drive.toLowerCase()}/`);
  const itself = [recorded, asWindowsSeesIt, asWslSeesIt].find((path) => isAbsolute(path) && isFile(path));
  if (itself) return resolve(itself);

  const roots = foldersNear(dirname(resolve(elfPath)));
  const parts = recorded.split('/').filter((part) => !['', '.', '..'].includes(part));
  for (let length = Math.min(parts.length, LONGEST_TAIL); length > 0; length--) {
    const found = roots.map((root) => join(root, ...parts.slice(-length))).find(isFile);
    if (found) return found;
  }
  return undefined;
}

/** The folders above and below. Those beside it are left out, because they may hold other students' work. */
function foldersNear(folder: string): string[] {
  const above = Array.from({ length: LEVELS_UP + 1 }, (_, up) => resolve(folder, '../'.repeat(up)));
  try {
    const below = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return [...above, ...below.slice(0, MOST_SUBFOLDERS).map(({ name }) => join(folder, name))];
  } catch {
    return above;
  }
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Copying or unpacking a project gives its files times that differ by some seconds. */
const COPY_MS = 10_000;

/** Whether a source file was edited after the ELF was linked. */
export function isNewer(source: string, elfPath: string): boolean {
  return isFile(source) && isFile(elfPath) && statSync(source).mtimeMs > statSync(elfPath).mtimeMs + COPY_MS;
}
