import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';

/**
 * The labs that these paths stand for, each once.
 * A path that cannot be searched is kept, so that reading it reports the error.
 */
export function findLabs(paths: readonly string[]): string[] {
  const found = new Map<string, string>();
  for (const lab of paths.flatMap(labsAt)) if (!found.has(resolve(lab))) found.set(resolve(lab), lab);
  return [...found.values()];
}

function labsAt(path: string): string[] {
  try {
    if (path === '-' || !statSync(path).isDirectory()) return [path];
    // Links to folders are not followed, since they may form a cycle.
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const inner = join(path, entry.name);
        return entry.isDirectory() ? labsAt(inner) : /\.memlab$/i.test(entry.name) ? [inner] : [];
      });
  } catch {
    return [path];
  }
}
