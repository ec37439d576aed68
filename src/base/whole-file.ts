import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { InputError } from './input-error';
import { t } from './messages';

/** Writes a file so that it is never seen half-written, and an old one survives a failure. */
export function writeWholeFile(path: string, content: string | Uint8Array): void {
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    // Renaming would replace a device, a pipe or a link, rather than write to it.
    if (old && !old.isFile()) return writeFileSync(path, content);
    const file = old ? realpathSync(path) : path;
    const draft = `${file}.${process.pid}.part`;
    try {
      writeFileSync(draft, content);
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw new InputError(t('cannot write {0}: {1}', path, fileTrouble(error)));
  }
}

/** Why a file could not be read or written, in plain words. */
export function fileTrouble(error: unknown): string {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'ENOENT':
    case 'ENOTDIR':
      return t('no such file or folder');
    case 'EISDIR':
      return t('it is a folder');
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
      return t('permission denied');
    case 'ENOSPC':
      return t('the disk is full');
    default:
      return error instanceof Error ? error.message : String(error);
  }
}
