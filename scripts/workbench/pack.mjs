import { createVSIX } from '@vscode/vsce';
import { ROOT } from './paths.mjs';

/** Writes the .vsix, by default beside package.json. The bundles hold their dependencies already. */
export function packExtension(packagePath, folder = ROOT) {
  return createVSIX({
    cwd: folder,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
    skipLicense: folder !== ROOT,
  });
}
