import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** One letter before the colon is a drive. */
const SCHEME = /^([a-z][a-z0-9+.-]+):/i;

/** The file that a client's path or URI means here; undefined for a URI such as `untitled:`. */
export function localPath(pathOrUri: string): string | undefined {
  const scheme = SCHEME.exec(pathOrUri)?.[1]?.toLowerCase();
  if (!scheme) return pathOrUri;
  try {
    // The adapter runs on the remote machine, so a remote URI's path is a local one.
    if (scheme === 'vscode-remote') return fileURLToPath(`file://${new URL(pathOrUri).pathname}`);
    return scheme === 'file' ? fileURLToPath(pathOrUri) : undefined;
  } catch {
    return undefined;
  }
}

/** The same for all spellings of one file: as a URI, through a link, with `C:` or `c:`. */
export function fileKey(pathOrUri: string): string {
  const path = localPath(pathOrUri);
  if (path === undefined) return pathOrUri;
  if (/^[a-z]:[\\/]/i.test(path) && process.platform !== 'win32') return path.replaceAll('\\', '/').toLowerCase();
  const real = realPath(resolve(path));
  return process.platform === 'win32' ? real.toLowerCase() : real;
}

export function baseName(pathOrUri: string): string {
  return (localPath(pathOrUri) ?? pathOrUri).split(/[\\/:]/).at(-1) ?? pathOrUri;
}

function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}
