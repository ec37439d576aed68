import { homedir } from 'node:os';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { isFile } from '../../../debug-info/find-source';

const PROGRAM = 'qemu-system-i386';

/** The full path of QEMU. `named` is the user's choice: a program, its folder, or a name on PATH. */
export function findQemu(named?: string, env = process.env, platform = process.platform): string {
  const suffixes = platform === 'win32' ? ['.exe', ''] : [''];
  // A relative entry would run whatever the current folder holds.
  const onPath = (env.PATH ?? '')
    .split(delimiter)
    .map((folder) => folder.replaceAll('"', ''))
    .filter((folder) => isAbsolute(folder));
  const find = (paths: string[]) => paths.flatMap((path) => suffixes.map((suffix) => path + suffix)).find(isFile);

  if (!named) {
    const found = find([...onPath, ...usualFolders(env, platform)].map((folder) => join(folder, PROGRAM)));
    if (found) return found;
    throw new InputError(`${t('QEMU was not found: there is no {0} on PATH.', PROGRAM)}\n${installAdvice()}`);
  }
  const path = resolve(named.replace(/^~(?=[\\/])/, homedir()));
  const byName = /[\\/]/.test(named) ? [] : onPath.map((folder) => join(folder, named));
  const found = find([...byName, path, join(path, PROGRAM)]);
  if (found) return found;
  throw new InputError(`${t('QEMU was not found at {0}.', named)}\n${installAdvice()}`);
}

/** QEMU's Windows installer does not change PATH, and an app started from the Dock does not get the shell's PATH. */
function usualFolders(env: NodeJS.ProcessEnv, platform: string): string[] {
  if (platform === 'darwin') return ['/opt/homebrew/bin', '/usr/local/bin', '/opt/local/bin'];
  if (platform !== 'win32') return [];
  const under = (root: string | undefined, ...path: string[]) => (root ? [join(root, ...path)] : []);
  return [
    ...under(env.ProgramFiles, 'qemu'),
    ...under(env['ProgramFiles(x86)'], 'qemu'),
    ...under(env.USERPROFILE, 'scoop', 'apps', 'qemu', 'current'),
    'C:\\msys64\\ucrt64\\bin',
    'C:\\msys64\\mingw64\\bin',
  ];
}

function installAdvice(): string {
  return [
    t('To install it:'),
    '  Linux    sudo apt install qemu-system-x86   (Fedora: sudo dnf install qemu-system-x86)',
    '  macOS    brew install qemu',
    '  Windows  winget install SoftwareFreedomConservancy.QEMU   (https://www.qemu.org/download/)',
    t('If it is installed elsewhere, name it with --qemu, or with the setting memoryLab.qemuPath.'),
  ].join('\n');
}
