// A desktop VS Code: the user's own, or one that is downloaded into .vscode-test.
import { downloadAndUnzipVSCode } from '@vscode/test-electron';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, ROOT } from './paths.mjs';

const MAC_COMMAND = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';
/** How long the download may receive no data. */
const TIMEOUT_MS = 8000;

/** The `code` of a remote window's terminal does not count, as it cannot load an extension from a folder. */
export function ownVsCode() {
  const command = findProgram('code') ?? (existsSync(MAC_COMMAND) ? MAC_COMMAND : undefined);
  return command?.includes('remote-cli') ? undefined : command;
}

/** Its executable. Where there is no display or no download, says so and gives undefined. */
export async function downloadedVsCode() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    console.log('There is no display, so VS Code will run as code-server.');
    return undefined;
  }
  try {
    return await downloadAndUnzipVSCode({ cachePath: join(ROOT, '.vscode-test'), timeout: TIMEOUT_MS });
  } catch (error) {
    console.log(`VS Code could not be downloaded (${error.message ?? error}), so it will run as code-server.`);
    return undefined;
  }
}
