import { createVSIX } from '@vscode/vsce';
import { ROOT } from './paths.mjs';

/** Writes the .vsix, by default beside package.json. The bundles hold their dependencies already. */
export function packExtension(packagePath, folder = ROOT) {
  return createVSIX({
    cwd: folder,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    // The editor shows an extension's page without its files, so links and images from the README would not work.
    readmePath: folder === ROOT ? 'media/extension-page.md' : undefined,
    skipLicense: folder !== ROOT,
  });
}
